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
        var liveSamples = ReadLiveSamples(context, log, cancellation);
        var finalSamples = ReadFinalSamples(context, log, liveSamples);
        var scale = log.ScaleWith(context.Sequence);
        var settled = protocol.SettledFor(scale);

        var live = Score(liveSamples, settled, scale, context.Output(ResultFiles.Trajectory));
        var final = Score(finalSamples, settled, scale, context.Output(ResultFiles.FinalTrajectory));

        foreach (var warning in live.Warnings)
        {
            context.Warn(warning.Code, warning.Message);
        }

        foreach (var warning in final.Warnings.Except(live.Warnings))
        {
            context.Warn(warning.Code, $"Final poses: {warning.Message}");
        }

        if (LoggedClock.Check(liveSamples, frameShift, context.Sequence.HasTrueOrientations) is { } shift)
        {
            context.Warn(shift.Code, shift.Message);
        }

        var protocolInfo = settled.ToInfo(correction) with { FrameShift = frameShift };
        context.SaveSection(SectionFile, new Section(live.Metrics, final.Metrics, protocolInfo));
    }

    /// <summary>
    /// Aligns and measures one set of poses, and writes its data file, which is due even without any.
    /// </summary>
    private static Outcome Score(List<TrajectorySample> samples, Protocol settled, MapScale scale, string dataFile)
    {
        var score = TrajectoryScore.OfFrames(samples, settled);
        TrajectoryDataFile.SaveEverySample(dataFile, score);
        if (samples.Count == 0)
        {
            return new Outcome(Metrics: null, Warnings: []);
        }

        var convention = ConventionCheck.Run(score.Trajectory.LargestMapAsGiven());
        return new Outcome(score.Metrics, TrajectoryWarnings.Of(score, scale, convention));
    }

    /// <summary>A sample for each frame of the sequence that has a true pose, whether the log has it or not.</summary>
    private List<TrajectorySample> ReadLiveSamples(StepContext context, LogReader log, CancellationToken cancellation)
    {
        var logged = context
            .CheckedFrames(log, cancellation)
            .ToDictionary(frame => frame.Index, frame => new LivePose(frame.WorldFromCamera, frame.Map));
        var truth = TrueTrajectory.Load(context);

        // A frame that the log skips counts to the map before it, since a final pose may yet be given for it.
        var map = logged.Count > 0 ? logged[logged.Keys.Min()].Map : 0;
        var samples = new List<TrajectorySample>();
        foreach (var frame in context.Sequence.Frames)
        {
            Pose? estimate = null;
            if (logged.TryGetValue(frame.Index - frameShift, out var live))
            {
                map = live.Map;
                estimate = live.WorldFromCamera is { } pose ? correction.Apply(pose) : null;
            }

            if (truth[frame.Index] is { } truePose)
            {
                samples.Add(new TrajectorySample(frame.Index, context.SecondsOf(frame.Index), truePose, estimate, map));
            }
        }

        return samples;
    }

    /// <summary>
    /// The same samples with the optimised poses for estimates, or none if the log has no such poses. They stand at
    /// the log's end, so its frames must have been read.
    /// </summary>
    private List<TrajectorySample> ReadFinalSamples(StepContext context, LogReader log, List<TrajectorySample> live)
    {
        var finalPoses = log.FinalPoses.ToDictionary(pose =>
            context.Sequence.Require(pose.Frame, log.FinalPlace).Index
        );
        if (finalPoses.Count == 0)
        {
            return [];
        }

        var samples = new List<TrajectorySample>(live.Count);
        foreach (var sample in live)
        {
            if (finalPoses.TryGetValue(sample.Frame - frameShift, out var final))
            {
                var estimate = correction.Apply(final.WorldFromCamera);
                samples.Add(sample with { Estimate = estimate, Map = final.Map ?? sample.Map });
            }
            else
            {
                samples.Add(sample with { Estimate = null });
            }
        }

        return samples;
    }

    /// <summary>This step's keys of the summary.</summary>
    public sealed record Section(
        TrajectoryMetrics? Trajectory,
        TrajectoryMetrics? FinalTrajectory,
        ProtocolInfo Protocol
    );

    /// <summary>All that is kept of a logged frame, so that its measurements do not stay in memory.</summary>
    private readonly record struct LivePose(Pose? WorldFromCamera, int Map);

    /// <summary>What the summary says of one set of poses.</summary>
    private sealed record Outcome(TrajectoryMetrics? Metrics, IReadOnlyList<Warning> Warnings);
}
