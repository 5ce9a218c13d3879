using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Factors;

/// <summary>
/// Says that its point, read as the pose (x, y, heading), is where a step from one of the goal's looks leads. Two of
/// these make up the odometry term p(o | X, X′) in equation 2 of Mu et al., as <see cref="FactorGraph"/> explains.
/// </summary>
/// <remarks>
/// For the look's pose (p, θ), the step (s, φ) and the point q, the residual is r = W ((p + R(θ) s, θ + φ) - q).
/// The derivative of R(θ) s by θ is that same vector, turned left by a quarter.
/// </remarks>
/// <param name="Look">The look that the step starts from.</param>
/// <param name="Step">The step, in the frame of that look.</param>
/// <param name="Whitener">The matrix W, for a covariance along the world's axes.</param>
internal sealed record StepFactor(int Look, Pose2 Step, Matrix3d Whitener) : Factor
{
    /// <summary>A matrix W with WᵀW = covariance⁻¹: the inverse of the covariance's lower Cholesky factor.</summary>
    /// <remarks>
    /// The solver has an inverse factor of its own, which rounds differently. This one stays apart from it, because a
    /// change in the last bit of the map can send the frontier planner along another path.
    /// </remarks>
    public static Matrix3d WhitenerOf(Matrix3d covariance)
    {
        var firstColumn = covariance.Row0 / Math.Sqrt(covariance[0, 0]);
        var remainder = covariance - Matrix3d.Outer(firstColumn, firstColumn);
        var secondColumn = remainder.Row1 / Math.Sqrt(remainder[1, 1]);
        var thirdColumn = new Vector3d(0, 0, Math.Sqrt(remainder[2, 2] - secondColumn.Z * secondColumn.Z));
        return Matrix3d.FromColumns(firstColumn, secondColumn, thirdColumn).Inverse();
    }

    public override Vector3d Residual(GoalPose goal, Vector3d point)
    {
        var predicted = goal.PoseOfLook(Look) * Step;
        return Whitener * (predicted.Position.WithZ(predicted.Heading) - point);
    }

    public override Matrix3d Linearise(GoalPose goal, Vector3d point, Span<Vector3d> byGoal)
    {
        var stepInWorld = Step.Position.RotatedBy(goal.PoseOfLook(Look).Forward);
        byGoal[GoalPose.XParameter] = Whitener * Vector3d.UnitX;
        byGoal[GoalPose.YParameter] = Whitener * Vector3d.UnitY;
        byGoal[GoalPose.HeadingParameter(Look)] = Whitener * stepInWorld.Left.WithZ(1);
        return -1 * Whitener;
    }
}
