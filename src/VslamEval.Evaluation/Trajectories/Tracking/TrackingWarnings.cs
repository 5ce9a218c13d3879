using VslamEval.Files;
using VslamEval.Results.Summaries;
using static System.FormattableString;

namespace VslamEval.Evaluation.Trajectories.Tracking;

/// <summary>Warns of a run that was lost or cut into maps, and whose errors are small for that reason.</summary>
internal static class TrackingWarnings
{
    private const double MinTrackedShare = 0.8;

    public static Warning?[] Of(TrajectoryScore score) =>
        [TooFewPoses(score.Trajectory), LowCoverage(score.Metrics), Resets(score.Trajectory)];

    private static Warning? TooFewPoses(AlignedTrajectory trajectory)
    {
        if (trajectory.ScoredCount > 0)
        {
            return null;
        }

        var message =
            trajectory.MapCount == 0
                ? "There is no pose to score."
                : $"No map has the {trajectory.MinPoses} poses that this alignment needs, so there is no trajectory "
                    + "error.";
        return new Warning("too-few-poses", message);
    }

    private static Warning? LowCoverage(TrajectoryMetrics metrics)
    {
        if (metrics.TrackedShare >= MinTrackedShare)
        {
            return null;
        }

        var extent = metrics.KeyframesOnly ? "keyframes span" : "poses cover";
        var whole = !metrics.KeyframesOnly && metrics.TrackedShare > metrics.Coverage ? " after the start" : "";
        return new Warning(
            "low-coverage",
            Invariant(
                $"The {metrics.Pairs} scored {extent} only {100 * metrics.TrackedShare:F1}% of the truth{whole}. "
            ) + "The errors describe that part alone, and do not compare with a complete run's."
        );
    }

    private static Warning? Resets(AlignedTrajectory trajectory)
    {
        if (trajectory.MapCount <= 1)
        {
            return null;
        }

        var message =
            $"The poses lie in {trajectory.MapCount} maps. Each is aligned on its own, which hides the error between "
            + "them.";
        var unaligned = trajectory.MapCount - trajectory.Maps.Count;
        if (unaligned > 0)
        {
            message += $" {unaligned} of them, with fewer than {trajectory.MinPoses} poses, count as lost.";
        }

        return new Warning("resets", message);
    }
}
