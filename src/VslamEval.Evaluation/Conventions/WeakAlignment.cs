using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Files;
using static System.FormattableString;

namespace VslamEval.Evaluation.Conventions;

/// <summary>Notices a rotation error that mostly comes from fitting the alignment to positions alone.</summary>
internal static class WeakAlignment
{
    /// <summary>Another alignment explains a rotation error if it leaves less than this share of it.</summary>
    private const double ExplainedShare = 0.5;

    /// <summary>
    /// A recorded truth has its camera's orientation from a calibration, whose error the orientations' own fit takes
    /// away too. So on a path that is wide enough to fix the alignment, that fit must leave less than this share.
    /// </summary>
    private const double ExplainedShareOfRecording = 0.25;

    /// <summary>A rotation error of no more than this many degrees needs no explanation.</summary>
    private const double NegligibleRotationError = 0.01;

    public static Warning? Check(TrajectoryScore score, PoseSample sample)
    {
        var trajectory = score.Trajectory;
        var isFitted = trajectory.Mode is not (AlignmentMode.None or AlignmentMode.Origin);
        if (!isFitted || score.Metrics is not { Rotation.Rmse: var error, RotationAfterOwnFit.Rmse: var ownError })
        {
            return null;
        }

        var isThin = trajectory.Maps.Any(map => map.Alignment.Shape != PathShape.General);
        var share = isThin || sample.Origins.Truth.IsCertain ? ExplainedShare : ExplainedShareOfRecording;
        var comesFromAlignment = error > NegligibleRotationError && ownError < share * error;
        if (!comesFromAlignment)
        {
            return null;
        }

        var cause = isThin ? "The path is nearly a line or a point, so most" : "Most";
        return new Warning(
            "weak-alignment",
            Invariant($"{cause} of the rotation error of {error:G3} degrees comes from fitting the alignment to ")
                + Invariant($"positions alone: fitted by orientations it is {ownError:G3} degrees. ")
                + Remedy(trajectory, sample, error)
        );
    }

    private static string Remedy(AlignedTrajectory trajectory, PoseSample sample, double error)
    {
        // The first pose fits no scale, so it is no alternative to sim3. The sample holds one map only.
        var errorFromOrigin = FittedErrors.Of(sample.Pairs, AlignmentMode.Origin).Degrees;
        var originHelps =
            trajectory is { Mode: not AlignmentMode.Sim3, Maps.Count: 1 } && errorFromOrigin < ExplainedShare * error;
        return originHelps
            ? Invariant(
                $"Prefer that, the RPE, or --align origin, under which it is {errorFromOrigin:G3}{sample.Remark}."
            )
            : "Prefer that, or the RPE.";
    }
}
