using VslamEval.Evaluation.Clocks;
using VslamEval.Evaluation.Graph;
using VslamEval.Evaluation.Statistics;
using VslamEval.Files;
using VslamEval.Logs;
using VslamEval.Results.Summaries;
using VslamEval.Sequences;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Runs;

/// <summary>Reports what a log says of the run itself: the system, its experiment, and its processing time.</summary>
/// <param name="frameShift">The frames by which the user has the log's poses moved.</param>
internal sealed class RunStep(int frameShift)
    : BuiltInStep("run", needs: [Log, Sequence], produces: [ResultFiles.Timing, SectionFile])
{
    public static readonly string SectionFile = ResultFiles.Metrics("run");

    /// <summary>A mean time of no more than this many seconds counts as 0, and has no frame rate.</summary>
    private const double MinMeanSeconds = 1e-12;

    public override string Settings => $"{frameShift}";

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        using var log = context.OpenLog().WithoutLandmarks();
        var frames = TabulateTiming(context, log, cancellation);

        // What the log says of itself is complete only now that it has been read to its end.
        var logFolder = new Place(context.Input(Log)).Resolve(".");
        var process = ProcessRecord.Load(logFolder);
        var experiment = log.Experiment ?? (process is null ? null : ExperimentStartedOn(logFolder));
        PassOnWarnings(context, log, process);

        var section = new Section(
            System: log.System,
            OracleAssisted: log.Warnings.Any(warning => warning.Code == "oracle-assisted"),
            Oracle: OracleData.Format(log.Oracle),
            Sequence: DescribeSequence(context),
            Experiment: experiment is null ? null : DescribeExperiment(experiment),
            Log: DescribeLog(log, frames, log.ScaleWith(context.Sequence)),
            Process: process is null ? null : ProcessInfo.Of(process),
            Timing: DescribeTiming(frames.Seconds)
        );
        context.SaveSection(SectionFile, section);
    }

    /// <summary>Reads all frames, and writes the processing time of each.</summary>
    private static FrameTotals TabulateTiming(StepContext context, LogReader log, CancellationToken cancellation)
    {
        using var data = new DataFile(
            context.Output(ResultFiles.Timing),
            "Processing time of each frame, in seconds.",
            columns: ["frame", "time", "seconds"]
        );
        using var durations = new Samples(context.ScratchFolder);
        var frameCount = 0;
        var poseCount = 0;
        foreach (var frame in context.CheckedFrames(log, cancellation))
        {
            frameCount++;
            if (frame.WorldFromCamera is not null)
            {
                poseCount++;
            }

            if (frame.Seconds is { } seconds)
            {
                durations.Add(seconds);
            }

            data.Add(frame.Index, context.SecondsOf(frame.Index), frame.Seconds ?? double.NaN);
        }

        return new FrameTotals(frameCount, poseCount, durations.Summarise());
    }

    /// <summary>
    /// A program that writes or imports its own log does not repeat the experiment that it was started on. That one
    /// lies beside the log.
    /// </summary>
    private static LoggedExperiment? ExperimentStartedOn(string logFolder)
    {
        var file = Path.Combine(logFolder, ProcessRecord.ExperimentFileName);
        if (!File.Exists(file))
        {
            return null;
        }

        var given = Experiment.Load(file);
        return new LoggedExperiment(given.Noise, given.Seed, given.Features, given.ParameterFields, given.Sensor);
    }

    /// <summary>An import's advice to move the poses is outdated once they are. Their score checks them anew.</summary>
    private bool IsOutdated(Warning warning) =>
        frameShift != 0 && warning.Code is ClockFault.ShiftCode or ClockFault.OffsetCode;

    private void PassOnWarnings(StepContext context, LogReader log, ProcessRecord? process)
    {
        foreach (var warning in log.Warnings.Where(warning => !IsOutdated(warning)))
        {
            context.Warn(warning.Code, warning.Message);
        }

        if (process?.Warning is { } failure)
        {
            context.Warn(failure.Code, failure.Message);
        }
    }

    private static SequenceInfo DescribeSequence(StepContext context)
    {
        var sequence = context.Sequence;
        var camera = sequence.Camera;
        var cameraInfo = new CameraInfo(
            camera.Width,
            camera.Height,
            camera.Fx,
            camera.Baseline,
            camera.FrameRate,
            camera.Shutter,
            camera.Readout,
            camera.Aperture
        );
        return new SequenceInfo(sequence.Name, sequence.Id, sequence.Frames.Count, cameraInfo);
    }

    private static ExperimentInfo DescribeExperiment(LoggedExperiment experiment) =>
        new(
            Noise: experiment.Noise,
            Seed: experiment.Seed,
            Sensor: experiment.Sensor.Attributes.ToDictionary(
                attribute => attribute.Name,
                attribute => attribute.Value
            ),
            Features: experiment.Features,
            Parameters: experiment.Parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.Value)
        );

    private static LogInfo DescribeLog(LogReader log, FrameTotals frames, MapScale scale) =>
        new(
            Frames: frames.Count,
            Poses: frames.WithPose,
            CutOff: log.IsCutOff,
            Writer: log.Root.OptionalText("writer"),
            Scale: scale == MapScale.Metric ? "metric" : "unknown"
        );

    private static TimingMetrics DescribeTiming(SummaryStatistics? seconds)
    {
        double? framesPerSecond = seconds?.Mean > MinMeanSeconds ? 1 / seconds.Mean : null;
        return new TimingMetrics(seconds, framesPerSecond);
    }

    /// <summary>This step's keys of the summary.</summary>
    public sealed record Section(
        string System,
        bool OracleAssisted,
        string? Oracle,
        SequenceInfo Sequence,
        ExperimentInfo? Experiment,
        LogInfo Log,
        ProcessInfo? Process,
        TimingMetrics Timing
    );

    /// <summary>How many frames a log has, how many of them have a pose, and how long they took.</summary>
    private sealed record FrameTotals(int Count, int WithPose, SummaryStatistics? Seconds);
}
