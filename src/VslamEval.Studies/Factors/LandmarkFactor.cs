using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.Factors;

/// <summary>
/// The range and the bearing of a landmark in one look of a goal: the term p(z | X, L) in equation 2 of Mu et al.
/// The factor's point is the landmark's (x, y), with an unused third number.
/// </summary>
/// <remarks>
/// With the offset d = l - p from the robot to the landmark and the look's heading θ, the residual is
/// <code>
///     r = ( (|d| - range) / σᵣ,  wrap(atan2(d) - θ - bearing) / σᵦ ).
/// </code>
/// The gradient of |d| by l is d / |d|, and that of atan2(d) is d⊥ / |d|², where d⊥ is d turned left by a quarter.
/// The gradients by p are their negatives, and the bearing's derivative by θ is -1.
/// </remarks>
internal sealed record LandmarkFactor(int Look, double Range, double Bearing, ReadingNoise Noise) : Factor
{
    /// <summary>The gradient of the whitened range by the landmark's position.</summary>
    public static Point2 RangeGradient(Point2 offset, ReadingNoise noise) => 1 / (offset.Length * noise.Range) * offset;

    /// <summary>The gradient of the whitened bearing by the landmark's position.</summary>
    public static Point2 BearingGradient(Point2 offset, ReadingNoise noise) =>
        1 / (offset.Dot(offset) * noise.Bearing) * offset.Left;

    public override Vector3d Residual(GoalPose goal, Vector3d point)
    {
        var offset = new Point2(point.X, point.Y) - goal.Position;
        var rangeError = offset.Length - Range;
        var bearingError = Point2.WrapAngle(offset.Angle - goal.Headings[Look] - Bearing);
        return new Vector3d(rangeError / Noise.Range, bearingError / Noise.Bearing, 0);
    }

    public override Matrix3d Linearise(GoalPose goal, Vector3d point, Span<Vector3d> byGoal)
    {
        var offset = new Point2(point.X, point.Y) - goal.Position;
        var rangeGradient = RangeGradient(offset, Noise);
        var bearingGradient = BearingGradient(offset, Noise);

        byGoal[GoalPose.XParameter] = new Vector3d(-rangeGradient.X, -bearingGradient.X, 0);
        byGoal[GoalPose.YParameter] = new Vector3d(-rangeGradient.Y, -bearingGradient.Y, 0);
        byGoal[GoalPose.HeadingParameter(Look)] = new Vector3d(0, -1 / Noise.Bearing, 0);
        return new Matrix3d(rangeGradient.WithZ(0), bearingGradient.WithZ(0), Vector3d.Zero);
    }
}
