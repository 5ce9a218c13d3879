namespace VslamEval.Studies;

/// <summary>A rectangle along the axes.</summary>
internal readonly record struct Box(Point2 Low, Point2 High)
{
    public Point2 Size => High - Low;

    /// <summary>There must be a point.</summary>
    public static Box Around(IEnumerable<Point2> points) =>
        points
            .Select(point => new Box(point, point))
            .Aggregate(
                (a, b) =>
                    new(
                        new(Math.Min(a.Low.X, b.Low.X), Math.Min(a.Low.Y, b.Low.Y)),
                        new(Math.Max(a.High.X, b.High.X), Math.Max(a.High.Y, b.High.Y))
                    )
            );

    public Box Grown(double by) => new(Low - new Point2(by, by), High + new Point2(by, by));
}

/// <summary>Square cells over a box, numbered by rows.</summary>
internal readonly struct Cells(Box box, double side)
{
    public Point2 Origin => box.Low;

    public double Side => side;

    public int Columns { get; } = (int)(box.Size.X / side) + 1;

    public int Rows { get; } = (int)(box.Size.Y / side) + 1;

    public int Count => Columns * Rows;

    /// <summary>Of a place beyond the box, the nearest.</summary>
    public int ColumnOf(double x) => Math.Clamp((int)((x - box.Low.X) / side), 0, Columns - 1);

    /// <inheritdoc cref="ColumnOf"/>
    public int RowOf(double y) => Math.Clamp((int)((y - box.Low.Y) / side), 0, Rows - 1);

    /// <inheritdoc cref="ColumnOf"/>
    public int Of(Point2 point) => RowOf(point.Y) * Columns + ColumnOf(point.X);

    public Point2 Centre(int cell) => box.Low + side * new Point2(cell % Columns + 0.5, cell / Columns + 0.5);

    public bool IsOnRim(int cell) => cell < Columns || cell >= Count - Columns || (cell + 1) % Columns < 2;

    /// <summary>Those that a box touches.</summary>
    public IEnumerable<int> In(Box part)
    {
        for (var row = RowOf(part.Low.Y); row <= RowOf(part.High.Y); row++)
        {
            for (var column = ColumnOf(part.Low.X); column <= ColumnOf(part.High.X); column++)
            {
                yield return row * Columns + column;
            }
        }
    }
}
