using VslamEval.Rendering.Rays;
using VslamEval.Steps;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Truth;

/// <summary>Writes the true pose at the time of each frame, and warns where that is missing or in doubt.</summary>
internal sealed class TrueTrajectoryStep()
    : BuiltInStep("true-trajectory", needs: [Sequence], produces: [ResultFiles.TrueTrajectory])
{
    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        if (SequenceTruth.ChangedFiles(context.Sequence).FirstOrDefault() is { } changedFile)
        {
            context.Warn(
                "truth-changed",
                $"{changedFile} has changed since the images were rendered, so every metric may be wrong. Render the "
                    + "original setup again, which restores it."
            );
        }

        var poses = context.Sequence.TruePoses().ToList();
        TrajectoryXml.Save(context.Output(ResultFiles.TrueTrajectory), poses);
        WarnOfMissingPoses(context, poses.Count, context.Sequence.Frames.Count);
        if (!context.Sequence.HasTrueOrientations)
        {
            context.Warn(
                PositionsOnly.Code,
                "The sequence's truth has positions only. The rotation error, the RPE, KITTI's drift and the NEES need "
                    + "orientations, and are left out."
            );
        }
    }

    private static void WarnOfMissingPoses(StepContext context, int poseCount, int frameCount)
    {
        if (poseCount >= frameCount)
        {
            return;
        }

        if (poseCount == 0)
        {
            context.Warn(
                "no-trajectory-truth",
                "The sequence has no true trajectory, so the trajectory's errors are left out."
            );
        }
        else
        {
            context.Warn(
                "partial-truth",
                $"{frameCount - poseCount} of {frameCount} frames have no true pose. They are left out, also of the "
                    + "coverage."
            );
        }
    }
}
