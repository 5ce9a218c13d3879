namespace VslamEval.Studies.Factors;

/// <summary>
/// The odometry of the three turns between a goal's four looks. Row i of its residual is (θᵢ₊₁ - θᵢ - turnᵢ) / σ.
/// It concerns the goal alone, and ignores its point.
/// </summary>
/// <param name="Turns">The three measured turns in radians.</param>
/// <param name="StandardDeviation">The noise σ of each turn.</param>
internal sealed record TurnFactor(Vector3d Turns, double StandardDeviation) : Factor
{
    public override Vector3d Residual(GoalPose goal, Vector3d point)
    {
        var headings = goal.Headings;
        var predicted = new Vector3d(headings[1] - headings[0], headings[2] - headings[1], headings[3] - headings[2]);
        return (predicted - Turns) / StandardDeviation;
    }

    public override Matrix3d Linearise(GoalPose goal, Vector3d point, Span<Vector3d> byGoal)
    {
        var weight = 1 / StandardDeviation;
        byGoal[GoalPose.HeadingParameter(look: 0)] = new Vector3d(-weight, 0, 0);
        byGoal[GoalPose.HeadingParameter(look: 1)] = new Vector3d(weight, -weight, 0);
        byGoal[GoalPose.HeadingParameter(look: 2)] = new Vector3d(0, weight, -weight);
        byGoal[GoalPose.HeadingParameter(look: 3)] = new Vector3d(0, 0, weight);
        return default;
    }
}
