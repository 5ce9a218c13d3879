namespace VslamEval.Studies.Plane;

/// <summary>
/// The geometry of square cells that cover a box. Cells are numbered row by row from the box's lowest corner.
/// A position outside the box belongs to the nearest cell.
/// </summary>
internal readonly struct CellGrid(Box box, double side)
{
    public Point2 Origin => box.Low;

    /// <summary>The side of a cell in metres.</summary>
    public double Side => side;

    public int Columns { get; } = (int)(box.Size.X / side) + 1;

    public int Rows { get; } = (int)(box.Size.Y / side) + 1;

    public int Count => Columns * Rows;

    public int ColumnOf(double x) => Math.Clamp((int)((x - box.Low.X) / side), 0, Columns - 1);

    public int RowOf(double y) => Math.Clamp((int)((y - box.Low.Y) / side), 0, Rows - 1);

    public int CellOf(Point2 point) => RowOf(point.Y) * Columns + ColumnOf(point.X);

    public Point2 CentreOf(int cell)
    {
        var column = cell % Columns;
        var row = cell / Columns;
        return box.Low + side * new Point2(column + 0.5, row + 0.5);
    }

    /// <summary>Whether the cell lies in the first or last row or column, and so lacks a neighbour.</summary>
    public bool IsOnBorder(int cell)
    {
        var column = cell % Columns;
        var row = cell / Columns;
        return row == 0 || row == Rows - 1 || column == 0 || column == Columns - 1;
    }

    /// <summary>The cells that a box touches, row by row.</summary>
    public IEnumerable<int> CellsIn(Box region)
    {
        for (var row = RowOf(region.Low.Y); row <= RowOf(region.High.Y); row++)
        {
            for (var column = ColumnOf(region.Low.X); column <= ColumnOf(region.High.X); column++)
            {
                yield return row * Columns + column;
            }
        }
    }
}
