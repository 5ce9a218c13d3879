using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using VslamEval.Slam;

namespace VslamEval.Cli;

internal static class RunCommand
{
    public static Command Create()
    {
        var source = new Argument<string>("EXPERIMENT|SEQUENCE") { Description = "An experiment file, or a sequence's folder" };
        var output = new Option<string>("--out") { Description = "The log's folder", HelpName = "LOG", Required = true };
        var system = new Option<string>("--system") { Description = "A name from `vslameval list systems` [default: the experiment's, or stereo-ekf]", HelpName = "NAME" };
        var set = new Option<string[]>("--set") { Description = "A parameter of the system; may be repeated", HelpName = "KEY=VALUE" };
        var noise = new Option<string>("--noise") { Description = "The deviation of added noise in grey levels", HelpName = "S" };
        var seed = new Option<long?>("--seed") { Description = "Picks the noise", HelpName = "N" };
        var features = new Option<string>("--features") { Description = "Replay the features of an earlier log", HelpName = "LOG" };
        var command = new Command("run", "Run a system on a sequence, and write its log") { source, output, system, set, noise, seed, features };
        command.SetAction((parsed, cancellation) =>
        {
            var experiment = Experiment.Load(parsed.GetRequiredValue(source));
            experiment = (parsed.GetValue(set) ?? []).Select(ParseSetting).Aggregate(experiment, (sofar, field) => sofar.WithParameter(field)) with
            {
                System = parsed.GetValue(system) ?? experiment.System,
                Noise = Arguments.Real(parsed, noise, Experiment.NoiseBounds) ?? experiment.Noise,
                Seed = parsed.GetValue(seed) ?? experiment.Seed,
                Features = parsed.GetValue(features) ?? experiment.Features,
            };
            var (json, text) = Run(experiment, parsed.GetRequiredValue(output), cancellation);
            Terminal.Result(parsed, json, text);
            return Task.CompletedTask;
        });
        return command;
    }

    public static (JsonObject Json, string Text) Run(Experiment experiment, string log, CancellationToken cancellation)
    {
        var name = experiment.System ?? ReferenceSystem.All[0].Name;
        var system = ReferenceSystem.All.FirstOrDefault(candidate => candidate.Name == name)
            ?? throw new InputException($"no system named \"{name}\".{Spelling.DidYouMean(name, ReferenceSystem.All.Select(known => known.Name))} `vslameval list systems` shows them all.");
        using var reader = new SequenceReader(experiment);
        using var progress = new ProgressLine(name, "frames");
        var clock = Stopwatch.StartNew();
        system.Run(reader, log, progress.Report, cancellation);
        var seconds = clock.Elapsed.TotalSeconds;
        return (
            new() { ["log"] = Path.GetFullPath(log), ["system"] = name, ["frames"] = reader.FrameCount, ["seconds"] = seconds },
            $"{log}: {name} on {reader.FrameCount} frames in {ProgressLine.Duration(seconds)}");
    }

    private static Field ParseSetting(string text) => text.Split('=', 2) is [{ Length: > 0 } key, var value]
        ? new(key.Trim(), value.Trim(), new("--set"))
        : throw new InputException($"--set \"{text}\" has no value. Write KEY=VALUE, as in matching=pixel.");
}
