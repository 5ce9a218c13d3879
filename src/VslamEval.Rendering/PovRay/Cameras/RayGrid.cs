using VslamEval.Cameras;
using VslamEval.Rendering.PovRay.Running;

namespace VslamEval.Rendering.PovRay.Cameras;

/// <summary>
/// A grid over a camera's image, with the lens's ray at each node. It is the same for all views. A lens or a rolling
/// shutter needs a fine grid, and a plain pinhole mostly needs only a single cell.
/// </summary>
internal sealed class RayGrid
{
    // The grid starts this many pixels before the first pixel's centre. These are odd fractions, since a sample that
    // falls right on an edge can miss the triangles on both sides.
    private const double RimU = 0.6372;
    private const double RimV = 0.5731;

    /// <summary>This makes a single cell a little lopsided, so that its diagonal misses the principal point.</summary>
    private const double Lopsidedness = 1e-7;

    /// <summary>The pixels that a tile leaves free around the grid.</summary>
    private const double Padding = 2;

    /// <summary>POV-Ray renders an image in square blocks of this side.</summary>
    private const int BlockSize = 32;

    private readonly double[] _columns;
    private readonly double[] _rows;

    /// <summary>The rays of the nodes, row by row. One is null where the lens has none.</summary>
    private readonly Vector3d?[] _rays;

    /// <param name="camera">The camera with its whole path.</param>
    /// <param name="tolerance">How many pixels a ray may stray between the nodes.</param>
    public RayGrid(MovingCamera camera, double tolerance)
    {
        var lens = camera.Camera;

        // POV-Ray scales all normals to length 1, which bends a pinhole's rays between them unless they were equally
        // long. At the corners of a rectangle about the principal point they are. A view from a point of the aperture
        // moves that rectangle, so it is made larger by the most that it can move.
        var maxShift = lens.Aperture > 0 ? lens.Aperture * Math.Max(lens.Fx, lens.Fy) / lens.FocusDistance : 0;
        var halfWidth = Math.Max(lens.Cx, lens.Width - 1 - lens.Cx) + RimU + maxShift;
        var halfHeight = Math.Max(lens.Cy, lens.Height - 1 - lens.Cy) + RimV + maxShift;
        var isUnderTwiceTheImage = halfWidth * halfHeight < lens.Width * lens.Height / 2.0;

        IsSingleCell = IsPlainPinhole(lens) && isUnderTwiceTheImage;
        if (IsSingleCell)
        {
            _columns = [lens.Cx - halfWidth, lens.Cx + halfWidth + Lopsidedness];
            _rows = [lens.Cy - halfHeight, lens.Cy + halfHeight];
            Tile = TileAround(_columns, _rows, Padding + maxShift);
        }
        else
        {
            var cellWidth = GridSpacing.CellWidth(lens, tolerance);
            var cellHeight = GridSpacing.CellHeight(camera, cellWidth, tolerance);
            _columns = EvenNodes(lens.Width, cellWidth, RimU);
            _rows = EvenNodes(lens.Height, cellHeight, RimV);
            Tile = TileAround(_columns, _rows, Padding);
        }

        _rays = _rows.SelectMany(v => _columns.Select(u => lens.RayOf(new Pixel(u, v)))).ToArray();
    }

    /// <summary>Whether the grid is one rectangle about the principal point.</summary>
    public bool IsSingleCell { get; }

    /// <summary>The u of each column of nodes.</summary>
    public IReadOnlyList<double> Columns => _columns;

    /// <summary>The v of each row of nodes.</summary>
    public IReadOnlyList<double> Rows => _rows;

    /// <summary>The part of POV-Ray's image that a view needs, for the whole grid to fit in.</summary>
    public Tile Tile { get; }

    public int NodeCount => _rays.Length;

    public int TriangleCount => 2 * (_columns.Length - 1) * (_rows.Length - 1);

    /// <summary>Whether a camera has neither distortion nor a rolling shutter.</summary>
    public static bool IsPlainPinhole(Camera camera) => camera is { Distortion: null, Readout: 0 };

    /// <summary>The ray of a node in the camera's frame, with z = 1, or null where the lens has none.</summary>
    public Vector3d? RayAt(int row, int column) => _rays[NodeAt(row, column)];

    /// <summary>Whether a pixel gets a ray. Where a lens's rays end, the whole cell is left out.</summary>
    public bool Covers(Pixel pixel)
    {
        var row = Array.FindLastIndex(_rows, v => v <= pixel.V);
        var column = Array.FindLastIndex(_columns, u => u <= pixel.U);
        return HasAllRays(row, column);
    }

    /// <summary>The index of the top left node of each cell that has a ray at all four corners.</summary>
    public IEnumerable<int> CoveredCells()
    {
        for (var row = 0; row < _rows.Length - 1; row++)
        {
            for (var column = 0; column < _columns.Length - 1; column++)
            {
                if (HasAllRays(row, column))
                {
                    yield return NodeAt(row, column);
                }
            }
        }
    }

    /// <summary>
    /// Positions at equal distances, from a rim before the first pixel's centre to a rim and a tenth of a pixel after
    /// the last one's.
    /// </summary>
    private static double[] EvenNodes(int pixels, double cellSize, double rim)
    {
        var cells = Math.Ceiling(pixels / cellSize);
        var span = pixels - 0.9 + 2 * rim;
        return Enumerable.Range(0, (int)cells + 1).Select(node => node * span / cells - rim).ToArray();
    }

    private static Tile TileAround(double[] columns, double[] rows, double padding)
    {
        var left = (int)Math.Ceiling(padding - columns[0]);
        var top = (int)Math.Ceiling(padding - rows[0]);
        var lastColumn = left + (int)(columns[^1] + padding);
        var lastRow = top + (int)(rows[^1] + padding);

        // A tile is whole blocks high, so that the pixels of every tile are traced in the same order.
        var blocks = (lastRow + BlockSize) / BlockSize;
        return new Tile(left, top, Width: lastColumn + 1, Height: blocks * BlockSize);
    }

    private int NodeAt(int row, int column) => row * _columns.Length + column;

    private bool HasAllRays(int row, int column) =>
        RayAt(row, column) is not null
        && RayAt(row, column + 1) is not null
        && RayAt(row + 1, column) is not null
        && RayAt(row + 1, column + 1) is not null;
}
