using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Conventions;
using VslamEval.Evaluation.Statistics;
using VslamEval.Files;
using static System.FormattableString;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>Finds the reasons why a trajectory's errors may mislead. Each check returns its warning, or null.</summary>
internal static class TrajectoryWarnings
{
    private const double MinCoverage = 0.8;

    // A fitted scale outside these bounds is off by more than 25%.
    private const double MinPlausibleScale = 0.8;
    private const double MaxPlausibleScale = 1.25;
    private const int MinPosesForScale = 3;

    /// <summary>Another fit explains an error if it leaves less than this share of it.</summary>
    private const double ExplainedShare = 0.5;

    /// <summary>The true camera moves between two poses if it travels more than this many metres.</summary>
    private const double MinTravel = 1e-4;

    // Repeated poses are reported once they are this many, and also one in so many of all poses.
    private const int MinFrozenPoses = 5;
    private const int PosesPerFrozenPose = 20;

    /// <summary>A rotation error of no more than this many degrees needs no explanation.</summary>
    private const double NegligibleRotationError = 0.01;

    /// <param name="score">The measured trajectory.</param>
    /// <param name="scale">What the estimate says of its scale, if anything.</param>
    /// <param name="convention">What <see cref="ConventionCheck"/> has found, if anything.</param>
    public static IReadOnlyList<Warning> Of(TrajectoryScore score, MapScale? scale = null, Warning? convention = null)
    {
        // Poses in another convention would explain both a wrong scale and a weak alignment.
        var isExplained = convention is not null;
        var trajectory = score.Trajectory;
        Warning?[] warnings =
        [
            convention,
            UnknownScale(trajectory, scale) ?? (isExplained ? null : ScaleMismatch(score)),
            FrozenPoses(trajectory),
            NoRpePairs(score),
            TooFewPoses(trajectory),
            LowCoverage(score),
            Resets(trajectory),
            StraightLine(trajectory),
            NoMotion(trajectory),
            ScaleUnobservable(trajectory),
            isExplained ? null : WeakAlignment(score),
        ];
        return [.. warnings.OfType<Warning>()];
    }

    private static Warning? UnknownScale(AlignedTrajectory trajectory, MapScale? scale)
    {
        if (scale != MapScale.Unknown || trajectory.Mode == AlignmentMode.Sim3)
        {
            return null;
        }

        return new Warning(
            "unknown-scale",
            $"The log's scale is unknown, and {TrajectoryAlignment.NameOf(trajectory.Mode)} fits none, so its units "
                + "are taken for metres. Use --align sim3."
        );
    }

    /// <summary>The estimate's scale is far off, and correcting it would remove most of the ATE.</summary>
    private static Warning? ScaleMismatch(TrajectoryScore score)
    {
        if (score.Trajectory.Mode == AlignmentMode.Sim3)
        {
            return null;
        }

        var pairs = score.Trajectory.LargestMapAsGiven();
        if (pairs.Count < MinPosesForScale)
        {
            return null;
        }

        var fit = TrajectoryAlignment.Fit(pairs, AlignmentMode.Sim3).TruthFromEstimate;
        var isScaleOff = fit.Scale is < MinPlausibleScale or > MaxPlausibleScale;
        if (!isScaleOff)
        {
            return null;
        }

        var rescaled = pairs.Select(pair => pair with { Estimate = fit * pair.Estimate });
        var rescaledAte = Samples.StatisticsOf(rescaled.Select(PoseError.Translation))!.Rmse;
        var explainsError = rescaledAte < ExplainedShare * score.Metrics.Ate!.Rmse;
        if (!explainsError)
        {
            return null;
        }

        return new Warning(
            "scale-mismatch",
            Invariant($"The estimate fits far better at {fit.Scale:G4} times its size. ")
                + "If it comes from a single camera or is not in metres, use --align sim3."
        );
    }

