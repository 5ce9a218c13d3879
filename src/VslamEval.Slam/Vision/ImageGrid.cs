namespace VslamEval.Slam.Vision;

/// <summary>Nearly square cells, numbered by rows, by which features are spread over the image.</summary>
internal sealed class ImageGrid
{
    private readonly Camera _camera;
    private readonly int _columns;
    private readonly int _rows;

    /// <summary>A grid with at least this many cells.</summary>
    public ImageGrid(Camera camera, int cells)
    {
        var rowsOfSquareCells = Math.Sqrt((double)cells * camera.Height / camera.Width);
        _camera = camera;
        _rows = Math.Max(1, (int)Math.Round(rowsOfSquareCells));
        _columns = (cells + _rows - 1) / _rows;
    }

    public int Count => _columns * _rows;

    /// <summary>The pixels of a cell.</summary>
    public Window this[int cell]
    {
        get
        {
            var (row, column) = Math.DivRem(cell, _columns);
            return new Window(
                Left: column * _camera.Width / _columns,
                Top: row * _camera.Height / _rows,
                Right: (column + 1) * _camera.Width / _columns - 1,
                Bottom: (row + 1) * _camera.Height / _rows - 1
            );
        }
    }

    /// <summary>The cell that holds a pixel, or the nearest one for a pixel outside the image.</summary>
    public int CellOf(Pixel pixel)
    {
        var row = Math.Clamp((int)((pixel.V + 0.5) * _rows / _camera.Height), 0, _rows - 1);
        var column = Math.Clamp((int)((pixel.U + 0.5) * _columns / _camera.Width), 0, _columns - 1);
        return row * _columns + column;
    }

    /// <summary>
    /// The first item of each cell, then the second of each, and so on. Otherwise they keep their order.
    /// </summary>
    public IEnumerable<T> Spread<T>(IReadOnlyList<T> items, Func<T, Pixel> pixelOf)
    {
        var itemsInCell = new int[Count];
        var rankInCell = new int[items.Count];
        for (var i = 0; i < items.Count; i++)
        {
            var cell = CellOf(pixelOf(items[i]));
            rankInCell[i] = itemsInCell[cell];
            itemsInCell[cell]++;
        }

        return Enumerable.Range(0, items.Count).OrderBy(i => rankInCell[i]).Select(i => items[i]);
    }
}
