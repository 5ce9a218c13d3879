using System.Runtime.CompilerServices;
using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>
/// The error of one pose, or of the motion between two. It is computed millions of times for long files.
/// </summary>
/// <remarks>
/// Let Dᵢ = Eᵢ Tᵢ⁻¹ be the rotation that takes the true world to the estimate's, as sample i alone has it. Angles do
/// not change under conjugation, nor lengths under rotation. So with the alignment's rotation A and scale s, the errors
/// that <see cref="TrajectoryScore"/> defines are
/// <code>
/// of a pose:     the angle of A Dᵢ,
/// of a motion:   the angle of Dⱼ Dᵢ⁻¹,   and the length of s (eⱼ - eᵢ) - Dᵢ (tⱼ - tᵢ),
/// </code>
/// for the estimated and true positions e and t. That takes a third of the products of the definitions.
/// </remarks>
/// <param name="Metres">The error of the position, or of the translation.</param>
/// <param name="Radians">The error of the orientation, or of the rotation.</param>
internal readonly record struct SampleError(double Metres, double Radians)
{
    public double Degrees => double.RadiansToDegrees(Radians);

    /// <summary>
    /// The Frobenius norm of the difference of the two rotation matrices, which is the rotation error of Funke and
    /// Pietzsch (section 2.4.2). With θ the angle between them, |R - R'|² = 6 - 2 tr(Rᵀ R') = 8 sin²(θ / 2).
    /// </summary>
    public static double FrobeniusOf(double radians) => Math.Sqrt(8) * Math.Sin(radians / 2);

    /// <param name="pair">The poses before their alignment.</param>
    /// <param name="truthFromEstimate">The alignment.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SampleError OfPose(in PosePair pair, in Similarity truthFromEstimate)
    {
        var offset = truthFromEstimate * pair.Estimate.Translation - pair.Truth.Translation;
        var turn = Quaternion.Of(truthFromEstimate.Rigid.Rotation) * EstimateFromTruth(pair);
        return new SampleError(offset.Length, turn.Angle);
    }

    /// <summary>The error of the orientation alone, where the alignment has this rotation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double DegreesUnder(Rotation truthFromEstimate, in PosePair pair) =>
        double.RadiansToDegrees((Quaternion.Of(truthFromEstimate) * EstimateFromTruth(pair)).Angle);

    /// <param name="start">The poses at the start of the motion, before their alignment.</param>
    /// <param name="end">Those at its end.</param>
    /// <param name="scale">The scale of the alignment.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SampleError OfMotion(in PosePair start, in PosePair end, double scale)
    {
        var atStart = EstimateFromTruth(start);
        var trueStep = atStart * (end.Truth.Translation - start.Truth.Translation);
        var estimatedStep = scale * (end.Estimate.Translation - start.Estimate.Translation);
        var turn = EstimateFromTruth(end) * atStart.Conjugate;
        return new SampleError((estimatedStep - trueStep).Length, turn.Angle);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Quaternion EstimateFromTruth(in PosePair pair) =>
        Quaternion.Of(pair.Estimate.Rotation) * Quaternion.Of(pair.Truth.Rotation).Conjugate;

    /// <summary>A <see cref="Rotation"/> that is not checked and normalised after each product.</summary>
    private readonly record struct Quaternion(double W, Vector3d U)
    {
        public Quaternion Conjugate => new(W, -U);

        public double Angle => 2 * Math.Atan2(U.Length, Math.Abs(W));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Quaternion operator *(Quaternion a, Quaternion b) =>
            new(a.W * b.W - a.U.Dot(b.U), a.W * b.U + b.W * a.U + a.U.Cross(b.U));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector3d operator *(Quaternion rotation, Vector3d vector)
        {
            var twiceCross = 2 * rotation.U.Cross(vector);
            return vector + rotation.W * twiceCross + rotation.U.Cross(twiceCross);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Quaternion Of(Rotation rotation) =>
            new(rotation.W, new Vector3d(rotation.X, rotation.Y, rotation.Z));
    }
}
