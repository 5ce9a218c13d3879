using System.Text;
using VslamEval.Rendering;

namespace VslamEval.Tests.Rendering;

public sealed class UserSceneTests : IDisposable
{
    private const string ThreeStillFrames =
        """<keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/><keyframe time="0.07" x="0" y="0" z="0" lookAt="0 1 0"/>""";

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("#version 3.7; global_settings { assumed_gamma 1 }")]
    [InlineData("#version 3.7;")]
    [InlineData("#version 3.6; global_settings { assumed_gamma 2.2 }")]
    [InlineData("#version 3.5;")]
    [InlineData("")]
    public async Task An_ordinary_scene_looks_as_POV_Ray_alone_renders_it_and_stands_still(string start)
    {
        MadeSequence.Still(_box["maps"], 1).WithImages((_, x, y, channel) => 2 * x + 5 * y * channel);
        _box.Write("inc/wall.inc", "plane { z, 4 pigment { image_map { png \"maps/images/000000.png\" } scale 5 } }");
        var body = $$"""
            {{start}}
            #include "colors.inc"
            #include "inc/wall.inc"
            light_source { <2, 3, -1>, White }
            sphere { <clock + frame_number + clock_on - 0.5, 0.3, 2>, 0.6 pigment { Orange } }

            """;
        _box.Write("scene.pov", body + "camera { location <9, 9, 9> look_at 0 angle 20 } // no final newline");
        _box.Write("plain.pov", body + "camera { right 2 * x up 1.5 * y direction z }");
        await _box.Command((await PovRay.FindAsync(default)).Program, "+Iplain.pov", "-D", "+W40", "+H30", "-A", "+FN")
            .OutputAsync();
        var plain = ImageFile.Read(_box["plain.png"], 40, 30, 1, PixelFormat.Rgb)[0].Pixels;
        var result = await _box.RenderAsync(keyframes: ThreeStillFrames, request: request => request with { Jobs = 1 });
        Assert.All(Enumerable.Range(0, 3), frame =>
            Assert.InRange(plain.Zip(result.Colours(frame), (a, b) => Math.Abs(a - b)).Max(), 0, 1)
        );
        Assert.InRange(plain.Distinct().Count(), 50, 256);
        Assert.False(File.Exists(_box["notices"]));
    }

    [Fact]
    public async Task Files_named_in_every_way_are_carried_along_and_a_change_to_any_renders_anew()
    {
        var outside = Directory.CreateTempSubdirectory("vslameval-").FullName;
        string[] parts =
        [
            _box["shared/up.inc"],
            _box["work/part1.inc"],
            _box["work/computed.txt"],
            _box["library/found.inc"],
            Path.Combine(outside, "absolute.inc"),
            Path.Combine(outside, "joined.inc"),
        ];
        foreach (var (i, part) in parts.Index())
        {
            _box.Write(part, $"sphere {{ <{i} - 2.5, 0, 4>, 0.4 {Renders.Glow} }}");
        }

        _box.Write("work/empty.inc", "");
        _box.Write("work/unused.inc", "#error \"unused\"");
        _box.Write(
            "work/scene.pov",
            Renders.Linear
                + $"""
                #include "../shared/up.inc"
                #include concat("part", str(1, 0, 0), ".inc")
                #include strlwr("EMPTY.INC")
                #if (file_exists(strlwr("COMPUTED.TXT"))) #include strlwr("COMPUTED.TXT") #end
                #include "found"
                #include "{outside}/absolute.inc"
                #declare Folder = "{outside}/";
                #include concat(Folder, "joined.inc")
                """
        );
        const string Scene = "<scene source=\"work/scene.pov\"><library path=\"library\"/></scene>";
        var light = (await _box.RenderAsync(Scene)).Colours().Sum(value => value);
        foreach (var part in parts)
        {
            File.AppendAllText(part, " // changed");
            Assert.Equal(1, (await _box.RenderAsync(Scene)).Rendered);
        }

        Assert.Equal(8, Paths.FilesBelow(_box["out/truth/scene"]).Count);
        Array.ForEach(parts, File.Delete);
        Directory.Delete(outside);
        var again = await SequenceRenderer.RenderAsync(
            Setup.Load(_box["out/truth/setup.xml"], new([])),
            new(_box["again"]),
            default
        );
        Assert.Equal(light, again.Colours().Sum(value => value));
        Assert.InRange(light, 6 * 3 * 255 * 8, int.MaxValue);
    }

    [Fact]
    public async Task A_scene_saved_on_Windows_gives_the_same_frames()
    {
        var text = Renders.Linear + $"// café\nsphere {{ 3 * z, 1 {Renders.Glow} }}\n";
        _box.Write("scene.pov", text);
        var clean = (await _box.RenderAsync()).Colours();
        foreach (var encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode])
        {
            await File.WriteAllTextAsync(_box["scene.pov"], text.Replace("\n", "\r\n"), encoding);
            Assert.Equal(clean, (await _box.RenderAsync()).Colours());
        }
    }

    [Theory]
    [InlineData(
        "\nsphere { 0, Radius }",
        "scene.pov:3: POV-Ray cannot parse the scene: Expected 'numeric expression', undeclared identifier 'Radius' found instead"
    )]
    [InlineData(
        "#include \"a folder with a rather long name, which POV-Ray will have to wrap/part.inc\"",
        "wrap/part.inc:2: POV-Ray cannot parse"
    )]
    [InlineData("\n\n#include \"gone.inc\"\nsphere { 0, 1 }", "scene.pov:4: POV-Ray cannot find \"gone.inc\"")]
    [InlineData(
        "sphere { 0, 1 pigment { image_map { png \"gone.png\" } } }",
        "scene.pov:2: POV-Ray cannot find \"gone.png\""
    )]
    [InlineData("union {\nsphere { 0, 1 }\n", "scene.pov:3: the scene ends inside a statement")]
    [InlineData("#if (false)\nsphere { 0, 1 }\n", "scene.pov:3: the scene ends inside a statement")]
    public async Task POV_Rays_errors_name_the_users_file_and_line_and_cost_no_frame(string text, string expected)
    {
        _box.Write("a folder with a rather long name, which POV-Ray will have to wrap/part.inc", "\nbox { 0 }\n");
        _box.Write("scene.pov", Renders.Linear);
        await _box.RenderAsync();
        _box.Write("scene.pov", Renders.Linear + text);
        var message = (await Assert.ThrowsAsync<InputException>(() => _box.RenderAsync())).Message;
        Assert.StartsWith(_box.Root, message);
        Assert.Contains(expected, message);
        Assert.Single(Sequence.Load(_box["out"]).ReadImages(0, PixelFormat.Grey));
    }

    [Fact]
    public async Task Declared_text_stays_text_and_a_misspelt_declaration_is_refused()
    {
        _box.Write("scene.pov", Renders.Linear + "background { rgb (strlen(Label) = 18) * Level }");
        const string Scene =
            """<scene source="scene.pov"><declare name="Label" text="&quot;; #error &quot;no\&quot; //"/><declare name="Level" number="1"/></scene>""";
        Assert.All((await _box.RenderAsync(Scene)).Colours(), value => Assert.Equal(255, value));
        Assert.Contains(
            "never uses \"Levle\". Did you mean \"Level\"?",
            (await Assert.ThrowsAsync<InputException>(() => _box.RenderAsync(Scene.Replace("Level", "Levle")))).Message
        );
        _box.Write("scene.pov", Renders.Linear + "#declare Level = 0; background { rgb strlen(Label) * Level }");
        Assert.Contains(
            "declares \"Level\" itself",
            (await Assert.ThrowsAsync<InputException>(() => _box.RenderAsync(Scene))).Message
        );
    }

    [Fact]
    public async Task A_scene_that_writes_a_file_needs_trust_to_render_and_to_evaluate_and_each_process_has_its_own_copy()
    {
        _box.Write(
            "scene.pov",
            Renders.Linear
                + """
                background { rgb 1 - file_exists("seen.txt") }
                #fopen Mark "seen.txt" write #write (Mark, "x") #fclose Mark
                """
        );
        Assert.Contains(
            "scene.pov:3: the scene writes a file here",
            (await Assert.ThrowsAsync<InputException>(() => _box.RenderAsync(keyframes: ThreeStillFrames))).Message
        );
        Task<string> AsUserAsync(string user, params string[] arguments) =>
            _box.Tool(arguments)
                .WithEnvironmentVariables(variables => variables.Set("XDG_DATA_HOME", _box[user]))
                .OutputAsync();
        await AsUserAsync("author", "render", "setup.xml", "--out", "out", "--jobs", "3", "--trust-scene");
        Assert.All(Enumerable.Range(0, 3), frame =>
            Assert.Equal(255, Sequence.Load(_box["out"]).ReadImages(frame, PixelFormat.Grey)[0].Pixels[0])
        );
        Assert.Empty(Directory.GetFiles(_box.Root, "seen.txt", SearchOption.AllDirectories));

        _box.Write(
            "log/log.xml",
            """<slamLog sequence="../out"><frame index="0"><feature id="1" u="3" v="3"/></frame></slamLog>"""
        );
        string[] evaluate = ["evaluate", "log", "--only", "summary", "--json"];
        Assert.Contains("rays-missed", await AsUserAsync("author", evaluate));
        Assert.Contains("add --trust-scene", await AsUserAsync("stranger", evaluate));
        Assert.Contains("rays-missed", await AsUserAsync("stranger", [.. evaluate, "--trust-scene"]));
    }

    [Theory]
    [InlineData("box { <-9, -9, 1>, <9, 9, 2> pigment { rgbt 1 } hollow interior { media { absorption 0.01 } } }", 5)]
    [InlineData("box { <-9, -9, 1>, <9, 9, 2> pigment { rgbf 1 } interior { ior 1.5 media { absorption 0.01 } } }", 1)]
    [InlineData("difference { box { <-9, -9, 1>, <9, 9, 3> } sphere { z, 1 no_image } }", 2)]
    [InlineData(
        "#declare Ghost = sphere { 2 * z, 1 no_image } #declare Solid = box { <-1, -1, 4>, 6 } object { Ghost } difference { object { Solid } sphere { 9, 1 } }",
        4
    )]
    [InlineData("#declare hide = on; box { <-9, -9, 1>, <9, 9, 2> no_image hide }", 5)]
    [InlineData("box { <-9, -9, 1>, <9, 9, 2> no_image translate x }", 5)]
    [InlineData(
        "#declare Sky = #if (true) sky_sphere { pigment { rgb 1 } } #else sky_sphere { } #end sky_sphere { Sky }",
        5
    )]
    public async Task A_ray_stops_at_the_surface_that_the_camera_sees(string objects, double distance)
    {
        var sequence = MadeSequence.Create(
            _box["s"],
            MadeSequence.Stereo,
            [Pose.Identity],
            $"{Renders.Linear}plane {{ -z, -5 }}\n{objects}"
        );
        var tracer = await RayTracer.OpenAsync(sequence, _box["rays"], default);
        Assert.Equal(
            distance,
            (await tracer.TraceAsync([new(Vector3d.Zero, Vector3d.UnitY)], default))[0]!.Value.Distance,
            1e-9
        );
        Assert.Equal(objects.Contains("media"), tracer.HasSeeThrough);
    }

    [Theory]
    [InlineData("difference { box { -1, 1 } object { Ghost } }")]
    [InlineData("#declare Twin = union { object { Ghost } sphere { 9, 1 } } sphere { trace(Twin, 0, z), 0.1 }")]
    [InlineData("object { Ghost translate x no_image off }")]
    public async Task A_hidden_object_whose_shape_counts_gives_no_truth_rather_than_a_wrong_one(string use)
    {
        var sequence = MadeSequence.Create(
            _box["s"],
            MadeSequence.Stereo,
            [Pose.Identity],
            $"{Renders.Linear}#declare Ghost = sphere {{ 3 * z, 1 no_image }}\n{use}"
        );
        var error = await Assert.ThrowsAsync<InputException>(async () =>
            await (await RayTracer.OpenAsync(sequence, _box["rays"], default)).TraceAsync(
                [new(Vector3d.Zero, Vector3d.UnitY)],
                default
            )
        );
        Assert.Contains("is declared with no_image", error.Message);
    }

    public void Dispose() => _box.Dispose();
}
