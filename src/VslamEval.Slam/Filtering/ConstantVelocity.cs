using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Filtering;

/// <summary>
/// A camera that keeps its velocities, taken in its own frame, but for random accelerations. Its error has the blocks
/// of <see cref="CameraLayout"/>.
/// </summary>
/// <remarks>
/// Over a step t, the pose T becomes T Exp(ξ), where ξ is t times the velocities. For a small ε,
/// Exp(ξ + ε) = Exp(J ε) Exp(ξ), with the left Jacobian J = Σ ad(ξ)ᵏ / (k + 1)! of SE(3). An error of the velocities
/// therefore adds t · Adjoint(T) · J times itself to the pose's error. The pose's own error is taken in the world
/// frame, so it carries over unchanged, and the transition matrix is F = [I  t·Adjoint(T)·J; 0  I].
/// </remarks>
internal readonly record struct ConstantVelocity(Pose WorldFromCamera, Vector3d Linear, Vector3d Angular)
{
    private const int LeftJacobianTerms = 12;

    /// <summary>Takes the pose's error to the camera's own frame, in which logs hold its covariance.</summary>
    public SparseJacobian LoggedPoseJacobian =>
        new(StateBlock.IndicesOf(CameraLayout.Pose.Whole), MatrixBlocks.Adjoint(WorldFromCamera.Inverse()));

    /// <summary>The camera after a step of time.</summary>
    public ConstantVelocity After(double step)
    {
        var earlierFromLater = Pose.Exp(step * Linear, step * Angular);
        return this with { WorldFromCamera = WorldFromCamera * earlierFromLater };
    }

    /// <summary>Applies the camera's blocks of an error of the whole state.</summary>
    public ConstantVelocity Corrected(ReadOnlySpan<double> error)
    {
        return new ConstantVelocity(
            CameraLayout.Pose.Corrected(WorldFromCamera, error),
            Linear + CameraLayout.LinearVelocity.ReadFrom(error),
            Angular + CameraLayout.AngularVelocity.ReadFrom(error)
        );
    }

    /// <summary>Writes the error by which <paramref name="estimate"/> must be corrected to become this.</summary>
    public void WriteOffsetFrom(ConstantVelocity estimate, Span<double> error)
    {
        var (translation, rotation) = (WorldFromCamera * estimate.WorldFromCamera.Inverse()).Log();
        CameraLayout.Pose.Translation.WriteTo(error, translation);
        CameraLayout.Pose.Rotation.WriteTo(error, rotation);
        CameraLayout.LinearVelocity.WriteTo(error, Linear - estimate.Linear);
        CameraLayout.AngularVelocity.WriteTo(error, Angular - estimate.Angular);
    }

    /// <summary>F, the Jacobian of <see cref="After"/>.</summary>
    public Matrix Transition(double step)
    {
        var pose = CameraLayout.Pose.Whole;
        var velocities = CameraLayout.Velocities;
        var poseByVelocities = MatrixBlocks.Adjoint(WorldFromCamera).Times(StepTimesLeftJacobian(step));

        var transition = Matrix.Identity(CameraLayout.Whole.Size);
        poseByVelocities.CopyTo(transition.Block(pose.Start, velocities.Start, pose.Size, velocities.Size));
        return transition;
    }

    /// <summary>Sums the series of t J. Like ad(ξ), each term has the shape [A B; 0 A], so A and B suffice.</summary>
    private Matrix StepTimesLeftJacobian(double step)
    {
        var angularSkew = Matrix3d.Skew(step * Angular);
        var linearSkew = Matrix3d.Skew(step * Linear);
        var termDiagonal = step * Matrix3d.Identity;
        Matrix3d termCorner = default;
        Matrix3d sumDiagonal = default;
        Matrix3d sumCorner = default;
        for (var k = 1; k <= LeftJacobianTerms; k++)
        {
            sumDiagonal += termDiagonal;
            sumCorner += termCorner;

            // Term k is the one before it times ad(ξ) / (k + 1).
            var factor = 1.0 / (k + 1);
            termCorner = factor * (termDiagonal * linearSkew + termCorner * angularSkew);
            termDiagonal = factor * (termDiagonal * angularSkew);
        }

        return MatrixBlocks.UpperTriangular(sumDiagonal, sumCorner);
    }
}
