namespace VslamEval.Studies;

/// <summary>A straight wall about its centre line. It reaches half its thickness beyond each end, so that walls close at their corners.</summary>
internal readonly record struct Wall(Segment Line, double Thickness)
{
    /// <summary>Anticlockwise, so that each face has the open space on its right.</summary>
    public Segment[] Faces
    {
        get
        {
            var along = Thickness / 2 * Line.Along.Normalized();
            Point2[] corners =
            [
                Line.From - along - along.Left,
                Line.To + along - along.Left,
                Line.To + along + along.Left,
                Line.From - along + along.Left,
            ];
            return [.. corners.Select((corner, i) => new Segment(corner, corners[(i + 1) % 4]))];
        }
    }

    public bool Contains(Point2 point) =>
        (Line.Along.Normalized(), point - Line.At(0.5)) is var (along, offset)
        && Math.Abs(along.Cross(offset)) < Thickness / 2
        && Math.Abs(along.Dot(offset)) < (Line.Length + Thickness) / 2;
}

/// <summary>An identifiable landmark on a wall's face.</summary>
internal readonly record struct Tag(long Id, Point2 Position, Point2 Normal)
{
    public bool IsSeenFrom(Point2 place, double range, SegmentIndex faces) =>
        (place - Position) is var sight
        && sight.Dot(sight) <= range * range
        && sight.Dot(Normal) > 0
        && faces.Sees(place, Position + 1e-4 * Normal);
}

/// <summary>The truth of an exploration.</summary>
/// <param name="Name">For reports.</param>
/// <param name="Walls">At least one.</param>
/// <param name="Faces">Of all walls.</param>
/// <param name="Tags">Those that can be seen from where the robot can go.</param>
/// <param name="Start">The robot's first pose.</param>
/// <param name="Robot">What explores it.</param>
internal sealed record FloorPlan(
    string Name,
    IReadOnlyList<Wall> Walls,
    SegmentIndex Faces,
    IReadOnlyList<Tag> Tags,
    Pose2 Start,
    Robot Robot
)
{
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    public Box Extent => Box.Around(Faces.Segments.Select(face => face.From));
}
