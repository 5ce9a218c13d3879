using System.CommandLine;

namespace VslamEval.Cli;

/// <summary>An experiment or a sequence, with the options that change its images.</summary>
internal sealed class ExperimentOptions
{
    private readonly Option<string> _noise = new("--noise")
    {
        Description = "The deviation of added noise in grey levels",
        HelpName = "S",
    };
    private readonly Option<long?> _seed = new("--seed") { Description = "Picks the noise", HelpName = "N" };
    private readonly Option<string[]> _sensor = new("--sensor")
    {
        Description = $"A sensor effect; may be repeated: {string.Join(", ", Sensor.Names)}",
        HelpName = "KEY=VALUE",
    };

    public Argument<string> Source { get; } =
        new("EXPERIMENT|SEQUENCE") { Description = "An experiment file, or a sequence's folder" };

    public Option[] All => [_noise, _seed, _sensor];

    public Experiment Read(ParseResult parsed)
    {
        var experiment = Experiment.Load(parsed.GetRequiredValue(Source));
        return experiment with
        {
            Noise = Arguments.Real(parsed, _noise, Experiment.NoiseBounds) ?? experiment.Noise,
            Seed = parsed.GetValue(_seed) ?? experiment.Seed,
            Sensor = Arguments
                .Settings(parsed, _sensor)
                .Aggregate(experiment.Sensor, (sensor, field) => sensor.With(field)),
        };
    }
}
