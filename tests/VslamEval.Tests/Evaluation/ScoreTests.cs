using System.Text;
using System.Text.Json.Nodes;
using VslamEval.Files;

namespace VslamEval.Tests.Evaluation;

/// <summary>The command <c>score</c> and its options, on made-up files whose errors have a closed form.</summary>
public sealed class ScoreTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task The_KITTI_metric_of_a_stretched_and_bent_drive_is_its_closed_form()
    {
        // The truth goes a metre a frame. The estimate goes 2% further, and rolls about the direction of travel.
        const double RadiansPerMetre = 1e-4;
        static Pose Truth(int frame) => new(Rotation.Identity, new Vector3d(0, 0, frame));
        static Pose Estimate(int frame) =>
            new(Rotation.Exp(RadiansPerMetre * frame * Vector3d.UnitZ), new Vector3d(0, 0, 1.02 * frame));
        var truth = _box.Write("truth.txt", MadeTrajectory.KittiText(Truth, frames: 301));
        var estimate = _box.Write("estimate.txt", MadeTrajectory.KittiText(Estimate, frames: 301));

        var summary = await _box.JsonAsync("score", truth, estimate);

        // There are 20 segments of 100 m and 10 of 200 m. The first frame beyond a length L is L + 1 away, and the
        // error is still divided by L.
        var overshoot = (20 * 101 / 100.0 + 10 * 201 / 200.0) / 30;
        var kitti = summary["trajectory"]!["kitti"]!;
        Assert.Equal(30, kitti.Number("segments"));
        Assert.Equal(2 * overshoot, kitti.Number("translationPercent"), 1e-9);
        Assert.Equal(
            double.RadiansToDegrees(RadiansPerMetre) * overshoot,
            kitti.Number("rotationDegreesPerMetre"),
            1e-9
        );

        // Files without times have no gap in seconds.
        Assert.Null(summary["trajectory"]!["longestGap"]);
    }

    [Theory]
    [InlineData("5", 95, 0.01)]
    [InlineData("1s", 90, 0.02)]
    [InlineData("0.6m", 70, 0.06)]
    public async Task The_RPE_spans_poses_seconds_or_metres_of_the_truth(string step, int exactPairs, double error)
    {
        // The estimate is a tenth too fast, so the error is a tenth of the distance that a step spans.
        var truth = WriteLine("truth.txt", poses: 100, period: 0.1, speed: 0.2);
        var estimate = WriteLine("estimate.txt", poses: 100, period: 0.1, speed: 0.22);

        var summary = await _box.JsonAsync("score", truth, estimate, "--rpe", step);

        // Near the end, a few pairs that fall short of the step still lie within its tolerance.
        Assert.InRange(summary.Number("trajectory.rpe.pairs"), exactPairs, exactPairs + 3);
        Assert.Equal(error, summary.Number("trajectory.rpe.translation.median"), 1e-9);
    }

    [Fact]
    public async Task Aligning_on_the_first_poses_leaves_later_drift_whole()
    {
        const double Drift = 0.01;
        static Pose DriftedFromFrame20(int frame)
        {
            var systemFromWorld = new Random(1).Pose();
            var pose = MadeTrajectory.Truth(frame);
            var drift = frame < 20 ? Vector3d.Zero : new Vector3d(Drift, 0, 0);
            return systemFromWorld * (pose with { Translation = pose.Translation + drift });
        }

        var truth = _box.Write("truth.txt", MadeTrajectory.KittiText(MadeTrajectory.Truth, frames: 60));
        var estimate = _box.Write("estimate.txt", MadeTrajectory.KittiText(DriftedFromFrame20, frames: 60));

        var summary = await _box.JsonAsync("score", truth, estimate, "--align-first", "20");

        var ate = summary["trajectory"]!["ate"]!;
        Assert.InRange(double.Hypot(ate.Number("min"), ate.Number("max") - Drift), 0, 1e-9);
        Assert.Equal(20, summary.Number("protocol.alignFirst"));
    }

    [Fact]
    public async Task Interpolation_and_an_offset_meet_stamps_that_matching_cannot()
    {
        // The estimate is perfect, and each of its stamps lies halfway between two of the truth's.
        var truth = WriteLine("truth.txt", poses: 50, period: 0.1, speed: 1);
        var estimate = WriteLine("estimate.txt", poses: 40, period: 0.1, speed: 1, start: 0.05);
        string[] score = ["score", truth, estimate, "--align", "none"];

        var matched = await _box.Tool(score).EndsWithAsync(2);
        var interpolated = await _box.JsonAsync([.. score, "--interpolate"]);
        var shifted = await _box.JsonAsync([.. score, "--offset=-0.05"]);

        Assert.Contains("no two times lie within 0.01 s", matched.StandardError);
        Assert.Equal(0, interpolated.Number("trajectory.ate.max"), 1e-9);

        // With the offset, each pose meets the truth of 0.05 s before it, which lies 5 cm behind.
        Assert.Equal(0.05, shifted.Number("trajectory.ate.mean"), 1e-9);
        Assert.Equal(40, shifted.Number("trajectory.pairs"));
        Assert.Equal(-0.05, shifted.Number("protocol.offset"));
    }

    [Fact]
    public async Task A_denser_estimate_is_matched_one_to_one_and_a_sparser_one_still_covers_the_truth()
    {
        var fast = WriteLine("fast.txt", poses: 1000, period: 0.005, speed: 1);
        var slow = WriteLine("slow.txt", poses: 100, period: 0.05, speed: 1);

        var sparserEstimate = await _box.JsonAsync("score", fast, slow);
        var denserEstimate = await _box.JsonAsync("score", slow, fast);

        JsonNode[] summaries = [sparserEstimate, denserEstimate];
        foreach (var summary in summaries)
        {
            // The last few poses of the fast file lie beyond the reach of the slow one's last.
            var uncovered = 1 - summary.Number("trajectory.coverage");
            Assert.Equal(100, summary.Number("trajectory.pairs"));
            Assert.InRange(double.Hypot(summary.Number("trajectory.ate.max"), uncovered), 0, 0.006);
            Assert.Equal(["straight-line"], summary.WarningCodes());
        }
    }

    [Fact]
    public async Task Out_holds_the_report_and_replaces_only_its_own_files()
    {
        var truth = WriteLine("truth.txt", poses: 50, period: 0.1, speed: 1);
        var estimate = WriteLine("estimate.txt", poses: 50, period: 0.1, speed: 1.1);

        // A folder with a report that the tool did not write is refused, and nothing is added to it.
        _box.Write("taken/report.html", "mine");
        await _box.Tool("score", truth, estimate, "--out", "taken").EndsWithAsync(2);
        Assert.Equal(["report.html"], Paths.FilesBelow(_box["taken"]));

        // The results of an earlier score are replaced.
        await _box.JsonAsync("score", truth, estimate, "--out", "out");
        var printed = await _box.JsonAsync("score", truth, estimate, "--out", "out", "--align", "sim3");

        var saved = JsonNode.Parse(_box.Read("out/summary.json"));
        Assert.True(JsonNode.DeepEquals(printed, saved));
        Assert.Contains("estimate.txt against truth.txt", _box.Read("out/report.html"));
        Assert.Contains("Translation error", _box.Read("out/plots/translation-error.svg"));
    }

    public void Dispose() => _box.Dispose();

    /// <summary>Writes a TUM file of a camera that moves along x at a steady speed, and returns its path.</summary>
    private string WriteLine(string name, int poses, double period, double speed, double start = 0)
    {
        var text = new StringBuilder();
        for (var i = 0; i < poses; i++)
        {
            var time = start + period * i;
            text.Append(FormattableString.Invariant($"{time:F4} {speed * time:F9} 1 0 0 0 0 1\n"));
        }

        return _box.Write(name, text.ToString());
    }
}
