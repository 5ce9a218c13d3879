using System.Runtime.CompilerServices;

namespace VslamEval.Numerics.Cameras;

/// <summary>The six parameters δ = (τ, θ) by which a pose is adjusted: a translation, and then a rotation.</summary>
/// <remarks>
/// A step is applied on the left, cameraFromWorld ← Exp(δ) · cameraFromWorld, as in section 5.1 of Strasdat, Montiel
/// and Davison. To first order it moves a homogeneous point (p, w) of the camera's frame by wτ + θ × p. A residual with
/// the gradient a by p therefore changes by w a · τ + (p × a) · θ, and its row of the Jacobian by δ is (w a, p × a).
/// </remarks>
internal static class PoseStep
{
    public const int Size = 6;

    /// <summary>Where τ starts.</summary>
    public const int Translation = 0;

    /// <summary>Where θ starts.</summary>
    public const int Rotation = 3;

    public static Pose Apply(Pose cameraFromWorld, ReadOnlySpan<double> step)
    {
        var translation = new Vector3d(step[Translation], step[Translation + 1], step[Translation + 2]);
        var rotation = new Vector3d(step[Rotation], step[Rotation + 1], step[Rotation + 2]);
        return Pose.Exp(translation, rotation) * cameraFromWorld;
    }

    /// <summary>Writes one residual's row of the Jacobian by δ.</summary>
    /// <param name="row">Receives six entries.</param>
    /// <param name="gradient">The residual's gradient a by the point in the camera's frame.</param>
    /// <param name="inCamera">That point's p.</param>
    /// <param name="weight">Its homogeneous coordinate w, which is 1 for a Cartesian point.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteJacobianRow(Span<double> row, Vector3d gradient, Vector3d inCamera, double weight = 1)
    {
        var byRotation = inCamera.Cross(gradient);
        row[Rotation] = byRotation.X;
        row[Rotation + 1] = byRotation.Y;
        row[Rotation + 2] = byRotation.Z;

        var byTranslation = weight * gradient;
        row[Translation] = byTranslation.X;
        row[Translation + 1] = byTranslation.Y;
        row[Translation + 2] = byTranslation.Z;
    }
}
