using System.Globalization;

namespace VslamEval.Rendering;

/// <summary>
/// Any camera as POV-Ray's <c>mesh_camera</c> of distribution 3, which looks a sample up among a mesh's UV coordinates, and starts its ray at
/// that point of the surface along the smoothed normal. Antialiasing then works as ever. Each view is a grid whose normals are its rays, and whose
/// vertices all lie within a step of a fine lattice from its eye. Vertices are floats, which hold that lattice exactly.
/// </summary>
internal sealed class CameraMesh
{
    // The grid starts at odd fractions of a pixel, since a sample right on an edge can miss the triangles on both sides.
    private const double RimU = 0.6372;
    private const double RimV = 0.5731;

    private readonly MovingCamera _camera;
    private readonly PovAxes _axes;
    private readonly Pixel _offset;
    private readonly Vector3d _centre;
    private readonly double _step;
    private readonly double[] _columns;
    private readonly double[] _rows;
    private readonly Vector3d?[] _rays;

    /// <param name="camera">With its whole path, so that a view's rays do not depend on the views beside it.</param>
    /// <param name="axes">The scene's.</param>
    /// <param name="offset">What <see cref="MeshProbe"/> has found.</param>
    /// <param name="tolerance">How many pixels a ray may stray between the grid's nodes.</param>
    public CameraMesh(MovingCamera camera, PovAxes axes, Pixel offset, double tolerance)
    {
        (_camera, _axes, _offset) = (camera, axes, offset);
        var (lens, places) = (
            camera.Camera,
            camera.Path.Keyframes.Select(keyframe => keyframe.WorldFromCamera.Translation).ToList()
        );
        _centre = places.Aggregate((a, b) => a + b) / places.Count;
        _step = (places.Max(place => (place - _centre).Length) + lens.Baseline + lens.Aperture + 0.1) / (1 << 22);

        // POV-Ray gives all normals length 1, which bends a pinhole's rays between them unless they were equally long. About the principal point they are.
        var shear = lens.Aperture > 0 ? lens.Aperture * Math.Max(lens.Fx, lens.Fy) / lens.FocusDistance : 0;
        var (halfWidth, halfHeight) = (
            Math.Max(lens.Cx, lens.Width - 1 - lens.Cx) + RimU + shear,
            Math.Max(lens.Cy, lens.Height - 1 - lens.Cy) + RimV + shear
        );
        IsRectangle =
            lens is { Distortion: null, Readout: 0 } && halfWidth * halfHeight < lens.Width * lens.Height / 2.0;
        var cell = IsRectangle
            ? 0
            : ((double[])[16, 12, 8, 6, 4, 3]).FirstOrDefault(size => Stray(lens, size) < tolerance, 2);
        var rowCell = IsRectangle
            ? 0
            : ((double[])[16, 12, 8, 6, 4, 3, 2]).FirstOrDefault(
                size => size <= cell && Swerve(camera, size) < tolerance,
                1
            );
        static double[] Nodes(int pixels, double cell, double rim) =>
            Math.Ceiling(pixels / cell) is var cells
                ? [.. Enumerable.Range(0, (int)cells + 1).Select(i => i * (pixels - 0.9 + 2 * rim) / cells - rim)]
                : [];
        (_columns, _rows) = IsRectangle
            ? ([lens.Cx - halfWidth, lens.Cx + halfWidth + 1e-7], [lens.Cy - halfHeight, lens.Cy + halfHeight])
            : (Nodes(lens.Width, cell, RimU), Nodes(lens.Height, rowCell, RimV));
        _rays = [.. _rows.SelectMany(v => _columns.Select(u => lens.RayOf(new(u, v))))];
        var pad = 2 + (IsRectangle ? shear : 0);
        var (left, top) = ((int)Math.Ceiling(pad - _columns[0]), (int)Math.Ceiling(pad - _rows[0]));

        // Whole blocks of POV-Ray's, so that every tile's pixels are traced in the same order.
        Tile = new(left, top, left + (int)(_columns[^1] + pad) + 1, (top + (int)(_rows[^1] + pad) + 32) / 32 * 32);
    }

    public Tile Tile { get; }

    public int Triangles => 2 * (_columns.Length - 1) * (_rows.Length - 1);

    private bool IsRectangle { get; }

    /// <summary>Whether a pixel gets a ray. Where a lens's rays end, the whole cell is left out.</summary>
    public bool Covers(Pixel pixel) =>
        HasCell(
            Array.FindLastIndex(_rows, v => v <= pixel.V) * _columns.Length
                + Array.FindLastIndex(_columns, u => u <= pixel.U)
        );

