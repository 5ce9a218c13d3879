namespace VslamEval.Studies;

/// <summary>A measurement between a goal and a point of three numbers, as a residual of unit variance.</summary>
internal abstract record Factor
{
    public abstract Vector3d Residual(GoalPose goal, Vector3d point);

    /// <summary>Writes the residual's derivatives by the goal's parameters, which start as zero, and returns that by the point.</summary>
    public abstract Matrix3d Linearise(GoalPose goal, Vector3d point, Span<Vector3d> byGoal);
}

/// <summary>The range and bearing of a landmark (x, y, unused) in one look.</summary>
internal sealed record LandmarkFactor(
    int Look,
    double Range,
    double Bearing,
    double RangeDeviation,
    double BearingDeviation
) : Factor
{
    /// <summary>The derivatives by the landmark's position. Those by the robot's are their negatives.</summary>
    public static (Point2 Range, Point2 Bearing) Rows(Point2 sight, double rangeDeviation, double bearingDeviation) =>
        (1 / (sight.Length * rangeDeviation) * sight, 1 / (sight.Dot(sight) * bearingDeviation) * sight.Left);

    public override Vector3d Residual(GoalPose goal, Vector3d point) =>
        new Point2(point.X, point.Y) - goal.Position is var sight
            ? new(
                (sight.Length - Range) / RangeDeviation,
                Point2.Wrap(sight.Angle - goal.Headings[Look] - Bearing) / BearingDeviation,
                0
            )
            : default;

    public override Matrix3d Linearise(GoalPose goal, Vector3d point, Span<Vector3d> byGoal)
    {
        var (range, bearing) = Rows(new Point2(point.X, point.Y) - goal.Position, RangeDeviation, BearingDeviation);
        (byGoal[0], byGoal[1], byGoal[2 + Look]) = (
            new(-range.X, -bearing.X, 0),
            new(-range.Y, -bearing.Y, 0),
            new(0, -1 / BearingDeviation, 0)
        );
        return new(range.At(0), bearing.At(0), default);
    }
}

/// <summary>The same reading as a place in the look's frame, with one deviation for all directions. It has no angle to wrap and no pole at the robot, so it converges from afar.</summary>
internal sealed record RelaxedFactor(LandmarkFactor Exact) : Factor
{
    private double Weight => 1 / Math.Max(Exact.RangeDeviation, Exact.BearingDeviation * Exact.Range);

    public override Vector3d Residual(GoalPose goal, Vector3d point) =>
        Weight * (point with { Z = 0 } - (goal.Position + Sight(goal)).At(0));

    public override Matrix3d Linearise(GoalPose goal, Vector3d point, Span<Vector3d> byGoal)
    {
        (byGoal[0], byGoal[1], byGoal[2 + Exact.Look]) = (
            -Weight * Vector3d.UnitX,
            -Weight * Vector3d.UnitY,
            -Weight * Sight(goal).Left.At(0)
        );
        return UncertainPose.Diagonal(Weight, Weight, 0);
    }

    private Point2 Sight(GoalPose goal) => Point2.Polar(Exact.Range, goal.Headings[Exact.Look] + Exact.Bearing);
}

/// <summary>The odometry of the three turns between a goal's looks. It has no use for its point.</summary>
internal sealed record TurnFactor(Vector3d Turns, double Deviation) : Factor
{
    public override Vector3d Residual(GoalPose goal, Vector3d point) =>
        goal.Headings is var h ? (new Vector3d(h[1] - h[0], h[2] - h[1], h[3] - h[2]) - Turns) / Deviation : default;

    public override Matrix3d Linearise(GoalPose goal, Vector3d point, Span<Vector3d> byGoal)
    {
        var weight = 1 / Deviation;
        (byGoal[2], byGoal[3], byGoal[4], byGoal[5]) = (
            new(-weight, 0, 0),
            new(weight, -weight, 0),
            new(0, weight, -weight),
            new(0, 0, weight)
        );
        return default;
    }
}

/// <summary>Says that the point (x, y, heading) is the pose that a step from one of the goal's looks leads to.</summary>
internal sealed record StepFactor(int Look, Pose2 Step, Matrix3d Whitener) : Factor
{
    /// <summary>A W with WᵀW = covariance⁻¹, from Cholesky's factor.</summary>
    public static Matrix3d WhitenerOf(Matrix3d covariance)
    {
        var first = covariance.Row0 / Math.Sqrt(covariance[0, 0]);
        var rest = covariance - Matrix3d.Outer(first, first);
        var second = rest.Row1 / Math.Sqrt(rest[1, 1]);
        return Matrix3d.FromColumns(first, second, new(0, 0, Math.Sqrt(rest[2, 2] - second.Z * second.Z))).Inverse();
    }

    public override Vector3d Residual(GoalPose goal, Vector3d point) =>
        goal[Look] * Step is var (position, heading) ? Whitener * (position.At(heading) - point) : default;

    public override Matrix3d Linearise(GoalPose goal, Vector3d point, Span<Vector3d> byGoal)
    {
        (byGoal[0], byGoal[1], byGoal[2 + Look]) = (
            Whitener * Vector3d.UnitX,
            Whitener * Vector3d.UnitY,
            Whitener * Step.Position.Turned(goal[Look].Forward).Left.At(1)
        );
        return -1 * Whitener;
    }
}
