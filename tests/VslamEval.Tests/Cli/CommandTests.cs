using VslamEval.Files;

namespace VslamEval.Tests.Cli;

/// <summary>Starts the real tool, and checks what a user sees: its output, its exit code and its files.</summary>
public sealed class CommandTests : IDisposable
{
    private const int FailureExitCode = 1;
    private const int BadInputExitCode = 2;

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("rendr x", "unexpected \"rendr\". Did you mean \"render\"?")]
    [InlineData("compare a --algin origin --out c", "unexpected \"--algin\". Did you mean \"--align\"?")]
    [InlineData("render cube-loop --job 2", "unexpected \"--job\". Did you mean \"--jobs\"?")]
    [InlineData("render cube-lop", "no setup named \"cube-lop\". Did you mean \"cube-loop\"?")]
    [InlineData("render cube-loop --frames 5", "--frames \"5\" is no range")]
    [InlineData("render cube-loop --frames 400:", "the setup has frames 0 to 300")]
    [InlineData("render cube-loop --jobs 0", "--jobs is out of range")]
    [InlineData("run s", "'--out' is required")]
    [InlineData("run s --out log --system stereo", "no system named \"stereo\"")]
    [InlineData(
        "run s --out log --set matchng=pixel",
        "--set: the system has no parameter \"matchng\". Did you mean \"matching\"?"
    )]
    [InlineData("run s --out log --set matching=pixl", "Did you mean \"pixel\"?")]
    [InlineData("run s --out log --noise -1", "--noise: value=\"-1\" is out of range")]
    [InlineData("run mono --system stereo-ekf --out log", "stereo-ekf needs a stereo camera")]
    [InlineData("run mono --system imm-ekf --out log --set models=rotation", "--set: models: \"rotation\" is no model")]
    [InlineData("run mono --system imm-ekf --out log --set transitions=0.5,0.5", "2 numbers for 7 models")]
    [InlineData(
        "run mono --system imm-ekf --out log --set models=stationary,general:1 --set transitions=0.5,0.5;0.2,0.2",
        "row 2 adds up to 0.4"
    )]
    [InlineData("explore ofice --out x", "no world named \"ofice\". Did you mean \"office\"?")]
    [InlineData("explore small --planner tgf --out x", "Did you mean \"tfg\"?")]
    [InlineData("evaluate s", "s: no log here")]
    [InlineData("evaluate s --align se4", "Did you mean \"se3\"?")]
    [InlineData("list cams", "there are no \"cams\" to list")]
    public async Task Bad_input_gets_one_line_exit_code_2_and_no_output(string arguments, string expected)
    {
        var monocularCamera = MadeSequence.Stereo with { Baseline = 0 };
        MadeSequence.Still(_box["s"], 1);
        MadeSequence.Create(_box["mono"], monocularCamera, [Pose.Identity]);

        var result = await _box.Tool(arguments.Split(' ')).EndsWithAsync(BadInputExitCode);

        var errorLine = Assert.Single(result.StandardError.TrimEnd().Split('\n'));
        Assert.StartsWith("error: ", errorLine);
        Assert.Contains(expected, errorLine);
        Assert.Equal("", result.StandardOutput);

        // The folder still holds the two sequences, and nothing else.
        Assert.Equal(2, Directory.GetFileSystemEntries(_box.Root).Length);
    }

    [Fact]
    public async Task Doctor_passes_with_POV_Ray_and_says_what_to_do_without()
    {
        var withPovRay = await _box.JsonAsync("doctor");
        var withoutPovRay = await _box.Tool("doctor")
            .WithEnvironmentVariables(variables => variables.Set("VSLAMEVAL_POVRAY", _box["gone"]))
            .EndsWithAsync(FailureExitCode);

        var lastCheck = withPovRay["checks"]!.AsArray()[^1]!;
        Assert.Equal("tracing", (string?)lastCheck["name"]);
        Assert.Contains("there is no such program", withoutPovRay.StandardOutput);
    }

    [Fact]
    public async Task List_shows_items_and_a_systems_parameters()
    {
        _box.Write("repository/cameras/mine.xml", "<camera description=\"Mine\"/>");
        var exampleSteps = Path.Combine(Sandbox.Checkout, "scripts/steps");

        var cameras = await _box.JsonAsync("list", "cameras");
        var systems = await _box.Tool("list", "systems").OutputAsync();
        var steps = await _box.Tool("list", "steps", "--steps", exampleSteps).OutputAsync();

        var cameraNames = cameras.AsArray().Select(camera => (string?)camera!["name"]);
        Assert.Equal(["bumblebee", "mine", "mono", "why-filter", "wide"], cameraNames);
        Assert.Contains("matching=subpixel", systems);
        Assert.Contains("data/drift.dat", steps);
    }

    [Fact]
    public async Task Init_replaces_nothing()
    {
        _box.Write("here/setup.xml", "mine");

        await _box.Tool("init", "here").EndsWithAsync(BadInputExitCode);

        Assert.Equal(["setup.xml"], Paths.FilesBelow(_box["here"]));
        Assert.Equal("mine", _box.Read("here/setup.xml"));
    }

    [Fact]
    public async Task A_run_that_meets_a_missing_image_leaves_a_log_that_says_it_was_cut_off()
    {
        MadeSequence.Still(_box["s"], 4).WithImages((_, x, y, _) => x * y);
        File.Delete(_box["s/images/000002.png"]);

        var run = await _box.Tool("run", "s", "--out", "log").EndsWithAsync(BadInputExitCode);
        var summary = await _box.JsonAsync("evaluate", "log");

        Assert.Contains("000002.png: no such file", run.StandardError);
        Assert.Contains("log-cut-off", summary.WarningCodes());
    }

    public void Dispose() => _box.Dispose();
}
