using SixLabors.ImageSharp;
using VslamEval.Files;
using VslamEval.Processes;
using VslamEval.Rendering.Previews;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;

namespace VslamEval.Tests.Rendering;

/// <summary>A render into a sequence in which the user has edited, added or linked files.</summary>
public sealed class UserFileTests : IDisposable
{
    private const string Ball = Renders.Linear + $"sphere {{ 3 * z, 1 {Renders.Glow} }}\n";

    private const string BallWithSharedLight = """
        #version 3.7;
        global_settings { assumed_gamma 1 radiosity { count 4 recursion_limit 1 } photons { count 200 } }
        light_source { 3 * y, rgb 1 }
        plane { y, -1 pigment { rgb 1 } }
        sphere { 2 * z, 0.5 pigment { rgbf 1 } interior { ior 1.3 } photons { target refraction on } }
        """;

    private const string Edit = "// my edit\n";
    private const string XmlEdit = "<!-- my edit -->\n";

    private readonly Sandbox _box = new();
    private readonly List<string> _warnings = [];

    public UserFileTests() => _box.Write("scene.pov", Ball);

    [Theory]
    [InlineData("truth/scene/scene.pov", "truth/scene/scene.edited.pov", 60)]
    [InlineData("truth/scene/scene.pov", "truth/scene/scene.edited.pov", 50)]
    [InlineData("sequence.xml", "sequence.edited.xml", 60)]
    [InlineData("sequence.xml", "sequence.edited.xml", 50)]
    [InlineData("render.xml", "render.edited.xml", 60)]
    [InlineData("images/000001.png", "images/000001.edited.png", 50)]
    public async Task An_edited_file_is_set_aside_with_a_warning_and_the_rest_is_as_in_a_new_folder(
        string name,
        string keptName,
        int fieldOfView
    )
    {
        await RenderAsync(SetupWith());
        await File.AppendAllTextAsync(_box[$"out/{name}"], XmlEdit);
        var edited = BytesOf($"out/{name}");

        await RenderAsync(SetupWith(fieldOfView));

        Assert.Equal(edited, BytesOf($"out/{keptName}"));
        Assert.Contains(_warnings, warning => warning.Contains("set-aside") && warning.Contains(keptName));
        File.Delete(_box[$"out/{keptName}"]);
        await AssertIsAsNewAsync(SetupWith(fieldOfView));
    }

    [Fact]
    public async Task Added_files_stay_where_they_are_until_a_render_needs_their_place()
    {
        await RenderAsync(SetupWith());
        string[] names = ["images/000500.png", "images/mask.png", "depth/000000.pfm", "truth/scene/more.inc"];
        foreach (var name in names)
        {
            _box.Write($"out/{name}", $"my {name}");
        }

        await RenderAsync(SetupWith(fieldOfView: 50));
        Assert.All(names, name => Assert.Equal($"my {name}", _box.Read($"out/{name}")));

        _box.Write("more.inc", "// nothing");
        _box.Write("scene.pov", Ball + "#include \"more.inc\"");
        await RenderAsync(SetupWith(depth: true));
        Assert.Equal("my depth/000000.pfm", _box.Read("out/depth/000000.edited.pfm"));
        Assert.Equal("my truth/scene/more.inc", _box.Read("out/truth/scene/more.edited.inc"));
    }

