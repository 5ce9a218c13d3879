using System.CommandLine;

namespace VslamEval.Cli.Options;

/// <summary>The argument that names an experiment or a sequence, with the options that change its images.</summary>
internal sealed class ExperimentOptions
{
    private readonly Option<string> _noise = new("--noise")
    {
        Description = "The standard deviation of added noise in grey levels [default: the experiment's, or 0]",
        HelpName = "S",
    };

    private readonly Option<long?> _seed = new("--seed")
    {
        Description = "The seed of the noise [default: the experiment's, or 1]",
        HelpName = "N",
    };

    private readonly Option<string[]> _sensor = new("--sensor")
    {
        Description = $"A sensor effect; may be repeated: {string.Join(", ", Sensor.Names)}",
        HelpName = "KEY=VALUE",
    };

    public Argument<string> Source { get; init; } =
        new("EXPERIMENT|SEQUENCE") { Description = "An experiment file, or a sequence's folder" };

    public Option[] All => [_noise, _seed, _sensor];

    /// <summary>Loads the experiment. An option that is given replaces the value in its file.</summary>
    public Experiment Read(ParseResult parsed)
    {
        var experiment = Experiment.Load(parsed.GetRequiredValue(Source));
        var noise = Arguments.Real(parsed, _noise, Experiment.NoiseBounds) ?? experiment.Noise;
        var seed = parsed.GetValue(_seed) ?? experiment.Seed;

        var sensor = experiment.Sensor;
        foreach (var effect in Arguments.Settings(parsed, _sensor))
        {
            sensor = sensor.With(effect);
        }

        return experiment with
        {
            Noise = noise,
            Seed = seed,
            Sensor = sensor,
        };
    }
}
