using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Logs;

/// <summary>The <c>experiment</c> element of a log: what it takes to repeat the run that wrote the log.</summary>
/// <param name="Noise">The standard deviation of the image noise, in grey levels.</param>
/// <param name="Seed">The seed of that noise and of the sensor's.</param>
/// <param name="Features">
/// The path of the log whose features were replayed, relative to this one; null for none.
/// </param>
/// <param name="Parameters">The system's parameters, with the defaults that it used.</param>
/// <param name="Sensor">The sensor effects.</param>
internal sealed record LoggedExperiment(
    double Noise,
    long Seed,
    string? Features,
    IReadOnlyList<Field> Parameters,
    Sensor Sensor
)
{
    public static LoggedExperiment Read(Element element)
    {
        element.Allow(["noise", "seed", "features"], ["parameter", "sensor"]);
        return new LoggedExperiment(
            Noise: element.Real("noise", Bounds.NotNegative, fallback: 0),
            Seed: element.Long("seed", fallback: Experiment.DefaultSeed),
            Features: element.OptionalText("features"),
            Parameters: Experiment.ReadParameters(element),
            Sensor: new Sensor().With(element.Child("sensor"))
        );
    }
}