    [Theory]
    [InlineData("each")]
    [InlineData("shared")]
    public async Task A_picture_put_in_place_of_a_missing_frame_does_not_pass_for_it(string parse)
    {
        var setup = SetupWith(parse: parse);
        await RenderAsync(setup, new RenderRequest(_box["out"]) { EndFrame = 1 });
        File.Copy(_box["out/images/000000.png"], _box["out/images/000002.png"]);

        var resumed = await RenderAsync(setup);

        Assert.Equal(2, resumed.Rendered);
        Assert.Equal(BytesOf("out/images/000000.png"), BytesOf("out/images/000002.edited.png"));
        File.Delete(_box["out/images/000002.edited.png"]);
        await AssertIsAsNewAsync(setup);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Retouched_frames_stay_with_a_warning_and_are_set_aside_when_the_setup_changes(bool hasLedger)
    {
        await RenderAsync(SetupWith(depth: true));
        if (!hasLedger)
        {
            File.Delete(_box[$"out/{RenderLedger.ListName}"]);
        }

        var image = SaveAgainWithAnotherEncoder("out/images/000001.png");
        var depth = BytesOf("out/depth/000002.pfm");
        depth[^2] ^= 1;
        await File.WriteAllBytesAsync(_box["out/depth/000002.pfm"], depth);
        File.SetLastWriteTimeUtc(_box["out/depth/000002.pfm"], DateTime.UtcNow.AddMinutes(1));

        var resumed = await RenderAsync(SetupWith(depth: true));

        Assert.Equal(0, resumed.Rendered);
        Assert.Matches("^frames-changed: .*depth/000002.pfm, .*images/000001.png, so", Assert.Single(_warnings));

        await RenderAsync(SetupWith(fieldOfView: 50));

        Assert.Equal(["depth/000002.edited.pfm", "images/000001.edited.png"], KeptNames("out"));
        Assert.Equal(image, BytesOf("out/images/000001.edited.png"));
        Assert.Equal(depth, BytesOf("out/depth/000002.edited.pfm"));
    }

    [Fact]
    public async Task A_frame_that_was_cut_off_is_just_replaced_and_any_other_remains_are_kept()
    {
        await RenderAsync(SetupWith());
        await File.WriteAllBytesAsync(_box["out/images/000000.png"], BytesOf("out/images/000000.png")[..50]);
        _box.Write("out/images/000001.png", "mine");

        var repaired = await RenderAsync(SetupWith());

        Assert.Equal(2, repaired.Rendered);
        Assert.Equal(["images/000001.edited.png"], KeptNames("out"));
        Assert.StartsWith("set-aside", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Gathered_lighting_is_replaced_and_the_users_is_kept(bool hasLedger)
    {
        _box.Write("scene.pov", BallWithSharedLight);
        await RenderAsync(SetupWith());
        if (!hasLedger)
        {
            File.Delete(_box[$"out/{RenderLedger.ListName}"]);
        }

        await RenderAsync(SetupWith(fieldOfView: 50));
        Assert.Equal(["photons.ph", "radiosity.rca"], Paths.FilesBelow(_box["out/lighting"]));

        _box.Write("out/lighting/photons.ph", "my photons");
        _box.Write("scene.pov", Ball);
        await RenderAsync(SetupWith());
        Assert.Equal(["photons.edited.ph"], Paths.FilesBelow(_box["out/lighting"]));
    }

    [Fact]
    public async Task Shards_that_never_finished_leave_only_files_that_a_changed_setup_may_delete()
    {
        await RenderAsync(SetupWith(), new RenderRequest(_box["out"]) { Shard = new Shard(0, 3) });
        await RenderAsync(SetupWith(), new RenderRequest(_box["out"]) { Shard = new Shard(1, 3) });

        await RenderAsync(SetupWith(fieldOfView: 50));

        await AssertIsAsNewAsync(SetupWith(fieldOfView: 50));
    }

    [Fact]
    public async Task A_sequence_renders_from_its_own_truth_and_an_edit_made_there_outlives_the_next_setup()
    {
        await RenderAsync(SetupWith());
        var before = ContentHash.OfFolder(_box["out"]);
        Assert.Equal(0, (await RenderAsync(OwnSetup())).Rendered);
        Assert.Equal(before, ContentHash.OfFolder(_box["out"]));

        await File.AppendAllTextAsync(_box["out/truth/scene/scene.pov"], Edit);
        Assert.Equal(3, (await RenderAsync(OwnSetup())).Rendered);
        Assert.Equal(0, (await RenderAsync(OwnSetup())).Rendered);
        Assert.Equal(Ball + Edit, _box.Read("out/truth/scene/scene.pov"));
        Assert.Empty(KeptNames("out"));

        // The setup is written anew, which drops its comments.
        await File.AppendAllTextAsync(_box["out/truth/setup.xml"], XmlEdit);
        Assert.Equal(0, (await RenderAsync(OwnSetup())).Rendered);
        Assert.EndsWith(XmlEdit, _box.Read("out/truth/setup.edited.xml"));

        await RenderAsync(SetupWith());
        Assert.Equal(Ball + Edit, _box.Read("out/truth/scene/scene.edited.pov"));
        Assert.Equal(Ball, _box.Read("out/truth/scene/scene.pov"));
    }

    [Fact]
    public async Task Links_are_set_aside_and_what_they_lead_to_is_untouched()
    {
        await RenderAsync(SetupWith());
        Directory.Move(_box["out/truth/scene"], _box["mine"]);
        Directory.CreateSymbolicLink(_box["out/truth/scene"], _box["mine"]);
        File.Move(_box["out/images/000000.png"], _box["mine/first.png"]);
        File.CreateSymbolicLink(_box["out/images/000000.png"], _box["mine/first.png"]);
        File.Delete(_box["out/images/000001.png"]);
        File.CreateSymbolicLink(_box["out/images/000001.png"], _box["nowhere"]);
        var mine = ContentHash.OfFolder(_box["mine"]);

        Assert.Equal(1, (await RenderAsync(SetupWith())).Rendered);
        _box.Write("scene.pov", Ball + Edit);
        await RenderAsync(SetupWith());

        Assert.Equal(mine, ContentHash.OfFolder(_box["mine"]));
        Assert.Equal(_box["mine"], new FileInfo(_box["out/truth/scene.edited"]).LinkTarget);
        Assert.Equal(_box["mine/first.png"], new FileInfo(_box["out/images/000000.edited.png"]).LinkTarget);
        Assert.Equal(_box["nowhere"], new FileInfo(_box["out/images/000001.edited.png"]).LinkTarget);
        Assert.Equal(Ball + Edit, _box.Read("out/truth/scene/scene.pov"));
    }

    [Theory]
    [InlineData("render.xml", "<render samples=\"4\"/>")]
    [InlineData("render.xml", "my notes")]
    [InlineData("sequence.xml", "<sequence/>")]
    [InlineData("lighting/photons.ph", "mine")]
    public async Task A_first_render_refuses_a_folder_with_a_file_of_one_of_its_names(string name, string text)
    {
        _box.Write($"out/{name}", text);

        var error = await Assert.ThrowsAsync<InputException>(() => RenderAsync(SetupWith()));

        Assert.Contains("`render` did not write it", error.Message);
        Assert.Equal([name], Paths.FilesBelow(_box["out"]));
        Assert.Equal(text, _box.Read($"out/{name}"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_sequence_of_the_first_release_is_replaced_and_only_the_users_files_are_kept(bool isFinished)
    {
        _box.CopyFixture("v1");
        Directory.Move(_box["sequence"], _box["out"]);
        if (!isFinished)
        {
            File.Delete(_box["out/sequence.xml"]);
        }

        var retouched = SaveAgainWithAnotherEncoder("out/images/000001.png");
        File.Copy(_box["out/images/000000.png"], _box["out/images/000500.png"]);

        await RenderAsync(SetupWith());

        Assert.Equal(retouched, BytesOf("out/images/000001.edited.png"));
        Assert.True(File.Exists(_box["out/images/000500.png"]));
        File.Delete(_box["out/images/000001.edited.png"]);
        File.Delete(_box["out/images/000500.png"]);
        await AssertIsAsNewAsync(SetupWith());
    }

    [Fact]
    public async Task A_sequence_without_a_ledger_resumes_without_a_word()
    {
        await RenderAsync(SetupWith(depth: true), new RenderRequest(_box["out"]) { EndFrame = 2 });
        File.Delete(_box[$"out/{RenderLedger.ListName}"]);

        var resumed = await RenderAsync(SetupWith(depth: true));

        Assert.Equal(1, resumed.Rendered);
        Assert.Empty(_warnings);
        await AssertIsAsNewAsync(SetupWith(depth: true));
    }

    [Fact]
    public async Task The_ledger_of_a_sequence_that_the_first_release_has_replaced_is_not_believed()
    {
        await RenderAsync(SetupWith());
        _box.CopyFixture("v1");
        File.Move(_box[$"out/{RenderLedger.ListName}"], _box[$"sequence/{RenderLedger.ListName}"]);
        Directory.Delete(_box["out"], recursive: true);
        Directory.Move(_box["sequence"], _box["out"]);
        File.Delete(_box["out/sequence.xml"]);
        _box.Write("out/images/000002.png", "never rendered");

        await RenderAsync(OwnSetup());

        Assert.Equal(["images/000002.edited.png"], KeptNames("out"));
        Assert.DoesNotContain(_warnings, warning => warning.Contains("frames-changed"));
    }

    [Fact]
    public async Task An_edited_preview_is_set_aside_with_a_warning()
    {
        var request = new RenderRequest(_box["out"]);
        await Preview.RenderAsync(SetupWith(), request, CancellationToken.None);
        _box.Write("out/preview.png", "mine");

        var preview = await Preview.RenderAsync(SetupWith(), request, CancellationToken.None);

        Assert.Equal("set-aside", Assert.Single(preview.Warnings).Code);
        Assert.Equal("mine", _box.Read("out/preview.edited.png"));
    }

    public void Dispose() => _box.Dispose();

    /// <summary>A setup of three frames.</summary>
    private Setup SetupWith(int fieldOfView = 60, bool depth = false, string parse = "each")
    {
        return _box.WriteSetup(
            $"""
            <setup>
              <scene source="scene.pov"/>
              <camera type="mono" width="16" height="12" fieldOfView="{fieldOfView}" frameRate="10"/>
              <trajectory>
                <keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/>
                <keyframe time="0.2" x="1" y="0" z="0" lookAt="1 1 0"/>
              </trajectory>
              <options antialiasing="off" depth="{(depth ? "true" : "false")}" parse="{parse}"/>
            </setup>
            """
        );
    }

    private Setup OwnSetup() => Setup.Load(_box["out/truth/setup.xml"], new Repository([]));

    private Task<RenderResult> RenderAsync(Setup setup, RenderRequest? request = null)
    {
        request ??= new RenderRequest(_box["out"]);
        return SequenceRenderer.RenderAsync(setup, request with { Notice = _warnings.Add }, CancellationToken.None);
    }

    /// <summary>The oracle is a render into a folder that nobody has touched.</summary>
    private async Task AssertIsAsNewAsync(Setup setup)
    {
        await Renders.RenderSequenceAsync(setup, new RenderRequest(_box["new"]));
        Assert.Equal(Paths.FilesBelow(_box["new"]), Paths.FilesBelow(_box["out"]));
        Assert.Equal(ContentHash.OfFolder(_box["new"]), ContentHash.OfFolder(_box["out"]));
    }

    private byte[] BytesOf(string name) => File.ReadAllBytes(_box[name]);

    private List<string> KeptNames(string folder) =>
        Paths.FilesBelow(_box[folder]).FindAll(name => name.Contains(".edited"));

    private byte[] SaveAgainWithAnotherEncoder(string name)
    {
        using var image = Image.Load(BytesOf(name));
        image.SaveAsPng(_box[name]);
        return BytesOf(name);
    }
}
