using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Files;

namespace VslamEval.Evaluation.Conventions;

/// <summary>
/// Gathers the warnings that name an option as the cure for an error. Each option has been tried on a sample of the
/// largest map, and has explained the error there.
/// </summary>
internal static class Advice
{
    /// <summary>Fewer poses fit at any scale, and about any axis.</summary>
    private const int MinPoses = 3;

    /// <summary>A lever arm explains the ATE of a rigid fit if it divides that by more than this.</summary>
    private const double RequiredGain = 2;

    public static Warning?[] For(TrajectoryScore score, PoseOrigins origins)
    {
        var trajectory = score.Trajectory;
        var map = trajectory.LargestMapAsGiven();
        if (map.Count < MinPoses)
        {
            return [];
        }

        var sample = new PoseSample(map, origins);
        var mode = trajectory.Mode;
        if (origins.IsClockAtFault)
        {
            var isScaleUnknown = origins.Estimate.Scale == MapScale.Unknown;
            return isScaleUnknown ? [WrongScale(new ScaleCheck(sample, sample.Given), mode, origins)] : [];
        }

        var convention = ConventionCheck.Run(sample);
        if (
            convention is not null
            && mode != AlignmentMode.Sim3
            && IsOvershadowedByScale(convention.Explanation, sample)
        )
        {
            convention = null;
        }

        // An extrinsic is in metres, so it waits until the units are right.
        var asGiven = new ScaleCheck(sample, sample.Given);
        if (convention?.Explanation.Mount is not null && WrongUnit(asGiven, mode, origins) is { } unitFirst)
        {
            return [unitFirst];
        }

        var scale = convention is null ? asGiven : new ScaleCheck(sample, convention.Explanation.WholeReading);
        var ofScale = WrongUnit(scale, mode, origins) ?? WrongScale(scale, mode, origins);
        if (convention is not null)
        {
            // A rotated mount may have a lever arm that is too small to fit, and that changes the scale a little.
            var isInDoubt = convention.Explanation is { Mount: not null, IsLeverArmAlone: false } && !scale.IsGross;
            return [convention.Warning, isInDoubt ? null : ofScale];
        }

        var vertical =
            mode == AlignmentMode.Yaw ? VerticalCheck.Run(sample, trajectory.Protocol.Up ?? WorldAxis.Z) : null;
        return [ofScale, vertical, WeakAlignment.Check(score, sample)];
    }

    /// <summary>
    /// A lever arm is fitted together with a scale. Under a rigid alignment it is worth naming if it explains the error
    /// on its own, and better than a scale does, or if it takes both.
    /// </summary>
    private static bool IsOvershadowedByScale(Explanation explanation, PoseSample sample)
    {
        if (!explanation.IsLeverArmAlone || explanation.Mistakes.Length > 0)
        {
            return false;
        }

        var before = new ScaleCheck(sample, sample.Given);
        var after = new ScaleCheck(sample, explanation.WholeReading);
        var explainsAlone = after.RigidAte < Math.Min(before.RigidAte / RequiredGain, before.ScaledAte);
        var takesBoth = after.ExplainsError && !before.ExplainsError;
        return !explainsAlone && !takesBoth;
    }

    private static Warning? WrongUnit(ScaleCheck scale, AlignmentMode mode, PoseOrigins origins)
    {
        if (mode == AlignmentMode.Sim3)
        {
            return scale.WrongUnitOfTruth();
        }

        return origins.Estimate.Scale == MapScale.Unknown ? null : scale.WrongUnit() ?? scale.WrongUnitOfBoth();
    }

    private static Warning? WrongScale(ScaleCheck scale, AlignmentMode mode, PoseOrigins origins)
    {
        if (mode == AlignmentMode.Sim3)
        {
            return null;
        }

        return origins.Estimate.Scale == MapScale.Unknown ? scale.UnknownScale(mode) : scale.WrongScale();
    }
}
