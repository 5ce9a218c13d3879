using System.Text;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Rewriting;
using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.PovRay.Confirming;

/// <summary>The source that follows a scene to render probes in it: their beads, and a camera of their rays.</summary>
/// <remarks>
/// <para>
/// A bead is a triangle across its ray, a millionth of a radian in size, and far brighter than any scene. The camera is
/// a <c>mesh_camera</c>, which shoots a ray from the centre of each of its triangles, along that triangle's normal.
/// </para>
/// <para>
/// Glass can pass all light, and so would look clear. Two more shapes tell it apart. Halfway between the surface and
/// the bead is a clear foil: a ray that has been bent has used up the last trace level, and ends there, while one that
/// went straight on has used none. And around the point is a red shell that only reflected rays can see.
/// </para>
/// </remarks>
internal sealed class ProbeScene
{
    /// <summary>The brightness of a bead, as in <see cref="BeadLook"/>.</summary>
    public const double BeadLight = 1e9;

    /// <summary>The inner radius of a bead, as a share of its cell. That is ten times what floats blur it by.</summary>
    private const double BeadRadius = 2e-6;

    private const string Finish = "finish { ambient 0 diffuse 0 emission 1 }";
    private const string Unnoticed = "no_shadow no_radiosity";
    private const string BeadLook =
        $"texture {{ {Pristine.Texture} pigment {{ rgb 1e9 }} {Finish} }} {Unnoticed} no_reflection";
    private const string FoilLook =
        $"texture {{ {Pristine.Texture} pigment {{ rgbt 1 }} {Finish} }} {Unnoticed} no_reflection";

    /// <summary>
    /// Its red is ten times a bead's, so that a reflection of a few thousandths shows. Its green and blue are negative:
    /// a reflection without red then shows as a loss, and none passes for the light of the bead.
    /// </summary>
    private const string ShellLook =
        $"texture {{ {Pristine.Texture} pigment {{ rgb <1e10, -1e9, -1e9> }} {Finish} }} {Unnoticed} no_image";

    /// <summary>Where the reference ray starts, in the scene's units. No scene has anything just there.</summary>
    private static readonly Vector3d FarAway = new(-7.31e4, 8.57e4, -9.23e4);

    private readonly PovAxes _axes;
    private readonly bool _hasTransparency;
    private readonly double _smallestCell;
    private readonly CellMeshes _beads = new();
    private readonly CellMeshes _foils = new();
    private readonly CellMeshes _shells = new();
    private readonly CellMeshes _rays = new();
    private readonly List<MeshFace> _faceOfEachProbe = [];
    private readonly MeshFace _referenceFace;

    /// <param name="probes">The probes, in our world.</param>
    /// <param name="axes">The scene's axes.</param>
    /// <param name="hasTransparency">Whether the images show anything through a surface, as a foil needs.</param>
    public ProbeScene(IReadOnlyList<Probe> probes, PovAxes axes, bool hasTransparency)
    {
        _axes = axes;
        _hasTransparency = hasTransparency;

        // A metre keeps the cells few, and a unit keeps a cell's bounding box, which is of floats, from vanishing.
        _smallestCell = PowerOfTwoAbove(Math.Max(1, 1 / axes.MetresPerUnit));
        foreach (var probe in probes)
        {
            _faceOfEachProbe.Add(Add(probe));
        }

        var referenceRay = new Ray(axes.MetresPerUnit * FarAway, Vector3d.UnitZ);
        _referenceFace = Add(new Probe(referenceRay, BeadDistance: _smallestCell * axes.MetresPerUnit));
    }

    public int PixelCount => _faceOfEachProbe.Count + 1;

    /// <summary>The pixel of a bead that has nothing before it.</summary>
    public int ReferencePixel => _rays.NumberFaces([_referenceFace])[0];

    /// <summary>
    /// The camera's triangles are sorted into meshes, so the pixels are not in the order of the probes.
    /// </summary>
    public int[] PixelOfEachProbe() => _rays.NumberFaces(_faceOfEachProbe);

    public string Source()
    {
        var source = new StringBuilder("global_settings { max_trace_level 2 }\n");
        _beads.WriteObjects(source, BeadLook);
        _foils.WriteObjects(source, FoilLook);
        _shells.WriteObjects(source, ShellLook);

        // Distribution 1 counts the triangles through all its meshes, one for each pixel.
        var names = _rays.WriteDeclarations(source, "VSLAMEVAL_Rays");
        var meshes = string.Concat(names.Select(name => $"mesh {{ {name} }}\n"));
        source.Append("camera { mesh_camera { 1 1\n").Append(meshes).Append("} location 0 direction z }");
        return Pristine.WithFreshCamera(source.ToString());
    }

    private static double PowerOfTwoAbove(double length) => double.Exp2(Math.Ceiling(Math.Log2(length)));

    /// <summary>
    /// An equilateral triangle of this inner radius about a point, whose normal in POV-Ray is the direction.
    /// </summary>
    private static Vector3d[] TriangleAcross(Vector3d direction, Vector3d centre, double innerRadius)
    {
        var notParallel = Math.Abs(direction.X) < 0.5 ? Vector3d.UnitX : Vector3d.UnitY;
        var first = innerRadius * direction.Cross(notParallel).Normalized();
        var second = Math.Sqrt(3) * direction.Cross(first);
        return [centre + 2 * first, centre - first - second, centre - first + second];
    }

    /// <summary>A regular tetrahedron of this inner radius about a point.</summary>
    private static Vector3d[] TetrahedronAbout(Vector3d centre, double innerRadius)
    {
        var reach = Math.Sqrt(3) * innerRadius;
        return
        [
            centre + new Vector3d(reach, reach, reach),
            centre + new Vector3d(reach, -reach, -reach),
            centre + new Vector3d(-reach, reach, -reach),
            centre + new Vector3d(-reach, -reach, reach),
        ];
    }

    /// <summary>
    /// Adds a probe's shapes, in the scene's axes and units, and returns the face that shoots its ray.
    /// </summary>
    private MeshFace Add(Probe probe)
    {
        var ray = new Ray(_axes.Point(probe.Ray.Origin), PovAxes.Swap(probe.Ray.Direction));
        var beadDistance = probe.BeadDistance / _axes.MetresPerUnit;

        // A ray's error grows with its length, and so does the cell, and with that the bead.
        var cell = Math.Max(_smallestCell, PowerOfTwoAbove(beadDistance));
        _beads.AddTriangle(cell, TriangleAcross(ray.Direction, ray.PointAt(beadDistance), BeadRadius * cell));
        if (_hasTransparency && probe.SurfaceDistance / _axes.MetresPerUnit is { } surfaceDistance)
        {
            // The foil is wider than the bead, so that no bent ray gets round it.
            var gap = beadDistance - surfaceDistance;
            var halfway = ray.PointAt(surfaceDistance + gap / 2);
            _foils.AddTriangle(cell, TriangleAcross(ray.Direction, halfway, 2 * BeadRadius * cell));
            _shells.AddTetrahedron(cell, TetrahedronAbout(ray.PointAt(surfaceDistance), gap));
        }

        return _rays.AddTriangle(_smallestCell, TriangleAcross(ray.Direction, ray.Origin, _smallestCell / 2));
    }
}
