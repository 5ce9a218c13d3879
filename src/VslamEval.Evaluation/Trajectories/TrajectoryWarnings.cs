using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Conventions;
using VslamEval.Evaluation.Trajectories.Tracking;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;
using static System.FormattableString;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>Finds the reasons why a trajectory's errors may mislead. Each check returns its warning, or null.</summary>
internal static class TrajectoryWarnings
{
    /// <summary>A true camera that stays within this many metres is at rest, but for the truth's jitter.</summary>
    private const double MaxJitter = 0.005;

    // Repeated poses are reported once they are this many, and also one in so many of all poses.
    private const int MinFrozenPoses = 5;
    private const int PosesPerFrozenPose = 20;

    /// <param name="score">The measured trajectory.</param>
    /// <param name="origins">Where its two sets of poses come from. By default both are ours, as given.</param>
    public static IReadOnlyList<Warning> Of(TrajectoryScore score, PoseOrigins? origins = null)
    {
        origins ??= new PoseOrigins(PoseOrigin.Certain, new PoseOrigin());
        var trajectory = score.Trajectory;
        var lacksOrientations = origins.HaveOrientations && !trajectory.HasOrientations;
        if (lacksOrientations)
        {
            origins = origins with { Estimate = origins.Estimate with { HasOrientations = false } };
        }

        Warning?[] warnings =
        [
            lacksOrientations ? OfPositionsOnly() : null,
            .. Advice.For(score, origins),
            PosesBeforeStart(trajectory, origins.Estimate),
            origins.Truth.IsCertain ? null : TruthBeforeStart(trajectory),
            FrozenPoses(trajectory),
            TruthGaps(score, origins.HaveTimes),
            NoRpePairs(score),
            .. TrackingWarnings.Of(score),
            .. AlignmentWarnings.Of(trajectory),
        ];
        return [.. warnings.OfType<Warning>()];
    }

    private static Warning OfPositionsOnly() =>
        new(
            PositionsOnly.Code,
            "Every estimated orientation is the same, although the camera turns. The estimate is taken for "
                + "positions only, so the ATE is its only error."
        );

    private static Warning? PosesBeforeStart(AlignedTrajectory trajectory, PoseOrigin estimate)
    {
        if (trajectory.Placeholder is not { } placeholder)
        {
            return null;
        }

        var count = trajectory.PosesBeforeStart;
        var which = count == 1 ? "The first pose" : $"Each of the first {count} poses";
        var run = estimate.Rows.Where(row => row.Pose is not null).TakeWhile(row => row.Pose == placeholder).ToList();

        // A longer run has rows without a partner in the truth, and then the count does not tell the lines.
        if ((run.Count == count || run.Count == count + 1) && run[0].Line > 0)
        {
            which += count == 1 ? $" (line {run[0].Line})" : $" (lines {run[0].Line} to {run[count - 1].Line})";
        }

        var what = ResetDetection.IsIdentity(placeholder) ? "is the identity" : "is one repeated pose";
        return new Warning(
            "late-start",
            $"{which} {what}, which does not fit the true motion. The system seems not to have started yet, so such "
                + "poses count as lost, unless they are scored with --keep-start."
        );
    }

    private static Warning? TruthBeforeStart(AlignedTrajectory trajectory)
    {
        var count = LateStart.CountPlaceholdersOfTruth(trajectory.LargestMapAsGiven(), trajectory.HasOrientations);
        if (count == 0)
        {
            return null;
        }

        return new Warning(
            "late-start",
            $"The truth is the identity for the first {count} of the scored poses, and then jumps, while the estimate "
                + "does not. If its tracker had not started yet, remove those rows: they are scored as given."
        );
    }

    private static Warning? TruthGaps(TrajectoryScore score, bool hasTimes)
    {
        var gaps = score.TruthGaps;
        if (gaps.Count == 0)
        {
            return null;
        }

        var longest = gaps.MaxBy(gap => gap.Seconds)!;
        var which = gaps.Count == 1 ? "a gap of" : $"{gaps.Count} gaps, the longest of";
        var unit = hasTimes ? "s" : "rows";
        var message =
            Invariant($"The truth has {which} {longest.Seconds:0.##} {unit}, from {longest.From:0.##} to ")
            + Invariant($"{longest.To:0.##} {unit} after its start. The estimate is not scored there.");
        if (score.Metrics.Rpe.AcrossGaps > 0)
        {
            message += $" The RPE leaves out the steps across a gap: {score.Metrics.Rpe.AcrossGaps} in all.";
        }

        return new Warning("truth-gap", message);
    }

    /// <summary>A system that is lost, and does not say so, often repeats its last pose.</summary>
    private static Warning? FrozenPoses(AlignedTrajectory trajectory)
    {
        var frozen = trajectory.Maps.Sum(map => CountFrozenPoses(trajectory.Samples, map));
        if (frozen < Math.Max(MinFrozenPoses, trajectory.ScoredCount / PosesPerFrozenPose))
        {
            return null;
        }

        return new Warning(
            "frozen-poses",
            $"{frozen} poses repeat the one before exactly while the camera moves. If the system was lost there, "
                + "they should be left out: as it is, they count as tracked."
        );
    }

    /// <summary>The repeats of a pose count once the true camera has left the place where they began.</summary>
    private static int CountFrozenPoses(IReadOnlyList<TrajectorySample> samples, AlignedMap map)
    {
        var count = 0;
        PosePair? firstOfRun = null;
        foreach (var index in map.SampleIndices)
        {
            var pair = samples[index].Pair;
            if (firstOfRun is not { } first || pair.Estimate != first.Estimate)
            {
                firstOfRun = pair;
            }
            else if ((pair.Truth.Translation - first.Truth.Translation).Length > MaxJitter)
            {
                count++;
            }
        }

        return count;
    }

    private static Warning? NoRpePairs(TrajectoryScore score)
    {
        if (score.Metrics.Pairs <= 1 || score.Metrics.Rpe.Pairs > 0 || score.Metrics.PositionsOnly)
        {
            return null;
        }

        return new Warning(
            "no-rpe-pairs",
            "No two poses lie the step of --rpe apart, to within a tenth of it, so there is no RPE."
        );
    }
}
