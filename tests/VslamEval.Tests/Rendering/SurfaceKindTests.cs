using System.Xml.Linq;
using VslamEval.Rendering.Rays;

namespace VslamEval.Tests.Rendering;

/// <summary>
/// What counts as a surface, and what hides a point: panes of all kinds, each with a ray straight through it.
/// </summary>
public sealed class SurfaceKindTests : IDisposable
{
    private const double PaneDistance = 1;
    private const double WallDistance = 5;

    private static readonly Pane[] Panes =
    [
        new("pigment { rgb 1 }", IsSurface: true, Hides: true),
        new("pigment { rgb 0 } finish { reflection 1 }", IsSurface: true, Hides: true),
        new("pigment { rgbf 1 } interior { ior 1.5 }", IsSurface: true, Hides: true),
        new("pigment { rgbf <1, 0.9, 0.9, 1> }", IsSurface: true, Hides: true),
        new("pigment { rgbt <1, 1, 1, 0.9> }", IsSurface: true, Hides: true),
        new("pigment { rgbt 1 } finish { reflection 0.05 }", IsSurface: true, Hides: false),
        new("pigment { rgbt 1 } finish { reflection rgb <0, 0.6, 0.6> }", IsSurface: true, Hides: false),
        new("pigment { rgbt <0, 0, 0, 0.987> }", IsSurface: false, Hides: false),
        new("pigment { rgbt 1 }", IsSurface: false, Hides: false),
        new("pigment { rgbf 1 } interior { ior 1 } finish { reflection 0 }", IsSurface: false, Hides: false),
        new("pigment { rgb 1 } no_image", IsSurface: false, Hides: false),
    ];

    private readonly Sandbox _box = new();

    /// <summary>The rays meet the panes head-on, where glass bends them least.</summary>
    [Theory]
    [InlineData("#version 3.7; global_settings { assumed_gamma 1 }", 0)]
    [InlineData("#version 3.5; global_settings { assumed_gamma 2.2 } fog { distance 2 rgb 1 }", 3500)]
    public async Task Glass_and_mirrors_are_surfaces_and_what_is_wholly_clear_is_none(string start, double offset)
    {
        var boxes = Panes.Select(
            (pane, index) =>
                $"box {{ <-0.4, -1, {PaneDistance}>, <0.4, 1, 1.1> translate {offset + index} * x {pane.Look} }}"
        );
        var caster = await OpenAsync($"{start}\nplane {{ -z, -{WallDistance} }}\n{string.Join('\n', boxes)}");
        var rays = Panes.Select((_, index) => new Ray(new Vector3d(offset + index, 0, 0), Vector3d.UnitY)).ToList();

        var cast = await caster.CastAsync(rays, CancellationToken.None);
        var lines = rays.ConvertAll(ray => new LineOfSight(ray.Origin, ray.PointAt(WallDistance - 0.001)));
        var isBlocked = await caster.AreBlockedAsync(lines, CancellationToken.None);

        var expectedDistances = Panes.Select(pane => pane.IsSurface ? PaneDistance : WallDistance);
        Assert.Equal(expectedDistances, cast.Hits.Select(hit => Math.Round(hit!.Value.Distance, 9)));
        Assert.Equal(Panes.Select(pane => pane.Hides), isBlocked);
        Assert.True(cast.HasSeeThroughHits);
    }

    [Fact]
    public async Task Each_of_many_nearly_clear_sheets_is_judged_on_its_own()
    {
        const string Scene = """
            #for (Sheet, 1, 6) plane { -z, -Sheet / 2 pigment { rgbt <0, 0, 0, 253 / 255> } } #end
            plane { -z, -5 }
            """;
        var caster = await OpenAsync(Renders.Linear + Scene);
        var ray = new Ray(Vector3d.Zero, Vector3d.UnitY);
        LineOfSight[] lines = [new(ray.Origin, ray.PointAt(4.999)), new(ray.Origin, ray.PointAt(6))];

        var cast = await caster.CastAsync([ray], CancellationToken.None);
        var isBlocked = await caster.AreBlockedAsync(lines, CancellationToken.None);

        Assert.Equal(WallDistance, cast.Hits[0]!.Value.Distance, tolerance: 1e-9);
        Assert.Equal([false, true], isBlocked);
    }

