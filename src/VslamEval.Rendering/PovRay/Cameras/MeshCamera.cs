using System.Globalization;
using VslamEval.Cameras;
using VslamEval.Files;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Cameras;

/// <summary>
/// Writes any camera as POV-Ray's <c>mesh_camera</c> of distribution 3. That looks each sample of the image up among a
/// mesh's UV coordinates, and starts a ray at that point of the surface, along the smoothed normal. Antialiasing then
/// works as it does for any camera.
/// </summary>
/// <remarks>
/// Each view is a copy of the <see cref="RayGrid"/>, whose normals are its rays. The rays of a row should all start at
/// one point, but a triangle needs an area, so the vertices lie within a step of a fine <see cref="Lattice"/> from that
/// point. They are written as whole numbers of steps, since POV-Ray holds vertices as floats, which hold those exactly.
/// </remarks>
internal sealed class MeshCamera
{
    /// <summary>Rows are rounded to this fraction of a pixel, so that adding a tile's place is exact.</summary>
    private const int RowFractions = 1 << 24;

    private static readonly Vector3d[] UnitVectors = [Vector3d.UnitX, Vector3d.UnitY, Vector3d.UnitZ];

    private readonly MovingCamera _camera;
    private readonly PovAxes _axes;
    private readonly Pixel _lookupOffset;

    /// <summary>The lattice that holds the whole path, or null if that is too long for one.</summary>
    private readonly Lattice? _latticeOfPath;

    /// <param name="camera">The camera with its whole path, so that no view's rays depend on those beside it.</param>
    /// <param name="axes">The scene's axes.</param>
    /// <param name="lookupOffset">What <see cref="MeshCameraProbe"/> has found.</param>
    /// <param name="tolerance">How many pixels a ray may stray between the grid's nodes.</param>
    public MeshCamera(MovingCamera camera, PovAxes axes, Pixel lookupOffset, double tolerance)
    {
        _camera = camera;
        _axes = axes;
        _lookupOffset = lookupOffset;
        Grid = new RayGrid(camera, tolerance);
        _latticeOfPath = Lattice.TryAroundPath(camera);
    }

    public RayGrid Grid { get; }

    /// <summary>Whether a view is near enough to the first of a mesh to lie on its lattice.</summary>
    public bool CanShareMesh(View first, View other) =>
        _latticeOfPath is not null || (PositionOf(other) - PositionOf(first)).Length <= Lattice.MaxReach;

    /// <summary>Writes the camera for views whose tiles stand below each other in an image of this height.</summary>
    public void Write(TextWriter writer, IReadOnlyList<View> views, int imageHeight)
    {
        var lattice = _latticeOfPath ?? Lattice.Near(PositionOf(views[0]));
        var vertices = views.SelectMany((view, tileIndex) => VerticesOf(view, tileIndex, lattice)).ToList();
        var cellsOfOneView = Grid.CoveredCells().ToList();
        var cells = Enumerable
            .Range(0, views.Count)
            .SelectMany(tileIndex => cellsOfOneView.Select(topLeft => tileIndex * Grid.NodeCount + topLeft))
            .ToList();

        writer.Write("#declare VSLAMEVAL_Mesh = mesh2 {\n");
        WriteList(writer, "vertex_vectors", vertices.Count, vertices.Select(PositionText));
        WriteList(writer, "normal_vectors", vertices.Count, vertices.Select(NormalText));
        WriteList(writer, "uv_vectors", vertices.Count, vertices.Select(vertex => UvText(vertex, imageHeight)));
        WriteList(writer, "face_indices", 2 * cells.Count, cells.Select(TrianglesText));

        var scale = Number.Format(lattice.Step / _axes.MetresPerUnit);
        writer.Write($"hierarchy off scale {scale} translate {PovSource.Vector(_axes.Point(lattice.Centre))} }}\n");
        writer.Write("camera { mesh_camera { 1 3 mesh { VSLAMEVAL_Mesh } smooth } location 0 direction z }\n");
    }

    private static void WriteList(TextWriter writer, string keyword, int count, IEnumerable<string> items) =>
        writer.Write($"{keyword} {{ {count},\n{string.Join(",\n", items)} }}\n");

