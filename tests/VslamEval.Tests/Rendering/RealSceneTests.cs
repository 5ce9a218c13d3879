using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Starters;
using VslamEval.Rendering.Views;
using VslamEval.Sequences;
using VslamEval.Slam.Vision;

namespace VslamEval.Tests.Rendering;

/// <summary>Scenes as other people write them. <c>scripts/bench examples</c> tries all of POV-Ray's examples.</summary>
public sealed class RealSceneTests : IDisposable
{
    private const string Examples = "/usr/share/doc/povray/examples/advanced";

    // The size at which the examples are rendered.
    private const int Width = 160;
    private const int Height = 120;

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("biscuit.pov")]
    [InlineData("mist.pov")]
    [InlineData("wallstucco.pov")]
    [InlineData("woodbox.pov")]
    [Trait("Category", Peers.Category)]
    public async Task A_traced_point_lands_on_the_same_detail_in_a_second_view(string scene)
    {
        var setup = await WriteQuickStarterSetupAsync($"{Examples}/{scene}");
        Assert.Equal(2, setup.FrameCount);
        var sequence = await Renders.RenderSequenceAsync(setup, new RenderRequest(_box["s"]));

        var transfers = await TransferToSecondFrameAsync(setup, sequence);

        // The oracle is the pair of images. Of all shifts up to a pixel, next to none makes them match best.
        var visible = transfers.FindAll(transfer => transfer.To is { } to && setup.Camera.Contains(to, 3));
        Near.Equal(new Pixel(0, 0), BestShift(sequence, visible), tolerance: 0.15);

        // That means something only because many points have moved by several pixels.
        var movedPoints = transfers.Count(transfer => Math.Abs(transfer.To!.Value.U - transfer.From.U) > 2);
        Assert.InRange(movedPoints, 1000, int.MaxValue);
    }

    [Fact]
    public async Task Init_finds_the_scenes_own_camera_and_the_preview_warns_of_a_path_through_a_wall()
    {
        // The last camera counts. It stands at <-400, 200, 300> and looks along +x, at a wall 400 units away.
        _box.Write(
            "mine.pov",
            """
            #version 3.6; global_settings { assumed_gamma 2.2 }
            #macro Look(Degrees)
              camera { location <0, 0, -500> right 2 * x angle Degrees rotate 90 * y translate <100, 200, 300>
                aperture 3 blur_samples 9 }
            #end
            camera { location 7 } Look(50)
            plane { -x, 0 pigment { checker rgb 0.2 rgb 1 scale 30 translate 1 } finish { emission 1 } }
            """
        );

        await _box.Tool("init", "--scene", "mine.pov", "work").OutputAsync();

        var setup = Setup.Load(_box["work/setup.xml"], Repository.Open());
        Assert.Equal(0.01, setup.Scene.MetresPerUnit);
        Assert.Equal((640, 320), (setup.Camera.Width, setup.Camera.Height));
        Assert.Equal(320 / Math.Tan(double.DegreesToRadians(25)), setup.Camera.Fx, tolerance: 0.5);

        var alongX = Rotation.Exp(-Math.PI / 2 * Vector3d.UnitZ) * MadeSequence.Level;
        var expectedPose = new Pose(alongX, new Vector3d(-4, 3, 2));
        Near.Equal(expectedPose, setup.Trajectory.Keyframes[0].WorldFromCamera, tolerance: 2e-4);

        var preview = await _box.JsonAsync("render", "work/setup.xml", "--preview");
        Assert.Empty(preview.WarningCodes());

        await AssertPreviewWarnsOfPathThroughWallAsync();
    }

    [Fact]
    public async Task Radiosity_photons_and_jitter_light_a_wall_alike_in_every_frame()
    {
        _box.Write(
            "scene.pov",
            """
            #version 3.7;
            global_settings {
              assumed_gamma 1 radiosity { count 6 error_bound 0.4 recursion_limit 1 } photons { count 3000 jitter 1 }
            }
            light_source { <0, 3, 0>, rgb 1 area_light x, z, 2, 2 jitter }
            plane { z, 2 pigment { rgb 0.7 } finish { crand 0.3 } }
            plane { y, -1 pigment { rgb 1 } }
            sphere { <0, 1.6, 1.1>, 0.3 pigment { rgbf 1 } interior { ior 1.3 } photons { target refraction on } }
            sphere { <-0.7, 1.6, 1.1>, 0.3 pigment { rgb 1 } }
            """
        );

        // The wall moves by exactly two pixels a frame, so the same part of it can be cut from each.
        var result = await _box.RenderAsync(
            camera: "type=\"mono\" width=\"60\" height=\"36\" fx=\"40\" fy=\"40\" cx=\"29.5\" cy=\"17.5\" "
                + "frameRate=\"1\"",
            keyframes: """
            <keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/>
            <keyframe time="3" x="0.3" y="0" z="0" lookAt="0.3 1 0"/>
            """
        );
        byte[] WallIn(int frame)
        {
            var image = result.Sequence.LeftGrey(frame);
            int ColumnInFirstFrame(int index) => index % image.Width + 2 * frame;
            return image.Pixels.Where((_, index) => ColumnInFirstFrame(index) is >= 6 and < 60).ToArray();
        }

        var firstWall = WallIn(frame: 0);
        Assert.InRange(firstWall.Distinct().Count(), 30, 256);
        Assert.All([1, 2, 3], frame => Assert.InRange(Renders.Differences(firstWall, WallIn(frame)).Max(), 0, 1));
        foreach (var name in LightingFiles.All)
        {
            Assert.InRange(new FileInfo(_box[$"out/{name}"]).Length, 1000, int.MaxValue);
        }
    }

    public void Dispose() => _box.Dispose();

    /// <summary>The shift of the second image that matches the first best, to a tenth of a pixel.</summary>
    private static Pixel BestShift(Sequence sequence, List<Transfer> transfers)
    {
        // Reflections and occlusions differ between the views, so no single pixel may count for more than this.
        const int MaxDifference = 10;
        var first = Smoothed(sequence, frame: 0);
        var second = new Patch(Smoothed(sequence, frame: 1), new Pixel(Width / 2, Height / 2), Width / 2);

        double Mismatch(Transfer transfer, double shiftU, double shiftV)
        {
            var to = transfer.To!.Value;
            var difference = first.Pixels[transfer.Index] - second.Sample(to.U + shiftU, to.V + shiftV);
            return Math.Min(MaxDifference, Math.Abs(difference));
        }

        var shifts = Enumerable.Range(-10, 21).Select(tenths => tenths / 10.0).ToList();
        var bestU = shifts.MinBy(shift => transfers.Average(transfer => Mismatch(transfer, shift, shiftV: 0)));
        var bestV = shifts.MinBy(shift => transfers.Average(transfer => Mismatch(transfer, shiftU: 0, shift)));
        return new Pixel(bestU, bestV);
    }

    private static SmoothImage Smoothed(Sequence sequence, int frame)
    {
        var image = new SmoothImage(Width, Height);
        image.Load(sequence.LeftGrey(frame).Pixels);
        return image;
    }

    /// <summary>The setup that <c>init</c> would write, cut down to two small frames of low quality.</summary>
    private async Task<Setup> WriteQuickStarterSetupAsync(string sceneFile)
    {
        var starter = await StarterSetup.CreateTextAsync(
            sceneFile,
            name: "s",
            _box.Root,
            trusted: false,
            warn: _ => { },
            CancellationToken.None
        );
        var smallCamera = $"type=\"mono\" width=\"{Width}\" height=\"{Height}\" frameRate=\"1\"";
        var quick = starter
            .Replace("width=\"640\" height=\"480\"", smallCamera)
            .Replace("adaptive\"", "adaptive\" antialiasingDepth=\"2\" quality=\"5\"");
        return _box.WriteSetup(quick);
    }

    /// <summary>Traces each pixel of the first frame, and projects those that hit into the second.</summary>
    private async Task<List<Transfer>> TransferToSecondFrameAsync(Setup setup, Sequence sequence)
    {
        var camera = setup.MovingCamera;
        var pixels = Renders.AllPixels(Width, Height);
        var rays = pixels.ConvertAll(pixel => CameraRays.Through(camera, setup.FrameTime(0), pixel)!.Value);
        var caster = await _box.OpenRayCasterAsync(sequence);
        var cast = await caster.CastAsync(rays, CancellationToken.None);

        var transfers = new List<Transfer>();
        foreach (var (index, hit) in cast.Hits.Index())
        {
            if (hit is { } surface)
            {
                transfers.Add(new Transfer(index, pixels[index], camera.Project(setup.FrameTime(1), surface.Point)));
            }
        }

        return transfers;
    }

    private async Task AssertPreviewWarnsOfPathThroughWallAsync()
    {
        // At 1 m/s and 30 frames a second, frame 31 is the first beyond the wall.
        _box.Write(
            "through.xml",
            """
            <setup>
              <scene source="mine.pov" metresPerUnit="0.01"/>
              <camera source="bumblebee"/>
              <trajectory>
                <keyframe time="0" x="-1.01" y="0" z="0" lookAt="9 0 0"/>
                <keyframe time="2" x="0.99" y="0" z="0" lookAt="9 0 0"/>
              </trajectory>
            </setup>
            """
        );

        var preview = await _box.JsonAsync("render", "through.xml", "--preview");

        var warning = (string)preview["warnings"]![0]!["message"]!;
        Assert.Contains("at frame 31, at (0.000, 0.000, 0.000)", warning.Replace("-0.000", "0.000"));

        // The sheet has four by three views of 240 by 180 pixels, with their rims, and no frame has been rendered.
        Assert.Equal((4 * 246, 3 * 186), ImageFile.Size((string)preview["preview"]!));
        Assert.False(Directory.Exists(_box["sequences/through/images"]));
    }

    /// <summary>A pixel of the first frame, by its index and its place, and where the second sees its point.</summary>
    private sealed record Transfer(int Index, Pixel From, Pixel? To);
}
