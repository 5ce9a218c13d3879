namespace VslamEval.Studies.Plane;

/// <summary>A pose on the floor, as the transform world-from-robot.</summary>
/// <param name="Position">The robot's centre.</param>
/// <param name="Heading">Radians anticlockwise from +x. It is not wrapped, so that it counts whole turns.</param>
internal readonly record struct Pose2(Point2 Position, double Heading)
{
    /// <summary>The unit vector along the heading.</summary>
    public Point2 Forward => Point2.Polar(1, Heading);

    public static Point2 operator *(Pose2 worldFromRobot, Point2 pointInRobot) =>
        worldFromRobot.Position + pointInRobot.RotatedBy(worldFromRobot.Forward);

    public static Pose2 operator *(Pose2 aFromB, Pose2 bFromC) =>
        new(aFromB * bFromC.Position, aFromB.Heading + bFromC.Heading);

    /// <summary>Expresses a point of the world in this pose's frame.</summary>
    public Point2 ToLocal(Point2 pointInWorld) => (pointInWorld - Position).RotatedBy(Point2.Polar(1, -Heading));
}