    [Fact]
    public async Task A_line_is_blocked_also_where_a_shorter_one_ends_on_it()
    {
        var caster = await OpenAsync(Renders.Linear + "box { <-1, -1, 1>, <1, 1, 2> }");
        var beforeTheBox = new LineOfSight(Vector3d.Zero, 0.999 * Vector3d.UnitY);
        var throughTheBox = new LineOfSight(Vector3d.Zero, 4 * Vector3d.UnitY);

        var isBlocked = await caster.AreBlockedAsync([beforeTheBox, throughTheBox], CancellationToken.None);

        Assert.Equal([false, true], isBlocked);
    }

    [Fact]
    public async Task Occlusion_goes_by_the_shape_of_a_sheet_and_not_by_its_bent_normals()
    {
        // The sheet lies at y = 2, with the normals that smoothing gives the corners of a cube.
        const string Sheet = """
            mesh2 {
              vertex_vectors { 4, <-0.5, -0.5, 2>, <0.5, -0.5, 2>, <0.5, 0.5, 2>, <-0.5, 0.5, 2> }
              normal_vectors { 4, <-1, -1, -1>, <1, -1, -1>, <1, 1, -1>, <-1, 1, -1> }
              face_indices { 2, <0, 1, 2>, <0, 2, 3> }
            }
            """;

        // The point's normal leans to +x. So it faces away from the second camera, which is before the sheet, and
        // towards the third, which is behind it.
        var point = new Vector3d(0.45, 2, 0.05);
        Pose[] poses = [LookingAlong(0, 0, yaw: 0), LookingAlong(-2, 1.2, yaw: -70), LookingAlong(3, 2.4, yaw: 99)];
        var sequence = MadeSequence.Create(_box["s"], MadeSequence.Stereo, poses, Renders.Linear + Sheet);
        using (var reader = SequenceReader.Open(sequence.Folder))
        using (var log = LogWriter.Create(_box["log"], "made", reader))
        {
            foreach (var (frame, pose) in poses.Index())
            {
                var pixel = reader.Camera.Project(pose.Inverse() * point);
                log.BeginFrame(frame);
                if (frame == 0)
                {
                    log.LogFeature(1, pixel);
                }

                log.LogMeasurement(1, pixel);
                log.EndFrame();
            }
        }

        await _box.JsonAsync("evaluate", "log", "--only", "true-measurements");

        var truth = XDocument.Load(_box["log/evaluation/truth/measurements.xml"]);
        var isOccluded = truth
            .Descendants("measurement")
            .Select(measurement => (bool)measurement.Attribute("occluded")!);
        Assert.Equal([false, false, true], isOccluded);
    }

    [Fact]
    public async Task A_path_through_haze_and_hidden_objects_passes_through_no_surface()
    {
        const string Invisible = "plane { -z, -1 no_image } box { <-1, -1, 2>, 3 pigment { rgbt 1 } }";
        _box.Write("scene.pov", $"{Renders.Linear} {Invisible} plane {{ -z, -3.5 }}");
        const string Path = """
            <keyframe time="0" x="0" y="0.2" z="0" lookAt="0 9 0"/>
            <keyframe time="0.1" x="0" y="4.1" z="0" lookAt="0 9 0"/>
            """;

        await _box.RenderAsync(keyframes: Path);

        Assert.Contains("a surface at frame 3, at (0.000, 3.500, 0.000). ", _box.Read("notices"));
    }

    public void Dispose() => _box.Dispose();

    /// <summary>A level camera. With a yaw of 0 degrees it faces +y, and it turns left from there.</summary>
    private static Pose LookingAlong(double x, double y, double yaw) =>
        new(Rotation.Exp(double.DegreesToRadians(yaw) * Vector3d.UnitZ) * MadeSequence.Level, new Vector3d(x, y, 0));

    private Task<IRayCaster> OpenAsync(string scene) =>
        _box.OpenRayCasterAsync(MadeSequence.Create(_box["s"], MadeSequence.Stereo, [Pose.Identity], scene));

    /// <summary>
    /// A pane's modifiers, whether a feature on it has it as its truth, and whether it hides what is behind.
    /// </summary>
    private sealed record Pane(string Look, bool IsSurface, bool Hides);
}