    private static string PositionText(Vertex vertex)
    {
        var (x, y, z) = PovAxes.Swap(vertex.LatticePoint);
        return string.Create(CultureInfo.InvariantCulture, $"<{x},{y},{z}>");
    }

    private static string NormalText(Vertex vertex)
    {
        var (x, y, z) = PovAxes.Swap(vertex.RayDirection);
        return string.Create(CultureInfo.InvariantCulture, $"<{x:F9},{y:F9},{z:F9}>");
    }

    /// <summary>UV coordinates run from 0 to 1 between the edges of the whole image, and V runs upwards.</summary>
    private string UvText(Vertex vertex, int imageHeight)
    {
        var tile = Grid.Tile;
        var roundedRow = Math.Round(vertex.Pixel.V * RowFractions) / RowFractions;
        var fromLeft = vertex.Pixel.U + tile.Left + 0.5 + _lookupOffset.U;
        var fromTop = roundedRow + tile.Top + vertex.TileIndex * tile.Height + 0.5 + _lookupOffset.V;
        return string.Create(CultureInfo.InvariantCulture, $"<{fromLeft / tile.Width},{1 - fromTop / imageHeight}>");
    }

    /// <summary>The two triangles of the cell with this vertex at its top left.</summary>
    private string TrianglesText(int topLeft)
    {
        var topRight = topLeft + 1;
        var bottomLeft = topLeft + Grid.Columns.Count;
        var bottomRight = bottomLeft + 1;
        return $"<{topLeft},{topRight},{bottomLeft}>,<{topRight},{bottomRight},{bottomLeft}>";
    }

    /// <summary>A vertex for each node of the grid, row by row. Each row has the pose of its own time.</summary>
    private IEnumerable<Vertex> VerticesOf(View view, int tileIndex, Lattice lattice)
    {
        var lens = _camera.Camera;
        var rowPoses = Grid.Rows.Select(v => _camera.WorldFromCamera(view.Time, v, view.CameraIndex)).ToArray();

        // To give the triangles an area, columns alternate by a step along the axis in which the camera moves least.
        // Rows that the camera's own motion does not part are parted by a step along the next axis.
        var motion = rowPoses[^1].Translation - rowPoses[0].Translation;
        var stillestAxis = Enumerable.Range(0, 3).MinBy(axis => Math.Abs(motion[axis]));
        var columnStep = UnitVectors[stillestAxis];
        var rowStep = UnitVectors[(stillestAxis + 1) % 3];

        // A single cell is moved to where the view's rays are again equally long at its corners.
        var shift = Grid.IsSingleCell ? view.Shear(lens) : Vector3d.Zero;

        Vector3d? previousRowPoint = null;
        for (var row = 0; row < Grid.Rows.Count; row++)
        {
            var rowPoint = lattice.NearestPoint(rowPoses[row] * view.Pupil);
            if (previousRowPoint is { } previous && (rowPoint - previous).Cross(columnStep) == Vector3d.Zero)
            {
                rowPoint += rowStep;
            }

            previousRowPoint = rowPoint;
            for (var column = 0; column < Grid.Columns.Count; column++)
            {
                // A node without a ray belongs to no triangle, so any direction will do for it.
                var rayInCamera = (Grid.RayAt(row, column) ?? Vector3d.UnitZ) + shift;
                var ray = view.RayFromPupil(rowPoses[row], lens, rayInCamera);
                var pixel = new Pixel(Grid.Columns[column] + lens.Fx * shift.X, Grid.Rows[row] + lens.Fy * shift.Y);
                yield return new Vertex(rowPoint + column % 2 * columnStep, ray.Direction, pixel, tileIndex);
            }
        }
    }

    private Vector3d PositionOf(View view) => _camera.Trajectory.At(view.Time).Translation;

    /// <summary>A vertex of the mesh, in our axes.</summary>
    /// <param name="LatticePoint">Where its ray starts, in steps from the centre of the lattice.</param>
    /// <param name="RayDirection">Where its ray points.</param>
    /// <param name="Pixel">Its place in its view.</param>
    /// <param name="TileIndex">Which tile of the image its view has.</param>
    private readonly record struct Vertex(Vector3d LatticePoint, Vector3d RayDirection, Pixel Pixel, int TileIndex);
}
