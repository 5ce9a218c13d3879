using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Conventions;

/// <summary>Decides whether the truth and the estimate follow different frames of one rigid body.</summary>
internal static class MountSearch
{
    /// <summary>An extrinsic explains an error if it divides that by more than this.</summary>
    private const double RequiredGain = 3;

    // A rotation is reported from the first of these angles on, if the cost without it shows that much. A roll about a
    // thin path hardly adds to the cost, and looks like the alignment's own. It is reported from the second angle on.
    private const double MinDegrees = 10;
    private const double MinCostOfRotation = 0.08;
    private const double MinDegreesOfRoll = 45;

    // A lever arm is reported if it is longer than this, and the ATE that it explains is above this. Both in metres.
    private const double MinLeverArm = 0.02;
    private const double MinAteForLeverArm = 0.002;

    /// <summary>The cost that a rotated mount would leave, which is quick to find.</summary>
    public static double CostWhenRotated(PosePair[] pairs) => CostOf(ExtrinsicFit.FindRotation(pairs).Apply(pairs));

    /// <summary>The same mistakes together with an extrinsic, if that explains the error which they leave.</summary>
    public static Explanation? AddTo(Explanation trial, PoseSample sample)
    {
        var pairs = sample.Read(trial.Reading);
        var mount = ExtrinsicFit.Find(pairs);
        var hasLeverArm = HasLeverArm(sample, pairs, mount);
        if (!hasLeverArm)
        {
            mount = ExtrinsicFit.FindRotation(pairs);
        }

        var moved = mount.Apply(pairs);
        var mounted = trial with { Mount = mount, Cost = CostOf(moved) };
        var minDegrees = trial.Cost > MinCostOfRotation ? MinDegrees : MinDegreesOfRoll;
        var isRotated = mount.Degrees > minDegrees && mounted.Cost < trial.Cost / RequiredGain;
        if (isRotated && StretchTest.ConfirmsRotation(sample, pairs, moved))
        {
            return mounted;
        }

        return hasLeverArm && mounted.Cost < trial.Cost ? mounted with { IsLeverArmAlone = true } : null;
    }

    /// <summary>
    /// A lever arm leaves the orientations alone, so it has to explain only the error of the positions. But on a path
    /// with few turns the alignment takes up most of that, and the error shows in the orientations.
    /// </summary>
    private static bool HasLeverArm(PoseSample sample, PosePair[] pairs, Mount mount)
    {
        if (!(mount.LeverArm > MinLeverArm))
        {
            return false;
        }

        var moved = mount.Apply(pairs);
        var before = FittedErrors.Of(pairs, AlignmentMode.Sim3).Ate;
        var after = FittedErrors.Of(moved, AlignmentMode.Sim3).Ate;
        var cost = CostOf(pairs);
        var explainsCost = cost > MinCostOfRotation && CostOf(moved) < cost / RequiredGain;
        var unbendsAlignment = mount.Degrees < MinDegrees && after < before && explainsCost;
        var explainsError = after < before / RequiredGain || unbendsAlignment;
        return before > MinAteForLeverArm && explainsError && StretchTest.ConfirmsLeverArm(sample, pairs, moved);
    }

    private static double CostOf(PosePair[] pairs) => ConventionFit.Cost(pairs, hasOrientations: true);
}
