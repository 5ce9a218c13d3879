using VslamEval.Evaluation.Alignment;
using VslamEval.Files;
using static System.FormattableString;

namespace VslamEval.Evaluation.Conventions;

/// <summary>Notices an alignment by yaw that turns about an axis which is not the world's vertical.</summary>
/// <remarks>
/// A better fit about another axis is no proof, since a system may really be tilted about that axis. So the truth must
/// show its vertical too. There are three signs of it: the path is flattest along it, the camera turns mostly about
/// it, and the camera's own y axis, which points down, lies along it.
/// </remarks>
internal static class VerticalCheck
{
    /// <summary>Another axis explains the error if it leaves less than this share of it.</summary>
    private const double ExplainedShare = 0.5;

    /// <summary>A sign counts for the axis whose measure is below this share of the other two axes'.</summary>
    private const double ClearShare = 0.7;

    /// <summary>Measures that differ by less than this are alike but for rounding.</summary>
    private const double Rounding = 1e-6;

    private const int AllSigns = 3;

    public static Warning? Run(PoseSample sample, WorldAxis used)
    {
        var pairs = sample.Pairs;
        var signs = SignsOfVertical(pairs, sample.Origins.Truth.HasOrientations);
        var vertical = Enum.GetValues<WorldAxis>().MaxBy(axis => signs.Count(sign => sign == axis));
        var support = signs.Count(sign => sign == vertical);
        if (support <= signs.Count(sign => sign == used))
        {
            return null;
        }

        var asGiven = FittedErrors.Of(pairs, AlignmentMode.Yaw, used);
        var turned = FittedErrors.Of(pairs, AlignmentMode.Yaw, vertical);
        var cause = $"--align yaw turns about {used.Name()}, but the truth's vertical seems to be {vertical.Name()}";
        if (turned.Ate < ExplainedShare * asGiven.Ate)
        {
            return new Warning(
                "vertical-axis",
                $"{cause}: with --up {vertical.Name()} "
                    + Invariant($"the ATE falls from {asGiven.Ate:G3} m to {turned.Ate:G3} m{sample.Remark}.")
            );
        }

        if (support < AllSigns)
        {
            return null;
        }

        return new Warning(
            "vertical-axis",
            $"{cause}, so the fit takes away a tilt and leaves the yaw. That is not most of the error: "
                + Invariant($"turned about {vertical.Name()}, the ATE is {turned.Ate:G3} m{sample.Remark}.")
        );
    }

    /// <summary>The axis that each sign speaks for, or null where it is not clear.</summary>
    private static WorldAxis?[] SignsOfVertical(PosePair[] pairs, bool hasOrientations)
    {
        var covariance = PointFit.OfPositions(pairs).TrueCovariance;
        var flattest = ClearlyLeast(axis => Math.Sqrt(covariance[(int)axis, (int)axis]));
        if (!hasOrientations)
        {
            return [flattest];
        }

        var meanRotation = default(Matrix3d);
        foreach (var pair in pairs)
        {
            meanRotation += 1.0 / pairs.Length * pair.Truth.Rotation.ToMatrix();
        }

        // The camera sees the axis that it turns about in one direction throughout, whose mean keeps its length of 1.
        var steadiest = ClearlyLeast(axis => 1 - (meanRotation.Transposed() * axis.Direction()).Length);
        var meanDown = meanRotation * Vector3d.UnitY;
        var alongCamerasDown = ClearlyLeast(axis => 1 - Math.Abs(meanDown[(int)axis]));
        return [flattest, steadiest, alongCamerasDown];
    }

    private static WorldAxis? ClearlyLeast(Func<WorldAxis, double> measure)
    {
        var ranked = Enum.GetValues<WorldAxis>().OrderBy(measure).ToArray();
        return measure(ranked[0]) + Rounding < ClearShare * measure(ranked[1]) ? ranked[0] : null;
    }
}
