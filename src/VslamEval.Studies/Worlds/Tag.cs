using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Worlds;

/// <summary>A true landmark: a marker on a wall's face, which the robot can identify.</summary>
/// <param name="Id">The number that each reading of it carries.</param>
/// <param name="Position">Its position on the face.</param>
/// <param name="Normal">The unit normal of the face, which points away from the wall.</param>
internal readonly record struct Tag(long Id, Point2 Position, Point2 Normal)
{
    // A ray to the tag ends this many metres before it, so that the tag's own face does not hide it.
    private const double RayStandOff = 1e-4;

    // The point this many metres before the tag tells whether another wall covers its face.
    private const double CoverProbe = 0.01;

    /// <summary>Whether the tag is in range of a viewpoint, faces it, and is hidden by no wall.</summary>
    public bool IsVisibleFrom(Point2 viewpoint, double range, SegmentIndex faces)
    {
        var toViewpoint = viewpoint - Position;
        return toViewpoint.Dot(toViewpoint) <= range * range
            && toViewpoint.Dot(Normal) > 0
            && faces.IsClear(viewpoint, Position + RayStandOff * Normal);
    }

    /// <summary>Whether the tag is buried in a wall, as happens where walls meet or overlap.</summary>
    public bool IsBuriedIn(List<Wall> walls)
    {
        var probe = Position + CoverProbe * Normal;
        return walls.Exists(wall => wall.Contains(probe));
    }
}
