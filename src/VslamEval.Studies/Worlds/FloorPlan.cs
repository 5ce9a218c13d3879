using VslamEval.Files;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.Worlds;

/// <summary>The ground truth of an exploration.</summary>
/// <param name="Name">What reports call it.</param>
/// <param name="Walls">The walls, of which there is at least one.</param>
/// <param name="Faces">The faces of all walls.</param>
/// <param name="Tags">The landmarks that can be seen from somewhere that the robot can go.</param>
/// <param name="Start">The robot's first pose.</param>
/// <param name="Robot">The robot that explores it.</param>
internal sealed record FloorPlan(
    string Name,
    IReadOnlyList<Wall> Walls,
    SegmentIndex Faces,
    IReadOnlyList<Tag> Tags,
    Pose2 Start,
    RobotModel Robot
)
{
    /// <summary>What was left out when the plan was read.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>The bounding box of the walls.</summary>
    public Box Extent => Box.Around(Faces.Segments.Select(face => face.From));
}
