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
        var logged = new LoggedPoses(context.Sequence, correction, frameShift);
        var livePoses = logged.ReadLive(context.CheckedFrames(log, cancellation));
        var finalPoses = logged.ReadFinal(log, livePoses);

        var truth = TrueTrajectory.Load(context);
        var liveSamples = logged.Sample(truth, livePoses);
        var finalSamples = logged.Sample(truth, finalPoses);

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

    private static ListView<PoseRow> RowsOf(List<LoggedPose> poses) =>
        new(poses.Count, i => new PoseRow(poses[i].Frame, poses[i].WorldFromCamera, poses[i].Map, Line: 0));

    /// <summary>This step's keys of the summary.</summary>
    public sealed record Section(
        TrajectoryMetrics? Trajectory,
        TrajectoryMetrics? FinalTrajectory,
        ProtocolInfo Protocol
    );

    /// <summary>What the summary says of one set of poses.</summary>
    private sealed record Outcome(TrajectoryMetrics? Metrics, IReadOnlyList<Warning> Warnings);
}
