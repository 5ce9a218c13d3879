using System.Xml.Linq;
using VslamEval.Rendering.Sequences;

namespace VslamEval.Tests.Rendering;

/// <summary>
/// The truth of every pixel is what its image shows, in scenes where <c>trace()</c> alone would be wrong.
/// </summary>
public sealed class ConfirmedTruthTests : IDisposable
{
    private const string Ball = "sphere { <0.55, 0, 2>, 0.4 pigment { Red } }";
    private const string Distortion = """<distortion model="radialTangential" k1="-0.1"/>""";

    private const string Leaf = """
        #declare Leaf = polygon { 5, <0, 0>, <1, 0>, <1, 1>, <0, 1>, <0, 0>
          pigment { image_map { png "leaf.png" once } } translate <-0.51, -0.52, 0> scale 1.4 }
        """;

    /// <summary>The ball exists only in the images, as if the rewriting for <c>trace()</c> had lost it.</summary>
    private const string BallThatTracingMisses = $"#ifndef (VSLAMEVAL_Parts) {Ball} #end";

    private static readonly Dictionary<string, string> Scenes = new()
    {
        ["a hidden lamp"] = """
            #declare Lamp = light_source { 0, rgb 1 looks_like { sphere { 0, 0.4 pigment { Red } } } }
            object { Lamp translate <-0.55, 0, 2> no_image } object { Lamp translate <0.55, 0, 2> }
            """,
        ["a hidden ball that its bounded union shows"] = """
            union { sphere { <-0.55, 0, 2>, 0.4 no_image } sphere { <0.55, 0, 2>, 0.4 }
              bounded_by { box { <-1, -0.5, 1.5>, <1, 0.5, 2.5> } } pigment { Red } }
            """,
        ["a hidden cutter from a macro"] = """
            #macro Cutter() cylinder { <0, 0, 1.5>, <0, 0, 3.5>, 0.4 no_image } #end
            difference { box { <-0.7, -0.6, 2>, <0.7, 0.6, 3> } Cutter()
                rotate 20 * y translate -0.3 * x pigment { Red } }
            """,
        ["a varnished box with media in a name"] = """
            #declare Intermediate = <0, 0, 2>;
            box { -0.4, 0.4 translate Intermediate
              texture { pigment { Red } } texture { pigment { rgbt 1 } finish { specular 0.5 } } }
            """,
        ["cut-outs behind each other"] = $$"""
            {{Leaf}}
            object { Leaf translate <-0.3, 0, 2> } object { Leaf translate <0.6, 0.2, 3> }
            """,
        ["haze in a shape from a macro"] = $$"""
            #macro Hazy() pigment { rgbt 1 } hollow interior { media { absorption 0.001 } } #end
            superellipsoid { <0.3, 0.3> translate 2.1 * z Hazy() } {{Ball}}
            """,
    };

    private readonly Sandbox _box = new();

    public static TheoryData<string> SceneNames => [.. Scenes.Keys];

    [Theory]
    [MemberData(nameof(SceneNames))]
    public async Task Rays_and_depth_agree_with_the_image_at_every_pixel(string scene)
    {
        var result = await RedBeforeBlue.RenderAsync(_box, RedBeforeBlue.Scene(Scenes[scene]), "depth=\"true\"");

        var cast = await RedBeforeBlue.CastEveryPixelAsync(_box, result);

        var redPixels = RedBeforeBlue.AssertAgrees(result, [.. cast.Hits.Select(hit => hit?.Point.Y)]);
        Assert.InRange(redPixels, 100, 2000);
        Assert.False(cast.HasSeeThroughHits);
        RedBeforeBlue.AssertAgrees(result, DepthsOf(result));
        Assert.False(File.Exists(_box["notices"]));
    }

