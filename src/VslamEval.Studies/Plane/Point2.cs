namespace VslamEval.Studies.Plane;

/// <summary>A point or a direction on the floor, in metres.</summary>
internal readonly record struct Point2(double X, double Y)
{
    public double Length => Math.Sqrt(X * X + Y * Y);

    /// <summary>The direction in radians, anticlockwise from +x.</summary>
    public double Angle => Math.Atan2(Y, X);

    /// <summary>This vector, rotated by a quarter turn to the left.</summary>
    public Point2 Left => new(-Y, X);

    public static Point2 operator +(Point2 a, Point2 b) => new(a.X + b.X, a.Y + b.Y);

    public static Point2 operator -(Point2 a, Point2 b) => new(a.X - b.X, a.Y - b.Y);

    public static Point2 operator *(double factor, Point2 a) => new(factor * a.X, factor * a.Y);

    public static Point2 Polar(double length, double angle)
    {
        var (sine, cosine) = Math.SinCos(angle);
        return new Point2(length * cosine, length * sine);
    }

    /// <summary>The equivalent angle between -π and π.</summary>
    public static double WrapAngle(double angle) => Math.IEEERemainder(angle, Math.Tau);

    public double Dot(Point2 other) => X * other.X + Y * other.Y;

    /// <summary>
    /// The z of the cross product. It is positive if the other vector points to the left of this one.
    /// </summary>
    public double Cross(Point2 other) => X * other.Y - Y * other.X;

    public Point2 Normalized() => 1 / Length * this;

    /// <summary>This vector, rotated by the angle of a unit vector.</summary>
    public Point2 RotatedBy(Point2 unitVector) => unitVector.X * this + unitVector.Y * Left;

    /// <summary>This point with a third coordinate, which is a height or a heading.</summary>
    public Vector3d WithZ(double z) => new(X, Y, z);

    /// <summary>The point as messages show it, to the centimetre.</summary>
    public override string ToString() => FormattableString.Invariant($"({X:0.##}, {Y:0.##})");
}
