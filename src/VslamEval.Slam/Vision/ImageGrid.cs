namespace VslamEval.Slam;

/// <summary>Nearly square cells, by which features are spread over the image.</summary>
internal sealed class ImageGrid
{
    private readonly Camera _camera;
    private readonly int _columns;
    private readonly int _rows;

    public ImageGrid(Camera camera, int cells)
    {
        _camera = camera;
        _rows = Math.Max(1, (int)Math.Round(Math.Sqrt((double)cells * camera.Height / camera.Width)));
        _columns = (cells + _rows - 1) / _rows;
    }

    public int Count => _columns * _rows;

    public Window this[int cell] =>
        Math.DivRem(cell, _columns) is var (row, column)
            ? new(
                column * _camera.Width / _columns,
                row * _camera.Height / _rows,
                (column + 1) * _camera.Width / _columns - 1,
                (row + 1) * _camera.Height / _rows - 1
            )
            : default;

    public int CellOf(Pixel pixel) =>
        Math.Clamp((int)((pixel.V + 0.5) * _rows / _camera.Height), 0, _rows - 1) * _columns
        + Math.Clamp((int)((pixel.U + 0.5) * _columns / _camera.Width), 0, _columns - 1);

    /// <summary>The first item of each cell, then the second of each, and so on; otherwise in their order.</summary>
    public IEnumerable<T> Spread<T>(IEnumerable<T> items, Func<T, Pixel> pixelOf)
    {
        var taken = new int[Count];
        return items
            .Select(item => (Item: item, Rank: taken[CellOf(pixelOf(item))]++))
            .OrderBy(entry => entry.Rank)
            .Select(entry => entry.Item);
    }
}
