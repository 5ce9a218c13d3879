namespace VslamEval.Studies.Factors;

/// <summary>
/// A measurement that ties a goal to a point of three numbers. Its residual is whitened, so that each row has unit
/// variance and the factor's negative log-likelihood is half the squared length of the residual.
/// </summary>
internal abstract record Factor
{
    /// <summary>The prediction minus the measurement, whitened. An unused row is zero.</summary>
    public abstract Vector3d Residual(GoalPose goal, Vector3d point);

    /// <summary>Computes the residual's Jacobians.</summary>
    /// <param name="goal">The goal's estimate.</param>
    /// <param name="point">The point's estimate.</param>
    /// <param name="byGoal">Receives a column for each of the goal's parameters. It must hold zeros on entry.</param>
    /// <returns>The Jacobian by the point.</returns>
    public abstract Matrix3d Linearise(GoalPose goal, Vector3d point, Span<Vector3d> byGoal);
}