    /// <summary>A system that is lost, and does not say so, often repeats its last pose.</summary>
    private static Warning? FrozenPoses(AlignedTrajectory trajectory)
    {
        var frozen = trajectory.ConsecutivePoses.Count(step => IsFrozen(trajectory, step));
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

    private static bool IsFrozen(AlignedTrajectory trajectory, Stretch step)
    {
        var isRepeated = trajectory.Samples[step.To].Estimate == trajectory.Samples[step.From].Estimate;
        var travelled = trajectory.PathLengthAt(step.To) - trajectory.PathLengthAt(step.From);
        return isRepeated && travelled > MinTravel;
    }

    private static Warning? NoRpePairs(TrajectoryScore score)
    {
        if (score.Metrics.Pairs <= 1 || score.Metrics.Rpe.Pairs > 0)
        {
            return null;
        }

        return new Warning(
            "no-rpe-pairs",
            "No two poses lie the step of --rpe apart, to within a tenth of it, so there is no RPE."
        );
    }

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

    private static Warning? LowCoverage(TrajectoryScore score)
    {
        var metrics = score.Metrics;
        var isLow = metrics.Coverage < MinCoverage;
        if (!isLow)
        {
            return null;
        }

        return new Warning(
            "low-coverage",
            Invariant($"The {metrics.Pairs} scored poses cover only {100 * metrics.Coverage:F1}% of the truth. ")
                + "The errors describe that part alone, and do not compare with a complete run's."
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

    private static Warning? StraightLine(AlignedTrajectory trajectory)
    {
        if (!HasMapOfShape(trajectory, PathShape.Straight))
        {
            return null;
        }

        return new Warning(
            "straight-line",
            "The path is a straight line, so positions leave the rotation about it open. The orientations settle it."
        );
    }

    private static Warning? NoMotion(AlignedTrajectory trajectory)
    {
        if (!HasMapOfShape(trajectory, PathShape.Motionless))
        {
            return null;
        }

        return new Warning(
            "no-motion",
            "The true or the estimated camera does not move, so the orientations settle the whole rotation of the "
                + "alignment."
        );
    }

    private static Warning? ScaleUnobservable(AlignedTrajectory trajectory)
    {
        if (trajectory.Mode != AlignmentMode.Sim3 || !HasMapOfShape(trajectory, PathShape.Motionless))
        {
            return null;
        }

        return new Warning(
            "scale-unobservable",
            "Without motion there is no scale to fit. The estimate's units are taken for metres."
        );
    }

    /// <summary>
    /// On a thin path, small errors of position can roll the alignment, and every orientation with it.
    /// </summary>
    private static Warning? WeakAlignment(TrajectoryScore score)
    {
        if (score.Trajectory.Maps is not [{ Alignment.Shape: PathShape.Thin }])
        {
            return null;
        }

        var error = score.Metrics.Rotation!.Rmse;
        var errorByOrientations = RotationErrorWhenFittedByOrientations(score.Trajectory);
        var comesFromAlignment = error > NegligibleRotationError && errorByOrientations < ExplainedShare * error;
        if (!comesFromAlignment)
        {
            return null;
        }

        return new Warning(
            "weak-alignment",
            "The path is nearly a line or a point, so positions fix the alignment's rotation loosely, and most of the "
                + "rotation error is the alignment's own: "
                + Invariant($"fitted by orientations it is {errorByOrientations:G3} degrees. ")
                + "Prefer the RPE, or --align origin."
        );
    }

    /// <summary>The root mean square of the rotation error in degrees, under the rotation that suits it best.</summary>
    private static double RotationErrorWhenFittedByOrientations(AlignedTrajectory trajectory)
    {
        var rotation = RotationFit.Best(RotationFit.OrientationSum(trajectory.ScoredPairs));
        var turn = new Pose(rotation, Vector3d.Zero);
        var turned = trajectory.ScoredPairs.Select(pair => pair with { Estimate = turn * pair.Estimate });
        return Samples.StatisticsOf(turned.Select(PoseError.RotationDegrees))!.Rmse;
    }

    private static bool HasMapOfShape(AlignedTrajectory trajectory, PathShape shape) =>
        trajectory.Maps.Any(map => map.Alignment.Shape == shape);
}