    /// <summary>The camera statement for views that stand below each other in an image of this height. Rows are rounded to what adds up exactly.</summary>
    public void Write(TextWriter writer, IReadOnlyList<View> views, int height)
    {
        var nodes = views.SelectMany(Nodes).ToList();
        var faces = Enumerable
            .Range(0, nodes.Count)
            .Where(at =>
                at % _rays.Length is var i
                && (i + 1) % _columns.Length != 0
                && i + _columns.Length < _rays.Length
                && HasCell(i)
            )
            .ToList();
        void List<T>(string name, int count, IEnumerable<T> items, Func<T, string> text) =>
            writer.Write($"{name} {{ {count},\n{string.Join(",\n", items.Select(text))} }}\n");
        writer.Write("#declare VSLAMEVAL_Mesh = mesh2 {\n");
        List("vertex_vectors", nodes.Count, nodes, node =>
            string.Create(CultureInfo.InvariantCulture, $"<{node.Place.X},{node.Place.Z},{node.Place.Y}>")
        );
        List("normal_vectors", nodes.Count, nodes, node =>
            string.Create(CultureInfo.InvariantCulture, $"<{node.Normal.X:F9},{node.Normal.Z:F9},{node.Normal.Y:F9}>")
        );
        List("uv_vectors", nodes.Count, nodes.Index(), node =>
            string.Create(
                CultureInfo.InvariantCulture,
                $"<{(node.Item.Pixel.U + Tile.Left + 0.5 + _offset.U) / Tile.Width},{1 - (Math.Round(node.Item.Pixel.V * (1 << 24)) / (1 << 24) + Tile.Top + node.Index / _rays.Length * Tile.Height + 0.5 + _offset.V) / height}>"
            )
        );
        List("face_indices", 2 * faces.Count, faces, at =>
            at + _columns.Length is var below ? $"<{at},{at + 1},{below}>,<{at + 1},{below + 1},{below}>" : ""
        );
        writer.Write(
            $"hierarchy off scale {Number.Format(_step / _axes.MetresPerUnit)} translate {PovSource.Vector(_axes.Point(_centre))} }}\n"
        );
        writer.Write("camera { mesh_camera { 1 3 mesh { VSLAMEVAL_Mesh } smooth } location 0 direction z }\n");
    }

    /// <summary>The furthest that the middle of a cell's diagonal lands from its pixel.</summary>
    private static double Stray(Camera lens, double cell) =>
        Enumerable
            .Range(0, 17 * 13)
            .Max(i =>
            {
                var (u, v) = (i % 17 * (lens.Width - cell) / 16, i / 17 * (lens.Height - cell) / 12);
                double Along(double du, double dv) =>
                    lens.RayOf(new(u + cell - du, v)) is { } from
                    && lens.RayOf(new(u + cell, v + dv)) is { } to
                    && lens.Project(from.Normalized() + to.Normalized()) is var (seenU, seenV)
                        ? double.Hypot(seenU - u - cell + du / 2, seenV - v - dv / 2)
                        : 0;
                return Math.Max(Along(cell, cell), Math.Max(Along(cell, 0), Along(0, cell)));
            });

    /// <summary>The same for a rolling shutter, in a cell that a keyframe falls into: the velocity jumps there. Surfaces count as a metre away.</summary>
    private static double Swerve(MovingCamera camera, double cell)
    {
        var half = camera.Camera.Readout * cell / camera.Camera.Height / 2;
        return half == 0
            ? 0
            : Math.Max(camera.Camera.Fx, camera.Camera.Fy)
                * camera.Path.Keyframes.Max(keyframe =>
                {
                    var (before, after) = (Step(-half), Step(half));
                    return ((before.Translation + after.Translation).Length + (before.Rotation + after.Rotation).Length)
                        / 2;
                    (Vector3d Translation, Vector3d Rotation) Step(double seconds) =>
                        (keyframe.WorldFromCamera.Inverse() * camera.Path.At(keyframe.Time.Plus(seconds))).Log();
                });
    }

    private bool HasCell(int i) =>
        _rays[i] is not null
        && _rays[i + 1] is not null
        && _rays[i + _columns.Length] is not null
        && _rays[i + _columns.Length + 1] is not null;

    private IEnumerable<(Vector3d Place, Vector3d Normal, Pixel Pixel)> Nodes(View view)
    {
        var lens = _camera.Camera;
        var poses = Array.ConvertAll(_rows, row => _camera.WorldFromEye(view.Time, row, view.Eye));

        // A triangle needs an area. Columns alternate along the axis in which the eye moves least, and rows that the eye's motion does not part, along the next.
        var motion = poses[^1].Translation - poses[0].Translation;
        var axis = Enumerable.Range(0, 3).MinBy(i => Math.Abs(motion[i]));
        var (across, down) = (Unit(axis), Unit((axis + 1) % 3));
        var (shift, previous) = (IsRectangle ? view.Shear(lens) : default, new Vector3d(double.NaN, 0, 0));
        for (var row = 0; row < _rows.Length; row++)
        {
            var (x, y, z) = (poses[row] * view.Pupil - _centre) / _step;
            var place = new Vector3d(Math.Round(x), Math.Round(y), Math.Round(z));
            previous = place += (place - previous).Cross(across) == default ? down : default;
            for (var column = 0; column < _columns.Length; column++)
            {
                yield return (
                    place + column % 2 * across,
                    view.Along(
                        poses[row],
                        lens,
                        (_rays[row * _columns.Length + column] ?? Vector3d.UnitZ) + shift
                    ).Direction,
                    new(_columns[column] + lens.Fx * shift.X, _rows[row] + lens.Fy * shift.Y)
                );
            }
        }

        static Vector3d Unit(int axis) =>
            axis == 0 ? Vector3d.UnitX
            : axis == 1 ? Vector3d.UnitY
            : Vector3d.UnitZ;
    }
}
