using System.CommandLine;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using VslamEval.Cli.Options;
using VslamEval.Evaluation.Scoring;
using VslamEval.Results;
using static VslamEval.Tests.Evaluation.MadeTrajectory;

namespace VslamEval.Tests.Evaluation;

/// <summary>
/// Files as users bring them get a warning whose options give the right number. The expected values are numpy's.
/// </summary>
public sealed partial class AdviceCaseTests : IDisposable
{
    private const double CleanAte = 0.012158;
    private const double CleanDegrees = 1.4957;

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("truth.txt conjugate-rotations/estimate.txt", "conjugated-rotations", "with --conjugate ")]
    [InlineData("conjugate-rotations/estimate.txt truth.txt", "conjugated-rotations", "with --truth-conjugate ")]
    [InlineData("truth.txt relative-poses/estimate.txt", "relative-poses", "with --relative ")]
    [InlineData("relative-poses/estimate.txt truth.txt", "relative-poses", "with --truth-relative ")]
    [InlineData("millimetre-truth/truth.txt clean.txt", "scale-mismatch", "with --truth-length-unit mm ")]
    [InlineData("clean.txt millimetre-truth/truth.txt", "scale-mismatch", "with --length-unit mm ")]
    [InlineData(
        "millimetre-truth/truth.txt relative-poses/estimate.txt",
        "scale-mismatch",
        "with --relative --truth-length-unit mm "
    )]
    public void The_advised_options_give_the_clean_result(string files, string code, string advice)
    {
        var asGiven = Score(files);
        var mended = Score($"{files} {advice["with ".Length..^1]}");

        Assert.Contains(advice, MessageOf(asGiven, code));
        Assert.Empty(mended.WarningCodes());
        Assert.Equal(CleanAte, mended.Number("trajectory.ate.rmse"), 1e-5);
        Assert.Equal(CleanDegrees, mended.Number("trajectory.rotation.rmse"), 1e-3);
    }

    [Theory]
    [InlineData("--invert")]
    [InlineData("--conjugate")]
    [InlineData("--truth-relative")]
    [InlineData("--quaternion wxyz")]
    [InlineData("--length-unit mm")]
    public void An_option_that_was_not_needed_is_named_as_the_cause(string option)
    {
        var summary = Score($"truth.txt clean.txt {option}");

        Assert.Contains($"without {option} ", summary["warnings"]!.ToJsonString());
    }

    [Fact]
    public void A_truth_in_millimetres_is_named_under_sim3_too()
    {
        var summary = Score("millimetre-truth/truth.txt clean.txt --align sim3");
        var smallMonocular = Score("truth.txt clean.txt --length-unit mm --align sim3");

        Assert.Contains("with --truth-length-unit mm ", MessageOf(summary, "scale-mismatch"));
        Assert.Empty(smallMonocular.WarningCodes());
    }

    [Fact]
    public void A_late_clock_is_no_convention()
    {
        var summary = Score("truth.txt clock-offset/estimate.txt");

        Assert.Equal(["clock-offset"], summary.WarningCodes());
    }

    [Fact]
    public void Identities_before_the_start_are_lost_unless_they_are_to_be_kept()
    {
        var summary = Score("truth.txt identity-before-start/estimate.txt");
        var kept = Score("truth.txt identity-before-start/estimate.txt --keep-start");

        Assert.Contains("lines 1 to 3", MessageOf(summary, "late-start"));
        Assert.Equal(37, summary.Number("trajectory.pairs"));
        Assert.Equal(37 / 40.0, summary.Number("trajectory.coverage"));
        Assert.Equal(0.012369, summary.Number("trajectory.ate.rmse"), 1e-6);
        Assert.Equal(1.5010, summary.Number("trajectory.rotation.rmse"), 1e-4);
        Assert.Equal(0.0956, kept.Number("trajectory.ate.rmse"), 1e-4);
    }

    [Theory]
    [InlineData("position-only-truth/xyz.txt clean.txt")]
    [InlineData("position-only-truth/identity.txt clean.txt")]
    [InlineData("position-only-truth/zero.txt conjugate-rotations/estimate.txt")]
    [InlineData("clean.txt position-only-truth/xyz.txt")]
    public void Positions_only_have_an_ATE_and_no_other_error(string files)
    {
        var summary = Score(files);

        Assert.Equal(["positions-only"], summary.WarningCodes());
        AssertPositionsOnly(summary);
    }

    [Theory]
    [InlineData("position-only-truth/xyz.txt", "clean.txt")]
    [InlineData("truth.txt", "position-only-truth/xyz.txt")]
    public async Task So_has_a_log_where_it_or_its_sequence_was_made_from_positions(string truth, string estimate)
    {
        _box.CopyFixture("cases/files");
        string[] camera = ["--camera", "camera.xml", "--times", "times.txt"];
        await _box.JsonAsync(["import", "images", "frames", .. camera, "--truth", truth, "--out", "s"]);
        await _box.JsonAsync("import", "trajectory", estimate, "--sequence", "s", "--scale", "metric", "--out", "log");

        var summary = await _box.JsonAsync("evaluate", "log", "--only", "summary");

        Assert.Contains("positions-only", summary.WarningCodes());
        Assert.Null(summary["trajectory"]!["rotation"]);
        Assert.Null(summary["trajectory"]!["rpe"]!["translation"]);
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, CleanAte + 1e-6);
    }

    [Fact]
    public void The_first_pose_cannot_align_positions_only()
    {
        var error = Assert.Throws<InputException>(() => Score("position-only-truth/xyz.txt clean.txt --align origin"));

        Assert.Contains("--align origin needs the first orientation", error.Message);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" --interpolate")]
    public void A_gap_in_the_truth_is_named_and_no_step_crosses_it(string options)
    {
        var summary = Score($"truth.txt estimate.txt{options}", "reports/truth-at-both-ends");

        Assert.DoesNotContain("body-frame", summary.WarningCodes());
        Assert.Contains("from 1.9 to 28 s", MessageOf(summary, "truth-gap"));
        Assert.Equal(0.188639, summary.Number("trajectory.ate.rmse"), 1e-6);
        Assert.Equal(38, summary.Number("trajectory.rpe.pairs"));
        Assert.Equal(0.0138, summary.Number("trajectory.rpe.translation.rmse"), 1e-4);
    }

    [Fact]
    public void A_pause_in_both_files_is_no_gap_in_the_truth()
    {
        static string Paused(Func<int, Pose> poseAt) => TextOf(TumRows(poseAt).Where((_, i) => i is < 30 or >= 70));
        _box.Write("truth.txt", Paused(Truth));
        _box.Write("estimate.txt", Paused(Estimate));

        var summary = Score("truth.txt estimate.txt", _box["."]);

        Assert.Empty(summary.WarningCodes());
        Assert.Equal(59, summary.Number("trajectory.rpe.pairs"));
    }

    [Fact]
    public void Yaw_in_a_world_with_y_down_names_the_vertical()
    {
        const string Folder = "reports/yaw-with-y-down";

        var aboutZ = Score("truth.txt estimate.txt --align yaw", Folder);
        var aboutY = Score("truth.txt estimate.txt --align yaw --up y", Folder);

        Assert.Contains("with --up y ", MessageOf(aboutZ, "vertical-axis"));
        Assert.Empty(aboutY.WarningCodes());
        Assert.Equal(0.0103, aboutY.Number("trajectory.ate.rmse"), 1e-4);
        Assert.Equal("y", (string?)aboutY["protocol"]!["up"]);
    }

    /// <summary>A single camera's extrinsic is in its own unit, so the advised numbers must be too.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Either_advised_extrinsic_mends_an_estimate_of_any_scale(int adviceIndex)
    {
        var cameraFromBody = new Pose(Rotation.Exp(new Vector3d(1, 0.5, -1)), new Vector3d(0.3, -0.1, 0.2));
        static Pose Shrunk(Pose pose) => pose with { Translation = 0.2 * pose.Translation };
        _box.Write("truth.txt", TumText(Truth));
        _box.Write("estimate.txt", TumText(frame => Shrunk(Estimate(frame) * cameraFromBody)));
        const string Arguments = "truth.txt estimate.txt --align sim3";

        var advice = AdvisedExtrinsic().Matches(MessageOf(Score(Arguments, _box["."]), "body-frame"))[adviceIndex];
        var mended = Score($"{Arguments} {advice.Groups[1]} \"{advice.Groups[2]}\"", _box["."]);

        Assert.Empty(mended.WarningCodes());
        Assert.InRange(mended.Number("trajectory.ate.rmse"), 0, 0.007);
    }

    public void Dispose() => _box.Dispose();

    private static void AssertPositionsOnly(JsonNode summary)
    {
        var trajectory = summary["trajectory"]!;
        Assert.Equal(CleanAte, summary.Number("trajectory.ate.rmse"), 1e-6);
        Assert.True((bool?)trajectory["positionsOnly"]);
        Assert.All(["rotation", "frobenius", "kitti"], key => Assert.Null(trajectory[key]));
        Assert.All(["translation", "rotation"], key => Assert.Null(trajectory["rpe"]![key]));
    }

    private static string MessageOf(JsonNode summary, string code) =>
        (string)summary["warnings"]!.AsArray().Single(warning => (string?)warning!["code"] == code)!["message"]!;

    [GeneratedRegex("(--[a-z-]*extrinsic)=\"([^\"]*)\"")]
    private static partial Regex AdvisedExtrinsic();

    /// <summary>Scores two files of a folder in this process, with options as a command line has them.</summary>
    private static JsonNode Score(string arguments, string folder = "files")
    {
        var protocol = new ProtocolOptions();
        var estimate = new PoseFileOptions();
        var truth = new PoseFileOptions(prefix: "--truth-");
        var interpolate = new Option<bool>("--interpolate");
        var files = new Argument<string[]>("FILES");
        var parsed = new Command("score") { files, interpolate }
            .With(protocol.All, estimate.All, truth.All)
            .Parse(arguments);
        Assert.Empty(parsed.Errors);

        var cases = Path.Combine(Sandbox.Checkout, "tests/fixtures/cases");
        var paths = Array.ConvertAll(parsed.GetRequiredValue(files), name => Path.Combine(cases, folder, name));
        var request = new ScoreRequest(truth.Read(parsed, paths[0]), estimate.Read(parsed, paths[1]))
        {
            Protocol = protocol.Read(parsed),
            Interpolate = parsed.GetValue(interpolate),
        };
        return ResultJson.ToTree(FileScore.Of(request).Summary);
    }
}
