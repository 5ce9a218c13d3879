namespace VslamEval.Studies.Plane;

/// <summary>
/// A square of a grid that covers the whole floor, counted from the origin. It is a key for sparse tables.
/// </summary>
internal readonly record struct FloorSquare(int Column, int Row)
{
    /// <summary>The square that holds a point, in the grid whose squares have this side.</summary>
    public static FloorSquare Of(Point2 point, double side) =>
        new((int)Math.Floor(point.X / side), (int)Math.Floor(point.Y / side));
}
