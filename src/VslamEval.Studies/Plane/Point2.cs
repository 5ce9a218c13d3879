namespace VslamEval.Studies;

/// <summary>A point or direction on the floor.</summary>
internal readonly record struct Point2(double X, double Y)
{
    public double Length => Math.Sqrt(X * X + Y * Y);

    public double Angle => Math.Atan2(Y, X);

    /// <summary>Turned by a quarter to the left.</summary>
    public Point2 Left => new(-Y, X);

    public static Point2 operator +(Point2 a, Point2 b) => new(a.X + b.X, a.Y + b.Y);

    public static Point2 operator -(Point2 a, Point2 b) => new(a.X - b.X, a.Y - b.Y);

    public static Point2 operator *(double s, Point2 a) => new(s * a.X, s * a.Y);

    public static Point2 Polar(double length, double angle) =>
        Math.SinCos(angle) is var (sine, cosine) ? new(length * cosine, length * sine) : default;

    /// <summary>The same angle from -π to π.</summary>
    public static double Wrap(double angle) => Math.IEEERemainder(angle, Math.Tau);

    public double Dot(Point2 other) => X * other.X + Y * other.Y;

    public double Cross(Point2 other) => X * other.Y - Y * other.X;

    public Point2 Normalized() => 1 / Length * this;

    /// <summary>Turned by the angle of a unit vector.</summary>
    public Point2 Turned(Point2 by) => by.X * this + by.Y * Left;

    public Vector3d At(double height) => new(X, Y, height);

    public override string ToString() => FormattableString.Invariant($"({X:0.##}, {Y:0.##})");
}

/// <summary>A place and a heading from +x. The heading is not wrapped, so that it counts whole turns.</summary>
internal readonly record struct Pose2(Point2 Position, double Heading)
{
    public Point2 Forward => Point2.Polar(1, Heading);

    public static Point2 operator *(Pose2 worldFromRobot, Point2 point) =>
        worldFromRobot.Position + point.Turned(worldFromRobot.Forward);

    public static Pose2 operator *(Pose2 aFromB, Pose2 bFromC) =>
        new(aFromB * bFromC.Position, aFromB.Heading + bFromC.Heading);

    /// <summary>A point of the world in this pose's frame.</summary>
    public Point2 Local(Point2 point) => (point - Position).Turned(Point2.Polar(1, -Heading));
}
