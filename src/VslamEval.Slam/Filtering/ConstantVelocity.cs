using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>Which of its velocities a camera has: none, the angular one, or both.</summary>
internal enum MotionKind
{
    Stationary,
    Rotation,
    General,
}

/// <summary>
/// A camera that keeps its velocity, taken in its own frame, but for random accelerations. The error of a pose is the δ of
/// truth = Exp(δ) · estimate. Moving camera and map together is then the same δ for all of them whatever the estimates,
/// so linearisation cannot invent knowledge of where the world frame is.
/// </summary>
internal readonly record struct ConstantVelocity(Pose WorldFromCamera, Vector3d Linear, Vector3d Angular)
{
    /// <summary>The pose's error, then the two velocities'.</summary>
    public const int Size = 12;

    /// <summary>Takes the pose's error to the camera's own frame, as logs have it.</summary>
    public SparseJacobian LoggedPoseJacobian => new([0, 1, 2, 3, 4, 5], Blocks.Adjoint(WorldFromCamera.Inverse()));

    public ConstantVelocity After(double seconds) =>
        this with
        {
            WorldFromCamera = WorldFromCamera * Pose.Exp(seconds * Linear, seconds * Angular),
        };

    public ConstantVelocity Corrected(ReadOnlySpan<double> error) =>
        new(Corrected(WorldFromCamera, error), Linear + Blocks.Vector(error[6..]), Angular + Blocks.Vector(error[9..]));

    /// <summary>The error by which <paramref name="estimate"/> must be <see cref="Corrected(ReadOnlySpan{double})"/> to become this.</summary>
    public void OffsetFrom(ConstantVelocity estimate, Span<double> error)
    {
        var (slide, turn) = (WorldFromCamera * estimate.WorldFromCamera.Inverse()).Log();
        Blocks.Put(error, slide);
        Blocks.Put(error[3..], turn);
        Blocks.Put(error[6..], Linear - estimate.Linear);
        Blocks.Put(error[9..], Angular - estimate.Angular);
    }

    public static Pose Corrected(Pose pose, ReadOnlySpan<double> error) =>
        Pose.Exp(Blocks.Vector(error), Blocks.Vector(error[3..])) * pose;

    /// <summary>
    /// The Jacobian of <see cref="After"/>. With ξ the velocity times the step t, Exp(ξ + ε) = Exp(J ε) Exp(ξ) for J = Σ ad(ξ)ᵏ / (k + 1)!,
    /// so a velocity error adds t · Adjoint(pose) · J of itself to the pose's error.
    /// </summary>
    public Matrix Transition(double seconds)
    {
        var (turn, slide) = (Matrix3d.Skew(seconds * Angular), Matrix3d.Skew(seconds * Linear));
        Matrix3d termDiagonal = seconds * Matrix3d.Identity,
            termCorner = default,
            diagonal = default,
            corner = default;
        for (var k = 2; k < 14; k++)
        {
            (diagonal, corner) = (diagonal + termDiagonal, corner + termCorner);
            (termDiagonal, termCorner) = (
                1.0 / k * (termDiagonal * turn),
                1.0 / k * (termDiagonal * slide + termCorner * turn)
            );
        }

        var transition = new Matrix(Size, Size);
        Blocks
            .Adjoint(WorldFromCamera)
            .Times(Blocks.UpperTriangular(diagonal, corner))
            .CopyTo(transition.Block(0, 6, 6, 6));
        for (var i = 0; i < Size; i++)
        {
            transition[i, i] = 1;
        }

        return transition;
    }
}
