using System.Text.Json.Nodes;
using VslamEval.Evaluation;

namespace VslamEval.Tests.Evaluation;

public sealed class ScoreTests : IDisposable
{
    private readonly Sandbox _box = new();

    // The expected values are those of evo 1.36.5.
    [DataTheory]
    [InlineData(
        "tum/freiburg1_xyz-groundtruth.txt",
        "tum/freiburg1_xyz-rgbdslam.txt",
        "se3",
        785,
        1,
        0.013470,
        2.057700,
        0.005764,
        ""
    )]
    [InlineData(
        "tum/freiburg1_xyz-groundtruth.txt",
        "tum/freiburg1_xyz-rgbdslam.txt",
        "none",
        785,
        1,
        0.020079,
        0.701693,
        0.005764,
        ""
    )]
    [InlineData(
        "tum/freiburg1_xyz-groundtruth.txt",
        "tum/freiburg1_xyz-ORB_kf_mono.txt",
        "sim3",
        32,
        1.105622,
        0.009755,
        2.371824,
        0.013835,
        "low-coverage"
    )]
    [InlineData("kitti/KITTI_00_gt.txt", "kitti/KITTI_00_ORB.txt", "se3", 4541, 1, 1.303450, 0.756301, 0.028120, "")]
    public async Task Real_trajectories_score_as_in_evo(
        string truth,
        string estimate,
        string align,
        int pairs,
        double scale,
        double ate,
        double rotation,
        double rpe,
        string warnings
    )
    {
        var summary = await _box.JsonAsync(
            "score",
            TestData.At($"trajectories/{truth}"),
            TestData.At($"trajectories/{estimate}"),
            "--align",
            align
        );
        Assert.All(
            ((string, double)[])
                [
                    ("pairs", pairs),
                    ("scale", scale),
                    ("ate.rmse", ate),
                    ("rotation.rmse", rotation),
                    ("rpe.translation.rmse", rpe),
                ],
            figure => Assert.Equal(figure.Item2, summary.Number($"trajectory.{figure.Item1}"), 1e-6)
        );
        Assert.Equal(warnings, string.Join(' ', summary.WarningCodes()));
    }

    [DataFact]
    public async Task Repeated_stamps_are_matched_once_and_stay_within_a_percent_of_evo()
    {
        var summary = await _box.JsonAsync(
            "score",
            TestData.At("trajectories/euroc/V102_groundtruth.csv"),
            TestData.At("trajectories/euroc/V102.txt")
        );
        Assert.Equal(798 - 4, summary.Number("trajectory.pairs"));
        Assert.Equal(1, summary.Number("trajectory.ate.rmse") / 0.091727, 0.01);
        Assert.Equal(1, summary.Number("trajectory.rotation.rmse") / 2.716771, 0.01);
        Assert.Equal(["repeated-stamps"], summary.WarningCodes());
    }

    [DataTheory]
    [InlineData("tum/freiburg1_xyz-groundtruth.txt", "tum/freiburg1_xyz-rgbdslam.txt")]
    [InlineData("kitti/KITTI_00_gt.txt", "kitti/KITTI_00_ORB.txt")]
    [InlineData("euroc/V102_groundtruth.csv", "euroc/V102.txt")]
    public void Each_wrong_convention_is_named_on_real_trajectories_too(string truth, string estimate)
    {
        var pairs = new FileScore(
            new(new(TestData.At($"trajectories/{truth}")), new(TestData.At($"trajectories/{estimate}")))
        )
            .Score
            .LargestMap;
        Assert.Null(ConventionCheck.Run(pairs));
        Assert.All(WrongNumberTests.Conventions, wrong =>
            Assert.Equal(
                wrong.Code,
                ConventionCheck
                    .Run([.. pairs.Select(pair => pair with { Estimate = wrong.Spoil(pair.Estimate) })])
                    ?.Code
            )
        );
    }

    [Fact]
    public async Task The_KITTI_metric_of_a_stretched_and_bent_drive_is_its_closed_form()
    {
        // A metre a frame, so the first frame beyond a length L is L + 1 away, and the error is divided by L.
        var summary = await _box.JsonAsync(
            "score",
            Kitti("truth.txt", 301, i => new(Rotation.Identity, new(0, 0, i))),
            Kitti("estimate.txt", 301, i => new(Rotation.Exp(1e-4 * i * Vector3d.UnitZ), new(0, 0, 1.02 * i)))
        );
        var factor = (20 * 101 / 100.0 + 10 * 201 / 200.0) / 30;
        Assert.Equal(30, summary.Number("trajectory.kitti.segments"));
        Assert.Equal(2 * factor, summary.Number("trajectory.kitti.translationPercent"), 1e-9);
        Assert.Equal(
            double.RadiansToDegrees(1e-4) * factor,
            summary.Number("trajectory.kitti.rotationDegreesPerMetre"),
            1e-9
        );
        Assert.Null(summary["trajectory"]!["longestGap"]);
    }

