using VslamEval.Rendering;

namespace VslamEval.Tests.Rendering;

/// <summary>Other people's scenes. `scripts/bench examples` tries all of POV-Ray's.</summary>
public sealed class RealSceneTests : IDisposable
{
    private const string Examples = "/usr/share/doc/povray/examples/advanced";

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("biscuit.pov")]
    [InlineData("mist.pov")]
    [InlineData("wallstucco.pov")]
    [InlineData("woodbox.pov")]
    public async Task A_traced_point_lands_on_the_same_detail_in_a_second_view(string scene)
    {
        _box.Write(
            "setup.xml",
            (await StarterSetup.WriteAsync($"{Examples}/{scene}", "s", _box.Root, false, _ => { }, default))
                .Replace("width=\"640\" height=\"480\"", "type=\"mono\" width=\"160\" height=\"120\" frameRate=\"1\"")
                .Replace("adaptive\"", "adaptive\" antialiasingDepth=\"2\" quality=\"5\"")
        );
        var setup = Setup.Load(_box["setup.xml"], Repository.Open());
        Assert.Equal(2, setup.FrameCount);
        var sequence = (await SequenceRenderer.RenderAsync(setup, new(_box["s"]), default)).Sequence;
        var (first, second, camera) = (
            new VslamEval.Slam.SmoothImage(160, 120),
            new VslamEval.Slam.SmoothImage(160, 120),
            setup.MovingCamera
        );
        first.Load(sequence.ReadImages(0, PixelFormat.Grey)[0].Pixels);
        second.Load(sequence.ReadImages(1, PixelFormat.Grey)[0].Pixels);
        var pixels = Enumerable.Range(0, 160 * 120).Select(i => new Pixel(i % 160, i / 160)).ToList();
        var hits = await (await RayTracer.OpenAsync(sequence, _box["rays"], default)).TraceAsync(
            pixels.ConvertAll(pixel => new View(setup.FrameTime(0)).RayThrough(camera, pixel)!.Value),
            default
        );
        var pairs = hits.Select(
                (hit, i) =>
                    (
                        Grey: first.Pixels[i],
                        At: hit is { } known ? camera.Project(setup.FrameTime(1), known.Point) : null
                    )
            )
            .Where(pair => pair.At is { } at && setup.Camera.Contains(at, 3))
            .ToList();
        var whole = new VslamEval.Slam.Patch(second, new(80, 60), 80);
        double Mismatch(double du, double dv) =>
            pairs.Average(pair =>
                Math.Min(10, Math.Abs(pair.Grey - whole.Sample(pair.At!.Value.U + du, pair.At.Value.V + dv)))
            );

        // Of all shifts up to a pixel, the best is next to none, although the points have moved by several.
        var shifts = Enumerable.Range(-10, 21).Select(tenths => tenths / 10.0).ToList();
        Near.Equal(default, new Pixel(shifts.MinBy(du => Mismatch(du, 0)), shifts.MinBy(dv => Mismatch(0, dv))), 0.15);
        Assert.InRange(
            pixels
                .Zip(hits)
                .Count(pair =>
                    pair.Second is { } hit
                    && Math.Abs(camera.Project(setup.FrameTime(1), hit.Point)!.Value.U - pair.First.U) > 2
                ),
            1000,
            int.MaxValue
        );
    }

    [Fact]
    public async Task Init_finds_the_scenes_own_camera_and_the_preview_warns_of_a_path_through_a_wall()
    {
        _box.Write(
            "mine.pov",
            """
            #version 3.6; global_settings { assumed_gamma 2.2 }
            #macro Look(Degrees) camera { location <0, 0, -500> right 2 * x angle Degrees rotate 90 * y translate <100, 200, 300> aperture 3 blur_samples 9 } #end
            camera { location 7 } Look(50)
            plane { -x, 0 pigment { checker rgb 0.2 rgb 1 scale 30 translate 1 } finish { emission 1 } }
            """
        );
        await _box.Tool("init", "--scene", "mine.pov", "work").OutputAsync();
        var setup = Setup.Load(_box["work/setup.xml"], Repository.Open());
        Assert.Equal((0.01, 640, 320), (setup.Scene.MetresPerUnit, setup.Camera.Width, setup.Camera.Height));
        Assert.Equal(320 / Math.Tan(double.DegreesToRadians(25)), setup.Camera.Fx, 0.5);
        Near.Equal(
            new Pose(Rotation.Exp(-Math.PI / 2 * Vector3d.UnitZ) * MadeSequence.Level, new(-4, 3, 2)),
            setup.Trajectory.Keyframes[0].WorldFromCamera,
            2e-4
        );
        Assert.Empty((await _box.JsonAsync("render", "work/setup.xml", "--preview")).WarningCodes());

        _box.Write(
            "through.xml",
            """
            <setup><scene source="mine.pov" metresPerUnit="0.01"/><camera source="bumblebee"/>
              <trajectory><keyframe time="0" x="-1.01" y="0" z="0" lookAt="9 0 0"/><keyframe time="2" x="0.99" y="0" z="0" lookAt="9 0 0"/></trajectory></setup>
            """
        );
        var preview = await _box.JsonAsync("render", "through.xml", "--preview");
        Assert.Contains(
            "at frame 31, at (0.000, 0.000, 0.000)",
            ((string)preview["warnings"]![0]!["message"]!).Replace("-0.000", "0.000")
        );
        Assert.Equal((4 * 246, 3 * 186), ImageFile.Size((string)preview["preview"]!));
        Assert.False(Directory.Exists(_box["sequences/through/images"]));
    }

    [Fact]
    public async Task Radiosity_photons_and_jitter_light_a_wall_alike_in_every_frame()
    {
        _box.Write(
            "scene.pov",
            """
            #version 3.7;
            global_settings { assumed_gamma 1 radiosity { count 6 error_bound 0.4 recursion_limit 1 } photons { count 3000 jitter 1 } }
            light_source { <0, 3, 0>, rgb 1 area_light x, z, 2, 2 jitter }
            plane { z, 2 pigment { rgb 0.7 } finish { crand 0.3 } }
            plane { y, -1 pigment { rgb 1 } }
            sphere { <0, 1.6, 1.1>, 0.3 pigment { rgbf 1 } interior { ior 1.3 } photons { target refraction on } }
            sphere { <-0.7, 1.6, 1.1>, 0.3 pigment { rgb 1 } }
            """
        );

        // The wall moves by exactly two pixels a frame.
        const string Keyframes =
            """<keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/><keyframe time="3" x="0.3" y="0" z="0" lookAt="0.3 1 0"/>""";
        var result = await _box.RenderAsync(
            camera: "type=\"mono\" width=\"60\" height=\"36\" fx=\"40\" fy=\"40\" cx=\"29.5\" cy=\"17.5\" frameRate=\"1\"",
            keyframes: Keyframes
        );
        byte[] Wall(int frame) =>
            [
                .. result
                    .Sequence.ReadImages(frame, PixelFormat.Grey)[0]
                    .Pixels.Where((_, i) => i % 60 + 2 * frame is >= 6 and < 60),
            ];
        Assert.InRange(Wall(0).Distinct().Count(), 30, 256);
        Assert.All([1, 2, 3], frame => Assert.InRange(Wall(0).Zip(Wall(frame), (a, b) => Math.Abs(a - b)).Max(), 0, 1));
        Assert.All(LightingFiles.All, name =>
            Assert.InRange(new FileInfo(_box[$"out/{name}"]).Length, 1000, int.MaxValue)
        );
    }

    [Fact]
    public async Task A_slow_scene_is_parsed_a_few_times_however_many_views_it_has()
    {
        // Each parse leaves a mark outside its own copy.
        var marks = Path.Combine(Directory.CreateTempSubdirectory("vslameval-").FullName, "marks");
        _box.Write(
            "scene.pov",
            Renders.Linear
                + $"""
                #for (Turn, 1, 6e6) #declare Idle = sqrt(Turn); #end
                #fopen Marks concat("/", "{marks[1..]}") append #write (Marks, "x") #fclose Marks
                background {"{ rgb 1 }"}
                """
        );
        _box.Write(
            "setup.xml",
            """<setup><scene source="scene.pov"/><camera source="bumblebee" width="32" height="24"/><trajectory source="sideways-pass"/></setup>"""
        );
        await _box.Tool("render", "setup.xml", "--trust-scene", "--out", "s")
            .WithEnvironmentVariables(variables => variables.Set("XDG_DATA_HOME", _box["data"]))
            .OutputAsync();
        Assert.Equal(
            ("xx", 255),
            (
                await File.ReadAllTextAsync(marks),
                Sequence.Load(_box["s"]).ReadImages(60, PixelFormat.Grey)[1].Pixels.Min()
            )
        );
        Directory.Delete(Path.GetDirectoryName(marks)!, recursive: true);
    }

    public void Dispose() => _box.Dispose();
}
