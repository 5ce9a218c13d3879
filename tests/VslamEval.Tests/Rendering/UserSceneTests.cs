using System.Text;
using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;
using VslamEval.Sequences;

namespace VslamEval.Tests.Rendering;

/// <summary>Users' scenes as they stand: their files, their mistakes, their declarations and their trust.</summary>
public sealed class UserSceneTests : IDisposable
{
    private const string ThreeStillFrames = """
        <keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/>
        <keyframe time="0.07" x="0" y="0" z="0" lookAt="0 1 0"/>
        """;

    private const string LongIncludeName = "a folder with a rather long name, which POV-Ray will have to wrap/part.inc";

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

        // The oracle is POV-Ray alone, with our camera written out.
        var expected = await RenderWithPovRayAloneAsync(body + "camera { right 2 * x up 1.5 * y direction z }");

        // With one job, a process renders several frames as an animation.
        var result = await _box.RenderAsync(keyframes: ThreeStillFrames, request: request => request with { Jobs = 1 });

        for (var frame = 0; frame < 3; frame++)
        {
            Assert.InRange(Renders.Differences(expected, result.Colours(frame)).Max(), 0, 1);
        }

        Assert.InRange(expected.Distinct().Count(), 50, 256);
        Assert.False(File.Exists(_box["notices"]));
    }

    [Fact]
    public async Task Files_named_in_every_way_are_carried_along_and_a_change_to_any_renders_anew()
    {
        const string Scene = """<scene source="work/scene.pov"><library path="library"/></scene>""";
        var outside = Directory.CreateTempSubdirectory("vslameval-").FullName;
        var parts = WriteSceneOfSixParts(outside);
        var light = TotalOfColours(await _box.RenderAsync(Scene));

        foreach (var part in parts)
        {
            File.AppendAllText(part, " // changed");
            var afterChange = await _box.RenderAsync(Scene);
            Assert.Equal(1, afterChange.Rendered);
        }

        // The copy has the main file, the six parts and the empty include, but not the unused one.
        Assert.Equal(8, Paths.FilesBelow(_box["out/truth/scene"]).Count);

        // Without the user's files, the sequence's own copy gives the same picture.
        foreach (var part in parts)
        {
            File.Delete(part);
        }

        Directory.Delete(outside);
        var carriedSetup = Setup.Load(_box["out/truth/setup.xml"], new Repository([]));
        var request = new RenderRequest(_box["again"]);
        var again = await SequenceRenderer.RenderAsync(carriedSetup, request, CancellationToken.None);
        Assert.Equal(light, TotalOfColours(again));

        // That is enough light for six balls of eight white pixels each.
        Assert.InRange(light, 6 * 3 * 255 * 8, int.MaxValue);
    }

    [Fact]
    public async Task A_scene_saved_on_Windows_gives_the_same_frames()
    {
        var text = Renders.Linear + $"// café\nsphere {{ 3 * z, 1 {Renders.Glow} }}\n";
        _box.Write("scene.pov", text);
        var clean = await _box.RenderAsync();
        var expected = clean.Colours();

        // Both encodings write a byte-order mark.
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode];
        foreach (var encoding in encodings)
        {
            await File.WriteAllTextAsync(_box["scene.pov"], text.Replace("\n", "\r\n"), encoding);
            var result = await _box.RenderAsync();

            Assert.Equal(expected, result.Colours());
        }
    }

    [Theory]
    [InlineData(
        "\nsphere { 0, Radius }",
        "scene.pov:3: POV-Ray cannot parse the scene: "
            + "Expected 'numeric expression', undeclared identifier 'Radius' found instead"
    )]
    [InlineData($"#include \"{LongIncludeName}\"", "wrap/part.inc:2: POV-Ray cannot parse")]
    [InlineData("\n\n#include \"gone.inc\"\nsphere { 0, 1 }", "scene.pov:4: POV-Ray cannot find \"gone.inc\"")]
    [InlineData(
        "sphere { 0, 1 pigment { image_map { png \"gone.png\" } } }",
        "scene.pov:2: POV-Ray cannot find \"gone.png\""
    )]
    [InlineData("union {\nsphere { 0, 1 }\n", "scene.pov:3: the scene ends inside a statement")]
    [InlineData("#if (false)\nsphere { 0, 1 }\n", "scene.pov:3: the scene ends inside a statement")]
    public async Task POV_Rays_errors_name_the_users_file_and_line_and_cost_no_frame(string text, string expected)
    {
        _box.Write(LongIncludeName, "\nbox { 0 }\n");
        _box.Write("scene.pov", Renders.Linear);
        await _box.RenderAsync();

        _box.Write("scene.pov", Renders.Linear + text);
        var error = await Assert.ThrowsAsync<InputException>(() => _box.RenderAsync());

        Assert.StartsWith(_box.Root, error.Message);
        Assert.Contains(expected, error.Message);
        Assert.Single(Sequence.Load(_box["out"]).ReadImages(0, PixelFormat.Grey));
    }

    [Fact]
    public async Task Declared_text_stays_text_and_a_misspelt_declaration_is_refused()
    {
        // The label looks like source. The sky is white only if all of its 18 characters arrive as a string.
        const string Scene = """
            <scene source="scene.pov">
              <declare name="Label" text="&quot;; #error &quot;no\&quot; //"/>
              <declare name="Level" number="1"/>
            </scene>
            """;
        _box.Write("scene.pov", Renders.Linear + "background { rgb (strlen(Label) = 18) * Level }");
        var result = await _box.RenderAsync(Scene);
        Assert.All(result.Colours(), value => Assert.Equal(255, value));

        var misspelt = await Assert.ThrowsAsync<InputException>(() =>
            _box.RenderAsync(Scene.Replace("Level", "Levle"))
        );
        Assert.Contains("never uses \"Levle\". Did you mean \"Level\"?", misspelt.Message);

        _box.Write("scene.pov", Renders.Linear + "#declare Level = 0; background { rgb strlen(Label) * Level }");
        var overwritten = await Assert.ThrowsAsync<InputException>(() => _box.RenderAsync(Scene));
        Assert.Contains("declares \"Level\" itself", overwritten.Message);
    }

    [Fact]
    public async Task A_scene_that_writes_a_file_needs_trust_to_render_and_evaluate_and_each_process_has_its_own_copy()
    {
        // The sky is white only for a parse that does not see the file of another.
        _box.Write(
            "scene.pov",
            Renders.Linear
                + """
                background { rgb 1 - file_exists("seen.txt") }
                #fopen Mark "seen.txt" write #write (Mark, "x") #fclose Mark
                """
        );

        var refusal = await Assert.ThrowsAsync<InputException>(() => _box.RenderAsync(keyframes: ThreeStillFrames));
        Assert.Contains("scene.pov:3: the scene writes a file here", refusal.Message);

        await RunAsUserAsync("author", "render", "setup.xml", "--out", "out", "--jobs", "3", "--trust-scene");
        var sequence = Sequence.Load(_box["out"]);
        Assert.All([0, 1, 2], frame => Assert.Equal(255, sequence.LeftGrey(frame).Pixels[0]));
        Assert.Empty(Directory.GetFiles(_box.Root, "seen.txt", SearchOption.AllDirectories));

        // The feature lies in the sky, so the warning "rays-missed" shows that the scene has been traced.
        _box.Write(
            "log/log.xml",
            """<slamLog sequence="../out"><frame index="0"><feature id="1" u="3" v="3"/></frame></slamLog>"""
        );
        string[] evaluate = ["evaluate", "log", "--only", "summary", "--json"];
        Assert.Contains("rays-missed", await RunAsUserAsync("author", evaluate));
        Assert.Contains("add --trust-scene", await RunAsUserAsync("stranger", evaluate));
        Assert.Contains("rays-missed", await RunAsUserAsync("stranger", [.. evaluate, "--trust-scene"]));
    }

    public void Dispose() => _box.Dispose();

    private static int TotalOfColours(RenderResult result) => result.Colours().Sum(value => value);

    private async Task<byte[]> RenderWithPovRayAloneAsync(string scene)
    {
        _box.Write("plain.pov", scene);
        var povRay = await PovRayProgram.FindAsync(CancellationToken.None);
        await _box.Command(povRay.Program, "+Iplain.pov", "-D", "+W40", "+H30", "-A", "+FN").OutputAsync();
        return ImageFile.Read(_box["plain.png"], 40, 30, 1, PixelFormat.Rgb)[0].Pixels;
    }

    /// <summary>Writes <c>work/scene.pov</c> and returns its parts: balls that are each named differently.</summary>
    private string[] WriteSceneOfSixParts(string outside)
    {
        string[] parts =
        [
            _box["shared/up.inc"],
            _box["work/part1.inc"],
            _box["work/computed.txt"],
            _box["library/found.inc"],
            Path.Combine(outside, "absolute.inc"),
            Path.Combine(outside, "joined.inc"),
        ];
        foreach (var (index, part) in parts.Index())
        {
            _box.Write(part, $"sphere {{ <{index} - 2.5, 0, 4>, 0.4 {Renders.Glow} }}");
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
        return parts;
    }

    /// <summary>Runs the tool with a data folder of that user's own, in which trust is remembered.</summary>
    private Task<string> RunAsUserAsync(string user, params string[] arguments)
    {
        return _box.Tool(arguments)
            .WithEnvironmentVariables(variables => variables.Set("XDG_DATA_HOME", _box[user]))
            .OutputAsync();
    }
}
