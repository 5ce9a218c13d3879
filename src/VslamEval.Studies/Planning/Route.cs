using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Planning;

/// <summary>A planner's choice of the next goal.</summary>
/// <param name="Waypoints">The path, which starts at the robot and ends at the goal.</param>
/// <param name="Samples">The positions that were weighed as goals, if the planner weighs any.</param>
internal sealed record Route(IReadOnlyList<Point2> Waypoints, IReadOnlyList<GoalSample> Samples);

/// <summary>A position that was weighed as a goal.</summary>
/// <param name="Position">Where it is.</param>
/// <param name="Exploitation">The information in nats that it would give about known landmarks.</param>
/// <param name="Exploration">The information in nats that it is expected to give about new landmarks.</param>
internal readonly record struct GoalSample(Point2 Position, double Exploitation, double Exploration)
{
    /// <summary>The whole information gain, by equation 11 of Mu et al.</summary>
    public double Gain => Exploitation + Exploration;
}
