namespace VslamEval.Studies.Plane;

/// <summary>A rectangle whose sides run along the axes, given by its lowest and its highest corner.</summary>
internal readonly record struct Box(Point2 Low, Point2 High)
{
    public Point2 Size => High - Low;

    /// <summary>The bounding box of some points, of which there must be at least one.</summary>
    public static Box Around(IEnumerable<Point2> points)
    {
        var low = new Point2(double.PositiveInfinity, double.PositiveInfinity);
        var high = new Point2(double.NegativeInfinity, double.NegativeInfinity);
        foreach (var point in points)
        {
            low = new Point2(Math.Min(low.X, point.X), Math.Min(low.Y, point.Y));
            high = new Point2(Math.Max(high.X, point.X), Math.Max(high.Y, point.Y));
        }

        return new Box(low, high);
    }

    /// <summary>The square that reaches a given distance from its centre along each axis.</summary>
    public static Box Square(Point2 centre, double halfSide) => new Box(centre, centre).Grown(halfSide);

    /// <summary>This box with a margin on each of its four sides.</summary>
    public Box Grown(double margin) => new(Low - new Point2(margin, margin), High + new Point2(margin, margin));

    public bool Contains(Box other) =>
        Low.X <= other.Low.X && Low.Y <= other.Low.Y && High.X >= other.High.X && High.Y >= other.High.Y;
}
