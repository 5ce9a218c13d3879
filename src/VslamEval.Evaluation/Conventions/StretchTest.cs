using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Geometry;

namespace VslamEval.Evaluation.Conventions;

/// <summary>Tells an extrinsic from drift that happens to look like one.</summary>
/// <remarks>
/// Drift is smooth, and so are the turns of a path. A few free numbers can therefore take much of the error away by
/// chance. But a real extrinsic also shows in the motion over every short stretch: a lever arm l as (R - I) l where the
/// camera turns by R, and a rotated mount in the direction of every step and turn. The drift of one stretch says little
/// of the next. So the path is cut into stretches, and the extrinsic must explain the errors of their motions too. The
/// stretch that gains most is left out, since it may hold a jump, and so is one that lasts far longer than the others,
/// since it holds a gap.
/// </remarks>
internal static class StretchTest
{
    // The extrinsic must divide the errors of the motions by more than the first of these, and those of each half of
    // the path by more than the second. Where one half does not show it, as with a single turn, it takes the third.
    private const double RequiredGain = 2;
    private const double RequiredGainOfHalf = 1.3;
    private const double RequiredGainOfOneHalfAlone = 4;

    /// <summary>A stretch holds a gap if it lasts more than this many times as long as the median one.</summary>
    private const double MaxDurationPerMedian = 3;

    /// <summary>A shorter motion counts as this many metres, so that noise at rest weighs little.</summary>
    private const double MinMotion = 0.02;

    /// <summary>Long stretches show an extrinsic above the noise, and short ones above the drift.</summary>
    private static readonly int[] StretchCounts = [12, 36];

    /// <summary>Compares the translations, at the scale and the rotation that suit them best.</summary>
    /// <param name="sample">It has the times of the poses.</param>
    /// <param name="without">The poses without the extrinsic.</param>
    /// <param name="with">The same poses with it.</param>
    public static bool ConfirmsLeverArm(PoseSample sample, PosePair[] without, PosePair[] with) =>
        Confirms(sample, without, with, SquaredErrorsOfTranslation);

    /// <summary>Compares the directions of the translations and of the turns.</summary>
    public static bool ConfirmsRotation(PoseSample sample, PosePair[] without, PosePair[] with) =>
        Confirms(sample, without, with, SquaredErrorsOfDirection);

    private static bool Confirms(
        PoseSample sample,
        PosePair[] without,
        PosePair[] with,
        Func<PosePair[], double[]> squaredErrorsOf
    )
    {
        foreach (var count in StretchCounts)
        {
            var stretches = Cut(sample, stride: Math.Max(1, without.Length / count));
            var before = squaredErrorsOf(MotionsOver(stretches, without));
            var after = squaredErrorsOf(MotionsOver(stretches, with));
            if (Explains(before, after))
            {
                return true;
            }
        }

        return false;
    }

    private static bool Explains(double[] before, double[] after)
    {
        var best = Enumerable.Range(0, before.Length).MaxBy(i => before[i] - after[i]);
        before[best] = 0;
        after[best] = 0;

        double GainOver(Range part) => Math.Sqrt(before[part].Sum() / after[part].Sum());
        var middle = before.Length / 2;
        var showsInBothHalves = GainOver(..middle) > RequiredGainOfHalf && GainOver(middle..) > RequiredGainOfHalf;
        return GainOver(..) > (showsInBothHalves ? RequiredGain : RequiredGainOfOneHalfAlone);
    }

    private static Stretch[] Cut(PoseSample sample, int stride)
    {
        var stretches = new Stretch[(sample.Pairs.Length - 1) / stride];
        for (var i = 0; i < stretches.Length; i++)
        {
            stretches[i] = new Stretch(i * stride, (i + 1) * stride);
        }

        double Duration(Stretch stretch) => sample.SecondsAt(stretch.To) - sample.SecondsAt(stretch.From);
        var longest = MaxDurationPerMedian * stretches.Select(Duration).Median();
        return Array.FindAll(stretches, stretch => Duration(stretch) <= longest);
    }

    private static PosePair[] MotionsOver(Stretch[] stretches, PosePair[] pairs) =>
        Array.ConvertAll(stretches, stretch => pairs[stretch.From].MotionTo(pairs[stretch.To]));

    private static double[] SquaredErrorsOfTranslation(PosePair[] motions)
    {
        var correlation = default(Matrix3d);
        var estimatedSquares = 0.0;
        foreach (var (truth, estimate) in motions)
        {
            correlation += Matrix3d.Outer(truth.Translation, estimate.Translation);
            estimatedSquares += estimate.Translation.Dot(estimate.Translation);
        }

        var rotation = RotationFit.Best(correlation);
        var scale = estimatedSquares > 0 ? (rotation.Inverse().ToMatrix() * correlation).Trace / estimatedSquares : 0;
        return Array.ConvertAll(motions, motion =>
            Math.Pow((scale * (rotation * motion.Estimate.Translation) - motion.Truth.Translation).Length, 2)
        );
    }

    /// <summary>The rotation error in radians, and the translation error as a share of the mean motion.</summary>
    private static double[] SquaredErrorsOfDirection(PosePair[] motions)
    {
        var trueLength = motions.Average(motion => motion.Truth.Translation.Length);
        var estimatedLength = motions.Average(motion => motion.Estimate.Translation.Length);
        var scale = estimatedLength > 0 ? trueLength / estimatedLength : 0;

        double SquaredError(PosePair motion)
        {
            var distance = (scale * motion.Estimate.Translation - motion.Truth.Translation).Length;
            var angle = (motion.Truth.Rotation.Inverse() * motion.Estimate.Rotation).Angle;
            return Math.Pow(distance / Math.Max(trueLength, MinMotion), 2) + angle * angle;
        }

        return Array.ConvertAll(motions, SquaredError);
    }
}
