using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Clocks;
using VslamEval.Evaluation.Conventions;
using VslamEval.Evaluation.Graph;
using VslamEval.Evaluation.Truth;
using VslamEval.Files;
using VslamEval.Results.Summaries;
using VslamEval.Steps;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>
/// Scores the live poses of a log, and the optimised ones where it has them. A log names the frame of each pose, so no
/// times need to be matched.
/// </summary>
internal sealed class TrajectoryStep(Protocol protocol, PoseCorrection correction, int frameShift)
    : BuiltInStep(
        "trajectory",
        needs: [Log, Sequence, ResultFiles.TrueTrajectory],
        produces: [ResultFiles.Trajectory, ResultFiles.FinalTrajectory, SectionFile]
    )
{
    public static readonly string SectionFile = ResultFiles.Metrics("trajectory");

    public override string Settings => $"{protocol} {correction.ToOptions()} {frameShift}";

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        using var log = context.OpenLog().WithoutLandmarks();
        var livePoses = Corrected(ReadLivePoses(context, log, cancellation));
        var finalPoses = Corrected(ReadFinalPoses(context, log, livePoses));

        var truth = TrueTrajectory.Load(context);
        var liveSamples = Sample(context, truth, livePoses);
        var finalSamples = Sample(context, truth, finalPoses);

        var scale = log.ScaleWith(context.Sequence);
        var settled = protocol.SettledFor(scale);
        var shift = LoggedClock.Check(liveSamples, frameShift, context.Sequence.HasTrueOrientations);
        var isImportAtFault = frameShift == 0 && log.Warnings.Any(ClockFault.IsReportedBy);
        PoseOrigins OriginsOf(List<LoggedPose> poses) =>
            new(
                PoseOrigin.OfTruth(context.Sequence),
                new PoseOrigin
                {
                    Given = correction,
                    Scale = scale,
                    Rows = RowsOf(poses),
                }
            )
            {
                IsClockAtFault = shift is not null || isImportAtFault,
            };

        var live = Score(liveSamples, settled, OriginsOf(livePoses), context.Output(ResultFiles.Trajectory));
        var final = Score(finalSamples, settled, OriginsOf(finalPoses), context.Output(ResultFiles.FinalTrajectory));

        foreach (var warning in live.Warnings)
        {
            context.Warn(warning.Code, warning.Message);
        }

        foreach (var warning in final.Warnings.Except(live.Warnings))
        {
            context.Warn(warning.Code, $"Final poses: {warning.Message}");
        }

        if (shift is not null)
        {
            context.Warn(shift.Code, shift.Message);
        }

        var protocolInfo = settled.ToInfo(correction) with { FrameShift = frameShift };
        context.SaveSection(SectionFile, new Section(live.Metrics, final.Metrics, protocolInfo));
    }

    /// <summary>
    /// Aligns and measures one set of poses, and writes its data file, which is due even without any.
    /// </summary>
    private static Outcome Score(List<TrajectorySample> samples, Protocol settled, PoseOrigins origins, string dataFile)
    {
        var estimate = origins.Estimate;
        var poseCount = estimate.Rows.Count(row => row.Pose is not null);
        var withoutTruth = poseCount - samples.Count(sample => sample.Estimate is not null);
        var score = TrajectoryScore.OfFrames(samples, settled, origins.HaveOrientations, estimate.Scale, withoutTruth);
        TrajectoryDataFile.SaveEverySample(dataFile, score);
        return samples.Count == 0
            ? new Outcome(Metrics: null, Warnings: [])
            : new Outcome(score.Metrics, TrajectoryWarnings.Of(score, origins));
    }

    /// <summary>One for each frame of the sequence, whether the log has it or not.</summary>
    private List<LoggedPose> ReadLivePoses(StepContext context, LogReader log, CancellationToken cancellation)
    {
        var logged = context
            .CheckedFrames(log, cancellation)
            .ToDictionary(frame => frame.Index, frame => new LoggedPose(frame.Index, frame.WorldFromCamera, frame.Map));

        // A frame that the log skips counts to the map before it, since a final pose may yet be given for it.
        var map = logged.Count > 0 ? logged[logged.Keys.Min()].Map : 0;
        var poses = new List<LoggedPose>();
        foreach (var frame in context.Sequence.Frames)
        {
            var skipped = new LoggedPose(frame.Index, WorldFromCamera: null, map);
            var pose = logged.GetValueOrDefault(frame.Index - frameShift, skipped);
            map = pose.Map;
            poses.Add(pose with { Frame = frame.Index });
        }

        return poses;
    }

    /// <summary>
    /// The same frames with the optimised poses, or none if the log has no such poses. They stand at the log's end, so
    /// its frames must have been read.
    /// </summary>
    private List<LoggedPose> ReadFinalPoses(StepContext context, LogReader log, List<LoggedPose> live)
    {
        var finalPoses = log.FinalPoses.ToDictionary(pose =>
            context.Sequence.Require(pose.Frame, log.FinalPlace).Index
        );
        if (finalPoses.Count == 0)
        {
            return [];
        }

        return live.ConvertAll(pose =>
            finalPoses.TryGetValue(pose.Frame - frameShift, out var final)
                ? new LoggedPose(pose.Frame, final.WorldFromCamera, final.Map ?? pose.Map)
                : pose with
                {
                    WorldFromCamera = null,
                }
        );
    }

    /// <summary>A sample for each frame that has a true pose.</summary>
    private static List<TrajectorySample> Sample(StepContext context, TrueTrajectory truth, List<LoggedPose> poses)
    {
        var samples = new List<TrajectorySample>();
        foreach (var (frame, estimate, map) in poses)
        {
            if (truth[frame] is { } truePose)
            {
                samples.Add(new TrajectorySample(frame, context.SecondsOf(frame), truePose, estimate, map));
            }
        }

        return samples;
    }

    private static ListView<PoseRow> RowsOf(List<LoggedPose> poses) =>
        new(poses.Count, i => new PoseRow(poses[i].Frame, poses[i].WorldFromCamera, poses[i].Map, Line: 0));

    private List<LoggedPose> Corrected(List<LoggedPose> poses)
    {
        var chain = new PoseChain(correction);
        for (var i = 0; i < poses.Count; i++)
        {
            if (poses[i].WorldFromCamera is { } logged)
            {
                poses[i] = poses[i] with { WorldFromCamera = chain.Next(logged) };
            }
        }

        return poses;
    }

    /// <summary>This step's keys of the summary.</summary>
    public sealed record Section(
        TrajectoryMetrics? Trajectory,
        TrajectoryMetrics? FinalTrajectory,
        ProtocolInfo Protocol
    );

    /// <summary>All that is kept of a logged frame, so that its measurements do not stay in memory.</summary>
    private readonly record struct LoggedPose(int Frame, Pose? WorldFromCamera, int Map);

    /// <summary>What the summary says of one set of poses.</summary>
    private sealed record Outcome(TrajectoryMetrics? Metrics, IReadOnlyList<Warning> Warnings);
}
