using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Factors;

/// <summary>
/// A landmark's reading, taken as a Cartesian position in the frame of its look. Unlike range and bearing, that has no
/// angle to wrap and no pole at the robot, so it converges from much further off.
/// </summary>
/// <remarks>
/// With the measured offset m = range · (cos(θ + bearing), sin(θ + bearing)), the residual is r = (l - p - m) / σ.
/// One σ serves for all directions: the larger of the reading's standard deviations along and across its ray.
/// The derivative of m by θ is m⊥, which is m turned left by a quarter.
/// </remarks>
/// <param name="Exact">The factor that this one stands in for.</param>
internal sealed record RelaxedLandmarkFactor(LandmarkFactor Exact) : Factor
{
    private double Weight => 1 / Math.Max(Exact.Noise.Range, Exact.Noise.Bearing * Exact.Range);

    public override Vector3d Residual(GoalPose goal, Vector3d point)
    {
        var landmark = point with { Z = 0 };
        var measuredLandmark = goal.Position + MeasuredOffset(goal);
        return Weight * (landmark - measuredLandmark.WithZ(0));
    }

    public override Matrix3d Linearise(GoalPose goal, Vector3d point, Span<Vector3d> byGoal)
    {
        var weight = Weight;
        byGoal[GoalPose.XParameter] = -weight * Vector3d.UnitX;
        byGoal[GoalPose.YParameter] = -weight * Vector3d.UnitY;
        byGoal[GoalPose.HeadingParameter(Exact.Look)] = -weight * MeasuredOffset(goal).Left.WithZ(0);
        return UncertainPose.Diagonal(weight, weight, 0);
    }

    private Point2 MeasuredOffset(GoalPose goal) =>
        Point2.Polar(Exact.Range, goal.Headings[Exact.Look] + Exact.Bearing);
}