    [Theory]
    [InlineData("3.1", "camera { location 0 look_at z normal { bumps 0.6 scale 0.5 } }", "")]
    [InlineData("3.1", "camera { location 0 look_at z aperture 1 blur_samples 20 focal_point 5 * z }", "")]
    [InlineData("3.7", "#default { camera { normal { bumps 0.6 scale 0.5 } } } camera { look_at z }", "")]
    [InlineData("3.7", "#default { camera { orthographic aperture 1 blur_samples 20 } }", Distortion)]
    [InlineData("3.1", "camera { location <0, 1, -3> look_at <1, 0, 2> }", Distortion)]
    public async Task Our_camera_inherits_nothing_from_the_scenes(string version, string camera, string lens)
    {
        var withoutCamera = await RedBeforeBlue.RenderAsync(_box, RedBeforeBlue.Scene(Ball), lens: lens);
        var expected = withoutCamera.Colours();

        var result = await RedBeforeBlue.RenderAsync(
            _box,
            RedBeforeBlue.Scene($"{camera}\n{Ball}", version),
            lens: lens
        );

        Assert.Equal(expected, result.Colours());
        var cast = await RedBeforeBlue.CastEveryPixelAsync(_box, result);
        Assert.InRange(RedBeforeBlue.AssertAgrees(result, [.. cast.Hits.Select(hit => hit?.Point.Y)]), 300, 500);
    }

    [Fact]
    public async Task Depth_is_traced_at_every_pixel_where_the_scene_misleads_the_fog()
    {
        // The index of refraction is 1, but not as a plain number, so the fog takes the clear sheet for glass.
        const string ClearSheet = "plane { -z, -1 pigment { rgbt 1 } interior { ior (1) } hollow }";

        var result = await RedBeforeBlue.RenderAsync(_box, RedBeforeBlue.Scene(ClearSheet + Ball), "depth=\"true\"");

        Assert.InRange(RedBeforeBlue.AssertAgrees(result, DepthsOf(result)), 300, 500);
    }

    [Fact]
    public async Task A_point_that_the_image_contradicts_has_no_truth_and_is_counted()
    {
        var result = await RedBeforeBlue.RenderAsync(_box, RedBeforeBlue.Scene(BallThatTracingMisses));
        using (var reader = SequenceReader.Open(result.Sequence.Folder))
        using (var log = LogWriter.Create(_box["log"], "made", reader))
        {
            log.BeginFrame(0);
            log.LogFeature(1, reader.Camera.Project(new Vector3d(0.55, 0, 2)));
            log.LogFeature(2, new Pixel(5, 5));
            log.EndFrame();
        }

        var summary = await _box.JsonAsync("evaluate", "log", "--only", "summary");

        Assert.Equal(2, summary.Number("features.count"));
        Assert.Equal(1, summary.Number("features.unconfirmed"));
        Assert.Equal(0, summary.Number("features.missed"));
        Assert.Contains("unconfirmed-truth", summary.WarningCodes());
        var truth = XDocument.Load(_box["log/evaluation/truth/features.xml"]).Root!.Elements().ToList();
        Assert.Null(truth[0].Attribute("depth"));
        Assert.Equal(RedBeforeBlue.WallDepth, (double)truth[1].Attribute("depth")!, tolerance: 1e-9);
    }

    [Fact]
    public async Task A_depth_that_the_image_contradicts_is_zero_and_is_warned_of()
    {
        var result = await RedBeforeBlue.RenderAsync(
            _box,
            RedBeforeBlue.Scene(BallThatTracingMisses),
            "depth=\"true\""
        );

        var expected = result.Colours().Chunk(3).Select(colour => colour[0] > 200 ? 0 : RedBeforeBlue.WallDepth);
        Assert.Equal(expected, result.Sequence.ReadDepth(0)!.Select(depth => Math.Round(depth, 4)));
        Assert.Contains("unconfirmed-truth", _box.Read("notices"));
    }

    public void Dispose() => _box.Dispose();

    private static List<double?> DepthsOf(RenderResult result) =>
        [.. result.Sequence.ReadDepth(0)!.Select(depth => (double?)depth)];
}
