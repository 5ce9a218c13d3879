using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>The measures of how far an estimated pose, or an estimated motion, is from the true one.</summary>
internal static class PoseError
{
    /// <summary>The distance between the two positions, in metres.</summary>
    public static double Translation(PosePair pair) => (pair.Estimate.Translation - pair.Truth.Translation).Length;

    /// <summary>The angle of the rotation from one orientation to the other.</summary>
    public static double RotationDegrees(PosePair pair) => double.RadiansToDegrees(Angle(pair));

    /// <summary>
    /// The Frobenius norm of the difference of the two rotation matrices, which is the rotation error of Funke and
    /// Pietzsch (section 2.4.2). With θ the angle between them, |R - R'|² = 6 - 2 tr(Rᵀ R') = 8 sin²(θ / 2).
    /// </summary>
    public static double Frobenius(PosePair pair) => FrobeniusOfAngle(Angle(pair));

    /// <summary>The same for an angle in radians that is known already.</summary>
    public static double FrobeniusOfAngle(double angle) => Math.Sqrt(8) * Math.Sin(angle / 2);

    private static double Angle(PosePair pair) => (pair.Truth.Rotation.Inverse() * pair.Estimate.Rotation).Angle;
}
