using VslamEval.Rendering;

namespace VslamEval.Tests.Rendering;

public sealed class DepthTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("/>")]
    [InlineData("readout=\"0.03\"><distortion model=\"equidistant\" k1=\"0.05\"/></camera>")]
    public async Task In_the_room_every_pixel_is_within_a_millimetre_of_trace_whatever_blurs_the_colours(string lens)
    {
        var file = _box.Write(
            "setup.xml",
            $"""
            <setup><scene source="room"/><camera source="mono" width="120" height="90" shutter="0.03" {lens}<trajectory source="handheld-loop"/><options depth="true" blurSamples="2"/></setup>
            """
        );
        var setup = Setup.Load(file, Repository.Open());
        var sequence = (
            await SequenceRenderer.RenderAsync(setup, new(_box["s"]) { FirstFrame = 40, EndFrame = 42 }, default)
        ).Sequence;
        using var reader = SequenceReader.Open(sequence.Folder);
        var pixels = Enumerable.Range(0, 120 * 90).Select(i => new Pixel(i % 120, i / 120)).ToList();
        var poses = pixels.ConvertAll(pixel =>
            setup.Trajectory.At(setup.FrameTime(41).Plus(reader.Camera.RowDelay(pixel.V)))
        );
        var hits = await (await RayTracer.OpenAsync(sequence, _box["rays"], default)).TraceAsync(
            [
                .. pixels.Zip(poses, (pixel, pose) =>
                    new Ray(pose.Translation, (pose.Rotation * reader.Camera.Unproject(pixel)).Normalized())
                ),
            ],
            default
        );
        var errors = reader
            .ReadFrame(41)
            .Depth!.Select((depth, i) => Math.Abs(depth - (poses[i].Inverse() * hits[i]!.Value.Point).Z))
            .ToList();

        // A lens's rays are right to a hundredth of a pixel, which at a silhouette can be another surface.
        Assert.InRange(errors.Count(error => error > 1e-3), 0, lens == "/>" ? 0 : errors.Count / 500);
    }

    [Theory]
    [InlineData("width=\"40\" height=\"120\" fx=\"500\" fy=\"500\" cx=\"19.5\" cy=\"59.5\" readout=\"0.03\">", 1)]
    [InlineData(
        "width=\"60\" height=\"60\" fx=\"18\" fy=\"18\" cx=\"29.5\" cy=\"29.5\"><distortion model=\"equidistant\"/>",
        0.5
    )]
    public async Task Rays_hold_where_the_path_turns_within_a_readout_and_up_to_a_fisheyes_rim(
        string camera,
        double leastShare
    )
    {
        _box.Write("s.pov", $"{Renders.Linear}plane {{ <3, 0, -1>, -1 }} sphere {{ 0, 7 }}");
        var file = _box.Write(
            "setup.xml",
            $"""
            <setup><scene source="s.pov"/><camera type="mono" {camera}</camera><options depth="true" antialiasing="off"/><trajectory>
              <keyframe time="0" x="0" y="0" z="0" lookAt="0 2 0"/><keyframe time="0.0353" x="0" y="0" z="0" lookAt="0.035 2 0"/><keyframe time="0.07" x="0" y="0" z="0" lookAt="0 2 0"/>
            </trajectory></setup>
            """
        );
        var setup = Setup.Load(file, Repository.Open());
        var depth = (
            await SequenceRenderer.RenderAsync(setup, new(_box["s"]) { FirstFrame = 1, EndFrame = 2 }, default)
        ).Sequence.ReadDepth(1)!;
        var seen = depth
            .Index()
            .Where(entry => entry.Item > 0)
            .Select(entry =>
                new Pixel(entry.Index % setup.Camera.Width, entry.Index / setup.Camera.Width) is var pixel
                    ? setup.Trajectory.At(setup.FrameTime(1).Plus(setup.Camera.RowDelay(pixel.V)))
                        * (entry.Item * setup.Camera.Unproject(pixel))
                    : default
            )
            .ToList();
        Assert.InRange(seen.Count, leastShare * depth.Length, depth.Length);

        // At 3 m, 0.025 of the narrow camera's pixels is 0.15 mm across the wall.
        Assert.All(seen, point =>
            Assert.InRange(
                Math.Min(Math.Abs((point.Y - 3 * point.X) / Math.Sqrt(10) - 1), Math.Abs(point.Length - 7)),
                0,
                leastShare == 1 ? 2.2e-4 : 0.03
            )
        );
    }

    [Fact]
    public async Task A_flat_wall_comes_back_flat_however_it_shines_and_the_sky_is_zero_also_in_the_TUM_export()
    {
        _box.Write(
            "scene.pov",
            Renders.Linear
                + """
                background { rgb 1 } fog { distance 3 rgb 0.5 } light_source { -9 * z, rgb 9 looks_like { sphere { 0, 1 } } }
                sphere { 0, 900 no_image hollow off pigment { rgb 1 } }
                box { <-90, 0, 25>, <0, 90, 26> pigment { rgbf <1, 1, 1, 0.9> } finish { emission 1 reflection 0.9 phong 1 } hollow interior { ior 1.4 media { emission 1 } } }
                box { <0, 0, 25>, <90, 90, 26> pigment { rgbt 1 } finish { ambient 5 } }
                box { <-900, -900, 400>, <0, 0, 401> pigment { rgb 1 } }
                """
        );
        const string Scene = "<scene source=\"scene.pov\" metresPerUnit=\"0.1\"/>";
        await _box.RenderAsync(Scene);
        var written = File.GetLastWriteTimeUtc(_box["out/images/000000.png"]);
        var depth = (await _box.RenderAsync(Scene, options: "antialiasing=\"off\" depth=\"true\"")).Sequence.ReadDepth(
            0
        )!;
        Assert.Equal(written, File.GetLastWriteTimeUtc(_box["out/images/000000.png"]));
        Assert.All(depth.Index(), pixel => Assert.Equal(
                pixel.Index < 600 ? 2.5
                    : pixel.Index % 40 < 20 ? 40
                    : 0,
                pixel.Item,
                pixel.Index < 600 ? 2e-4 : 1e-3
            ));

        Assert.Equal(
            ["depth-too-far"],
            (await _box.JsonAsync("export", "out", "--format", "tum", "--out", "tum")).WarningCodes()
        );
        var read = await _box.Command(
                Peers.Python,
                "-c",
                """
                import cv2
                png = cv2.imread("tum/" + open("tum/associations.txt").read().split()[3], cv2.IMREAD_UNCHANGED)
                ours = cv2.imread("out/depth/000000.pfm", cv2.IMREAD_UNCHANGED)
                settings = cv2.FileStorage("tum/orb_slam3.yaml", cv2.FILE_STORAGE_READ)
                print(png.dtype, png[7, 20], png[29, 0], round(10 * ours[0, 0]), round(ours[29, 0]), settings.getNode("RGBD.DepthMapFactor").real())
                """
            )
            .OutputAsync();
        Assert.Equal("uint16 12500 0 25 40 5000.0", read.Trim());
    }

    public void Dispose() => _box.Dispose();
}
