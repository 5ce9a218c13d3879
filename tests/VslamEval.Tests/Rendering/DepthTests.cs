using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;
using VslamEval.Sequences;

namespace VslamEval.Tests.Rendering;

/// <summary>Depth images, against traced rays and closed forms.</summary>
public sealed class DepthTests : IDisposable
{
    // The two ends of the camera's element in the room.
    private const string Pinhole = "/>";
    private const string RollingFisheye = "readout=\"0.03\"><distortion model=\"equidistant\" k1=\"0.05\"/></camera>";

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData(Pinhole)]
    [InlineData(RollingFisheye)]
    public async Task In_the_room_every_pixel_is_within_a_millimetre_of_trace_whatever_blurs_the_colours(string lens)
    {
        const int Frame = 41;
        var setup = _box.WriteSetup(
            $"""
            <setup>
              <scene source="room"/>
              <camera source="mono" width="120" height="90" shutter="0.03" {lens}
              <trajectory source="handheld-loop"/>
              <options depth="true" blurSamples="2"/>
            </setup>
            """
        );

        // The first frame of a render is checked by the renderer itself, so the second is the one to test.
        var request = new RenderRequest(_box["s"]) { FirstFrame = Frame - 1, EndFrame = Frame + 1 };
        var sequence = await Renders.RenderSequenceAsync(setup, request);
        using var reader = SequenceReader.Open(sequence.Folder);
        var depths = reader.ReadFrame(Frame).Depth!;

        var tracedDepths = await TraceDepthsAsync(sequence, setup, reader.Camera, Frame);
        var errors = depths.Select((depth, index) => Math.Abs(depth - tracedDepths[index])).ToList();

        // A lens's rays are right to a hundredth of a pixel, which at a silhouette can be another surface.
        var allowedWrongPixels = lens == Pinhole ? 0 : errors.Count / 500;
        Assert.InRange(errors.Count(error => error > 1e-3), 0, allowedWrongPixels);
    }

    // At 3 m, 0.025 of the narrow camera's pixels is 0.15 mm across the wall.
    [Theory]
    [InlineData(
        "width=\"40\" height=\"120\" fx=\"500\" fy=\"500\" cx=\"19.5\" cy=\"59.5\" readout=\"0.03\">",
        1,
        2.2e-4
    )]
    [InlineData(
        "width=\"60\" height=\"60\" fx=\"18\" fy=\"18\" cx=\"29.5\" cy=\"29.5\"><distortion model=\"equidistant\"/>",
        0.5,
        0.03
    )]
    public async Task Rays_hold_where_the_path_turns_within_a_readout_and_up_to_a_fisheyes_rim(
        string camera,
        double leastShareSeen,
        double toleranceMetres
    )
    {
        // The camera turns back in the middle of the second frame's readout.
        _box.Write("s.pov", $"{Renders.Linear}plane {{ <3, 0, -1>, -1 }} sphere {{ 0, 7 }}");
        var setup = _box.WriteSetup(
            $"""
            <setup>
              <scene source="s.pov"/>
              <camera type="mono" {camera}</camera>
              <options depth="true" antialiasing="off"/>
              <trajectory>
                <keyframe time="0" x="0" y="0" z="0" lookAt="0 2 0"/>
                <keyframe time="0.0353" x="0" y="0" z="0" lookAt="0.035 2 0"/>
                <keyframe time="0.07" x="0" y="0" z="0" lookAt="0 2 0"/>
              </trajectory>
            </setup>
            """
        );

        var request = new RenderRequest(_box["s"]) { FirstFrame = 1, EndFrame = 2 };
        var sequence = await Renders.RenderSequenceAsync(setup, request);
        var depths = sequence.ReadDepth(1)!;

        // The oracle is the closed form of the two surfaces, on one of which every point must lie.
        var points = PointsInWorld(setup, frame: 1, depths);
        Assert.InRange(points.Count, leastShareSeen * depths.Length, depths.Length);
        Assert.All(points, point =>
        {
            var fromWall = Math.Abs((point.Y - 3 * point.X) / Math.Sqrt(10) - 1);
            var fromSphere = Math.Abs(point.Length - 7);
            Assert.InRange(Math.Min(fromWall, fromSphere), 0, toleranceMetres);
        });
    }

    [Fact]
    [Trait("Category", Peers.Category)]
    public async Task A_flat_wall_comes_back_flat_however_it_shines_and_the_sky_is_zero_also_in_the_TUM_export()
    {
        // Two boxes fill the upper half at 2.5 m, a third fills the lower left at 40 m, and the rest is sky.
        _box.Write(
            "scene.pov",
            Renders.Linear
                + """
                background { rgb 1 } fog { distance 3 rgb 0.5 }
                light_source { -9 * z, rgb 9 looks_like { sphere { 0, 1 } } }
                sphere { 0, 900 no_image hollow off pigment { rgb 1 } }
                box { <-90, 0, 25>, <0, 90, 26> pigment { rgbf <1, 1, 1, 0.9> }
                  finish { emission 1 reflection 0.9 phong 1 } hollow interior { ior 1.4 media { emission 1 } } }
                box { <0, 0, 25>, <90, 90, 26> pigment { rgbt <1, 1, 1, 0.9> } finish { ambient 5 } }
                box { <-900, -900, 400>, <0, 0, 401> pigment { rgb 1 } }
                """
        );
        const string Scene = """<scene source="scene.pov" metresPerUnit="0.1"/>""";
        await _box.RenderAsync(Scene);
        var colourWritten = File.GetLastWriteTimeUtc(_box["out/images/000000.png"]);

        var withDepth = await _box.RenderAsync(Scene, options: "antialiasing=\"off\" depth=\"true\"");

        // Asking for depth afterwards leaves the colour image alone.
        Assert.Equal(colourWritten, File.GetLastWriteTimeUtc(_box["out/images/000000.png"]));
        AssertWallsAndSky(withDepth.Sequence.ReadDepth(0)!);

        // TUM's 16 bits, at 5000 to the metre, end before the far wall.
        var export = await _box.JsonAsync("export", "out", "--format", "tum", "--out", "tum");
        Assert.Equal(["depth-too-far"], export.WarningCodes());
        Assert.Equal("uint16 12500 0 25 40 5000.0", await ReadDepthsWithOpenCvAsync());
    }

    public void Dispose() => _box.Dispose();

    private static void AssertWallsAndSky(float[] depths)
    {
        const int Width = 40;
        const int Height = 30;
        Assert.All(depths.Index(), pixel =>
        {
            var (row, column) = Math.DivRem(pixel.Index, Width);
            if (row < Height / 2)
            {
                Assert.Equal(2.5, pixel.Item, tolerance: 2e-4);
            }
            else
            {
                var expected = column < Width / 2 ? 40.0 : 0.0;
                Assert.Equal(expected, pixel.Item, tolerance: 1e-3);
            }
        });
    }

    private static Pose PoseOfRow(Setup setup, Camera camera, int frame, double row) =>
        setup.Trajectory.At(setup.FrameTime(frame).Plus(camera.RowDelay(row)));

    /// <summary>The point of each pixel that has a depth.</summary>
    private static List<Vector3d> PointsInWorld(Setup setup, int frame, float[] depths)
    {
        var points = new List<Vector3d>();
        var pixels = Renders.AllPixels(setup.Camera.Width, setup.Camera.Height);
        foreach (var (pixel, depth) in pixels.Zip(depths))
        {
            if (depth > 0)
            {
                var pointInCamera = depth * setup.Camera.Unproject(pixel);
                points.Add(PoseOfRow(setup, setup.Camera, frame, pixel.V) * pointInCamera);
            }
        }

        return points;
    }

    /// <summary>The oracle: each pixel's z-depth by <c>trace()</c>, along a ray that is built here.</summary>
    private async Task<List<double>> TraceDepthsAsync(Sequence sequence, Setup setup, Camera camera, int frame)
    {
        var pixels = Renders.AllPixels(camera.Width, camera.Height);
        var poses = pixels.ConvertAll(pixel => PoseOfRow(setup, camera, frame, pixel.V));
        Ray RayOf(Pixel pixel, Pose pose) =>
            new(pose.Translation, (pose.Rotation * camera.Unproject(pixel)).Normalized());

        var caster = await _box.OpenRayCasterAsync(sequence);
        var cast = await caster.CastAsync([.. pixels.Zip(poses, RayOf)], CancellationToken.None);
        return poses.Zip(cast.Hits, (pose, hit) => (pose.Inverse() * hit!.Value.Point).Z).ToList();
    }

    /// <summary>Reads both walls from the export and from our own file, and the export's scale.</summary>
    private async Task<string> ReadDepthsWithOpenCvAsync()
    {
        const string Script = """
            import cv2
            png = cv2.imread("tum/" + open("tum/associations.txt").read().split()[3], cv2.IMREAD_UNCHANGED)
            ours = cv2.imread("out/depth/000000.pfm", cv2.IMREAD_UNCHANGED)
            settings = cv2.FileStorage("tum/orb_slam3.yaml", cv2.FILE_STORAGE_READ)
            factor = settings.getNode("RGBD.DepthMapFactor").real()
            print(png.dtype, png[7, 20], png[29, 0], round(10 * ours[0, 0]), round(ours[29, 0]), factor)
            """;
        var output = await _box.Command(Peers.Python, "-c", Script).OutputAsync();
        return output.Trim();
    }
}
