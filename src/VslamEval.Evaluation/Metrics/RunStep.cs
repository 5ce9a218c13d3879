using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>What the log says of the run itself: the system, its experiment, and its processing time.</summary>
internal sealed class RunStep() : BuiltInStep("run", [Log, Sequence], [ResultFiles.Timing, ResultFiles.Figures("run")])
{
    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        using var log = context.OpenLog().WithoutLandmarks();
        using var data = new DataFile(
            context.Output(ResultFiles.Timing),
            "Processing time of each frame, in seconds.",
            "frame",
            "time",
            "seconds"
        );
        using var seconds = new Samples(context.ScratchFolder);
        var (count, tracked) = (0, 0);
        foreach (var frame in context.FramesOf(log, cancellation))
        {
            (count, tracked) = (count + 1, tracked + (frame.WorldFromCamera is null ? 0 : 1));
            data.Add(frame.Index, context.SecondsOf(frame.Index), frame.Seconds ?? double.NaN);
            if (frame.Seconds is { } taken)
            {
                seconds.Add(taken);
            }
        }

        var folder = new Place(context.Input(Log)).Resolve(".");
        var process = ProcessRecord.Load(folder);

        // A program that writes or imports its own log does not repeat the experiment that it was started on.
        var started = Path.Combine(folder, ProcessRecord.ExperimentName);
        var logged = log.Experiment
            ?? (
                process is not null && File.Exists(started) && Experiment.Load(started) is var given
                    ? new(given.Noise, given.Seed, given.Features, given.Settings, given.Sensor)
                    : null
            );
        foreach (var (code, message) in log.Warnings.Concat(process?.Warning is { } failure ? [failure] : []))
        {
            context.Warn(code, message);
        }

        var timing = seconds.Summarise();
        context.SaveFigures(
            "run",
            new()
            {
                ["system"] = log.System,
                ["oracleAssisted"] = log.Warnings.Any(warning => warning.Code == "oracle-assisted"),
                ["oracle"] = OracleData.Format(log.Oracle),
                ["sequence"] = new JsonObject
                {
                    ["name"] = context.Sequence.Name,
                    ["id"] = context.Sequence.Id,
                    ["frames"] = context.Sequence.Frames.Count,
                    ["camera"] = Describe(context.Camera),
                },
                ["experiment"] = logged is not { } experiment
                    ? null
                    : new JsonObject
                    {
                        ["noise"] = experiment.Noise,
                        ["seed"] = experiment.Seed,
                        ["sensor"] = new JsonObject(
                            experiment.Sensor.Attributes.Select(pair =>
                                KeyValuePair.Create(pair.Name, (JsonNode?)pair.Value)
                            )
                        ),
                        ["features"] = experiment.Features,
                        ["parameters"] = new JsonObject(
                            experiment.Parameters.Select(field =>
                                KeyValuePair.Create(field.Name, (JsonNode?)field.Value)
                            )
                        ),
                    },
                ["log"] = new JsonObject
                {
                    ["frames"] = count,
                    ["poses"] = tracked,
                    ["cutOff"] = log.IsCutOff,
                    ["writer"] = log.Root.OptionalText("writer"),
                    ["scale"] = log.ScaleWith(context.Camera) == MapScale.Metric ? "metric" : "unknown",
                },
                ["process"] = process?.ToJson(),
                ["timing"] = new JsonObject
                {
                    ["seconds"] = Statistics.ToJson(timing),
                    ["framesPerSecond"] = timing?.Mean > 1e-12 ? 1 / timing.Mean : null,
                },
            }
        );
    }

    private static JsonObject Describe(Camera camera) =>
        new()
        {
            ["width"] = camera.Width,
            ["height"] = camera.Height,
            ["fx"] = camera.Fx,
            ["baseline"] = camera.Baseline,
            ["frameRate"] = camera.FrameRate,
            ["shutter"] = camera.Shutter,
            ["readout"] = camera.Readout,
            ["aperture"] = camera.Aperture,
        };
}
