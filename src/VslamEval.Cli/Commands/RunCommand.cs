using System.CommandLine;
using System.CommandLine.Parsing;
using System.Diagnostics;
using System.Text.Json.Nodes;
using VslamEval.Processes;
using VslamEval.Rendering;
using VslamEval.Slam;

namespace VslamEval.Cli;

internal static class RunCommand
{
    public static Command Create()
    {
        var source = new ExperimentOptions();
        var output = new Option<string>("--out")
        {
            Description = "The log's folder",
            HelpName = "LOG",
            Required = true,
        };
        var system = new Option<string>("--system")
        {
            Description =
                "A name from `vslameval list systems` [default: the experiment's; else stereo-ekf, or keyframe-ba for one eye]",
            HelpName = "NAME",
        };
        var set = new Option<string[]>("--set")
        {
            Description = "A parameter of the system; may be repeated",
            HelpName = "KEY=VALUE",
        };
        var features = new Option<string>("--features")
        {
            Description = "Replay the features of an earlier log",
            HelpName = "LOG",
        };
        var oracle = new Option<string>("--oracle")
        {
            Description = "Hand over the truth of those features: normals, measurements, or both with a comma",
            HelpName = "KINDS",
        };
        var timeout = new Option<string>("--timeout")
        {
            Description = $"The seconds that a command may take [default: {ExternalSystem.DefaultTimeLimit}]",
            HelpName = "S",
        };
        var external = new Argument<string[]>("-- COMMAND")
        {
            Description = "Your own program; it gets the experiment file and the log's folder",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var command = new Command("run", "Run a bundled system or your own program on a sequence, and write its log")
        {
            source.Source,
            external,
            output,
            system,
            set,
            features,
            oracle,
            timeout,
        }.With(source.All);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var experiment = source.Read(parsed);
                experiment = Arguments
                    .Settings(parsed, set)
                    .Aggregate(experiment, (sofar, field) => sofar.WithParameter(field)) with
                {
                    System = parsed.GetValue(system) ?? experiment.System,
                    Features = parsed.GetValue(features) ?? experiment.Features,
                    Oracle = Arguments.Oracle(parsed, oracle) ?? experiment.Oracle,
                };
                var (log, words) = (parsed.GetRequiredValue(output), parsed.GetValue(external) ?? []);

                // Without this, a misspelt option would be started as a program.
                if (
                    words.Length != parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Skip(1).Count()
                )
                {
                    var hint = Spelling.DidYouMean(
                        words.FirstOrDefault() ?? "",
                        command.Options.Select(option => option.Name)
                    );
                    throw new InputException(
                        $"unexpected \"{words.FirstOrDefault()}\".{hint} A program of your own goes after --."
                    );
                }

                var limit = Arguments.Real(parsed, timeout, new(0.001, 2e6));
                var (json, text) =
                    words.Length > 0
                        ? await RunExternalAsync(
                            experiment with
                            {
                                System = parsed.GetValue(system),
                            },
                            words,
                            log,
                            limit ?? ExternalSystem.DefaultTimeLimit,
                            cancellation
                        )
                    : limit is null ? await RunAsync(experiment, log, cancellation)
                    : throw new InputException("--timeout is for a program of your own, after --.");
                Terminal.Result(parsed, json, text);
            }
        );
        return command;
    }

    public static ReferenceSystem FindSystem(string name, Place? place = null) =>
        ReferenceSystem.All.FirstOrDefault(candidate => candidate.Name == name)
        ?? throw new InputException(
            $"{(place is null ? "" : $"{place}: ")}no system named \"{name}\".{Spelling.DidYouMean(name, ReferenceSystem.All.Select(known => known.Name))} `vslameval list systems` shows them all."
        );

    /// <summary>A parameter that uses the truth is the experiment's way of asking for it.</summary>
    public static Experiment WithItsOracle(Experiment experiment, ReferenceSystem system) =>
        experiment with
        {
            Oracle = experiment.Oracle | system.Check(new(experiment.Settings)).Oracle,
        };

    public static async Task<(JsonObject Json, string Text)> RunAsync(
        Experiment experiment,
        string log,
        CancellationToken cancellation
    )
    {
        var name = experiment.System
            ?? (Sequence.Load(experiment.Sequence).Camera.IsStereo ? "stereo-ekf" : "keyframe-ba");
        var system = FindSystem(name);
        await TraceReplayedAsync(experiment = WithItsOracle(experiment, system), cancellation);
        using var reader = new SequenceReader(experiment);
        using var progress = new ProgressLine(name, "frames");
        var clock = Stopwatch.StartNew();
        system.Run(reader, log, progress.Report, cancellation);
        var seconds = clock.Elapsed.TotalSeconds;
        return (
            new()
            {
                ["log"] = Path.GetFullPath(log),
                ["system"] = name,
                ["frames"] = reader.FrameCount,
                ["seconds"] = seconds,
            },
            $"{log}: {name} on {reader.FrameCount} frames in {ProgressLine.Duration(seconds)}"
        );
    }

    private static async Task<(JsonObject Json, string Text)> RunExternalAsync(
        Experiment experiment,
        string[] command,
        string log,
        double timeLimit,
        CancellationToken cancellation
    )
    {
        await TraceReplayedAsync(experiment, cancellation);
        var record = await ExternalSystem.RunAsync(experiment, command, log, timeLimit, cancellation);
        if (record.Warning is { } warning)
        {
            Terminal.Warn([warning]);
            Terminal.Note(
                string.Join(
                    '\n',
                    File.ReadLines(Path.Combine(log, ProcessRecord.OutputName)).TakeLast(5).Select(line => "  " + line)
                )
            );
        }

        var json = record.ToJson();
        json["log"] = Path.GetFullPath(log);
        return (
            json,
            $"{log}: {record.Status} after {ProgressLine.Duration(record.Seconds)}"
                + (record.PeakMemory is { } bytes ? $", with at most {bytes / 1e6:F0} MB" : "")
        );
    }

    private static async Task TraceReplayedAsync(Experiment experiment, CancellationToken cancellation)
    {
        if (experiment is { Oracle: not Oracle.None, Features: { } log })
        {
            Terminal.Warn([OracleData.Warning(experiment.Oracle)]);
            if (!OracleData.IsTraced(log))
            {
                await Evaluation.Evaluator.EvaluateAsync(log, new() { Only = ["true-measurements"] }, cancellation);
            }
        }
    }
}