    [Theory]
    [InlineData("5", 95, 0.01)]
    [InlineData("1s", 90, 0.02)]
    [InlineData("0.6m", 70, 0.06)]
    public async Task The_RPE_spans_poses_seconds_or_metres_of_the_truth(string step, int pairs, double error)
    {
        var summary = await _box.JsonAsync(
            "score",
            Line("truth.txt", 100, 0, 0.1, 0.2),
            Line("estimate.txt", 100, 0, 0.1, 0.22),
            "--rpe",
            step
        );
        Assert.InRange(summary.Number("trajectory.rpe.pairs"), pairs, pairs + 3);
        Assert.Equal(error, summary.Number("trajectory.rpe.translation.median"), 1e-9);
    }

    [Fact]
    public async Task Aligning_on_the_first_poses_leaves_later_drift_whole()
    {
        Pose Truth(int i) => WrongNumberTests.Truth(i);
        var summary = await _box.JsonAsync(
            "score",
            Kitti("truth.txt", 60, Truth),
            Kitti("estimate.txt", 60, i =>
                new Random(1).Pose()
                * (Truth(i) with { Translation = Truth(i).Translation + (i < 20 ? default : new Vector3d(0.01, 0, 0)) })
            ),
            "--align-first",
            "20"
        );
        Near.Equal(
            new Vector3d(0, 0.01, 20),
            new(
                summary.Number("trajectory.ate.min"),
                summary.Number("trajectory.ate.max"),
                summary.Number("protocol.alignFirst")
            ),
            1e-9
        );
    }

    [Fact]
    public async Task Interpolation_and_an_offset_meet_stamps_that_matching_cannot()
    {
        string[] arguments =
        [
            "score",
            Line("truth.txt", 50, 0, 0.1, 1),
            Line("estimate.txt", 40, 0.05, 0.1, 1),
            "--align",
            "none",
        ];
        Assert.Contains("no two times lie within 0.01 s", (await _box.Tool(arguments).EndsWithAsync(2)).StandardError);
        Assert.Equal(0, (await _box.JsonAsync([.. arguments, "--interpolate"])).Number("trajectory.ate.max"), 1e-9);
        var shifted = await _box.JsonAsync([.. arguments, "--offset=-0.05"]);
        Near.Equal(
            new Vector3d(0.05, 40, -0.05),
            new(
                shifted.Number("trajectory.ate.mean"),
                shifted.Number("trajectory.pairs"),
                shifted.Number("protocol.offset")
            ),
            1e-9
        );
    }

    [Fact]
    public async Task A_denser_estimate_is_matched_one_to_one_and_a_sparser_one_still_covers_the_truth()
    {
        var (fast, slow) = (Line("fast.txt", 1000, 0, 0.005, 1), Line("slow.txt", 100, 0, 0.05, 1));
        foreach (
            var summary in (JsonNode[])
                [await _box.JsonAsync("score", fast, slow), await _box.JsonAsync("score", slow, fast)]
        )
        {
            Near.Equal(
                new Vector3d(100, 0, 1),
                new(
                    summary.Number("trajectory.pairs"),
                    summary.Number("trajectory.ate.max"),
                    summary.Number("trajectory.coverage")
                ),
                0.006
            );
            Assert.Equal(["straight-line"], summary.WarningCodes());
        }
    }

    [Fact]
    public async Task Out_holds_the_report_and_replaces_only_its_own_files()
    {
        string[] arguments =
        [
            "score",
            Line("truth.txt", 50, 0, 0.1, 1),
            Line("estimate.txt", 50, 0, 0.1, 1.1),
            "--out",
        ];
        _box.Write("taken/report.html", "mine");
        await _box.Tool([.. arguments, "taken"]).EndsWithAsync(2);
        Assert.Equal(["report.html"], Paths.FilesBelow(_box["taken"]));
        await _box.JsonAsync([.. arguments, "out"]);
        var summary = await _box.JsonAsync([.. arguments, "out", "--align", "sim3"]);
        Assert.True(JsonNode.DeepEquals(summary, JsonNode.Parse(_box.Read("out/summary.json"))));
        Assert.Contains("estimate.txt against truth.txt", _box.Read("out/report.html"));
        Assert.Contains("Translation error", _box.Read("out/plots/translation-error.svg"));
    }

    public void Dispose() => _box.Dispose();

    private string Line(string name, int count, double start, double step, double speed) =>
        _box.Write(
            name,
            string.Concat(
                Enumerable
                    .Range(0, count)
                    .Select(i => start + step * i)
                    .Select(time => FormattableString.Invariant($"{time:F4} {speed * time:F9} 1 0 0 0 0 1\n"))
            )
        );

    private string Kitti(string name, int count, Func<int, Pose> pose) =>
        _box.Write(
            name,
            string.Concat(Enumerable.Range(0, count).Select(i => WrongNumberTests.KittiRow(pose(i)) + "\n"))
        );
}
