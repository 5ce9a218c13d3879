using System.Text.RegularExpressions;
using VslamEval.Evaluation;
using VslamEval.Evaluation.Scoring;
using VslamEval.Results.Summaries;
using VslamEval.Trajectories.PoseFiles;
using static VslamEval.Tests.Evaluation.MadeTrajectory;

namespace VslamEval.Tests.Evaluation;

/// <summary>Clocks that differ are named with the option that mends them, and drift is never taken for one.</summary>
public sealed class ClockTests : IDisposable
{
    private const double CleanAte = 0.012158;

    private readonly ScoreAndImport _routes = new();

    [Fact]
    public async Task A_clock_that_is_ahead_is_named_and_an_automatic_offset_gives_the_clean_result()
    {
        using var box = new Sandbox();
        box.CopyFixture("cases/files");

        var asGiven = Score(new(new PoseSource(box["truth.txt"]), new PoseSource(box["clock-offset/estimate.txt"])));
        var mended = await box.JsonAsync("score", "truth.txt", "clock-offset/estimate.txt", "--offset", "auto");

        Assert.Equal(38, asGiven.Trajectory.Pairs);
        Assert.Equal(0.1285, asGiven.Trajectory.Ate!.Rmse, 1e-4);
        Assert.Contains("with --offset=-0.2 ", OnlyWarning(asGiven, "clock-offset"));
        Assert.Equal(-0.2, mended.Number("protocol.offset"));
        Assert.Equal(CleanAte, mended.Number("trajectory.ate.rmse"), 1e-6);
        Assert.Empty(mended.WarningCodes());
    }

    [Theory]
    [InlineData(0.1, true)]
    [InlineData(-0.3, true)]
    [InlineData(2.5, true)]
    [InlineData(0.2, false)]
    public void An_offset_is_named_by_score_and_import_also_for_positions_only(decimal offset, bool hasOrientations)
    {
        var rows = TumRows(Estimate, epoch: offset).Select(row => hasOrientations ? row : row[..4]);
        var request = _routes.RequestFor(_routes.WriteEstimate(TextOf(rows)));

        var scored = Score(request).Warnings.Single(warning => warning.Code == "clock-offset");
        var imported = _routes.Import(request).Warnings.Single(warning => warning.Code == "clock-offset");
        var mended = _routes.Import(request with { EstimatesOffset = true });

        Assert.Contains($"with --offset={-offset} ", scored.Message);
        Assert.Contains($"with --offset={-offset} ", imported.Message);
        Assert.Equal(-offset, mended.Offset);
        Assert.Equal(Frames, mended.Poses);
    }

    [Fact]
    public void An_offset_between_epochs_comes_from_the_motion_and_not_from_the_first_stamps()
    {
        var lateStart = MadeMotion.TumText(Enumerable.Range(23, Frames - 23).Select(Estimate), i =>
            1_305_031_202.337m + i / 10m
        );
        var request = _routes.RequestFor(_routes.WriteEstimate(lateStart));

        var mended = Score(request with { EstimatesOffset = true });

        _routes.BothRefuse(lateStart, "with --offset=-1305031200.037 ");
        Assert.Equal(-1_305_031_200.037m, mended.Protocol.Offset);
        Assert.Equal(Frames - 23, mended.Trajectory.Pairs);
    }

    [Fact]
    public void An_offset_of_stamps_that_fall_between_the_truths_comes_with_interpolation()
    {
        var random = new Random(3);
        var path = MadeMotion.Handheld(random);
        var estimate = MadeMotion.Estimate(Sample(path, 130, period: 1 / 13.0), noise: 0.002, drift: 0, random);
        var request = RequestFor(Sample(path, 100, period: 0.1), estimate, i => decimal.Round(i / 13m + 0.25m, 6));

        var message = Score(request).Warnings.Single(warning => warning.Code == "clock-offset").Message;

        var advice = Regex.Match(message, @"with --offset=(\S+) --interpolate ");
        Assert.Equal(-0.25, double.Parse(advice.Groups[1].Value, provider: null), 0.005);
    }

    [Theory]
    [InlineData(3, "0.333333333")]
    [InlineData(0.8, "1.25")]
    [InlineData(1.1, "0.909090909")]
    public void A_wrong_frame_rate_is_named_with_the_factor_that_mends_it(decimal stretch, string factor)
    {
        var clean = Score(_routes.RequestFor(_routes.WriteEstimate(TumText(Estimate))));
        var text = MadeMotion.TumText(Enumerable.Range(0, Frames).Select(Estimate), i => stretch * i / 10);
        var request = _routes.RequestFor(_routes.WriteEstimate(text));

        var scored = Score(request).Warnings.Single(warning => warning.Code == "clock-rate");
        var imported = _routes.Import(request).Warnings.Single(warning => warning.Code == "clock-rate");
        var mended = Score(request with { TimeFactor = decimal.Parse(factor, provider: null) });

        Assert.Contains($"with --time-factor={factor} the", scored.Message);
        Assert.Contains($"with --time-factor={factor} the", imported.Message);
        Assert.Equal(clean.Trajectory.Ate!.Rmse, mended.Trajectory.Ate!.Rmse, 1e-7);
        Assert.Empty(mended.Warnings);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    [InlineData(7)]
    public async Task Poses_that_belong_to_other_frames_are_named_by_score_and_by_evaluate(int shift)
    {
        var request = _routes.RequestFor(_routes.WriteEstimate(KittiText(frame => Truth(frame + shift))));

        var asGiven = Score(request);
        var mended = Score(request with { FrameShift = shift });
        WriteLog(frame => Truth(frame + shift));
        var evaluated = await _routes.EvaluateAsync();
        var options = new EvaluationOptions { FrameShift = shift, Only = ["summary"] };
        var shifted = await Evaluator.EvaluateAsync(_routes.Box["log"], options, CancellationToken.None);

        Assert.Contains($"with --shift-frames={shift} ", OnlyWarning(asGiven, "frame-shift"));
        Assert.Equal(0, mended.Trajectory.Ate!.Rmse, 1e-8);
        Assert.Equal(Frames - Math.Abs(shift), mended.Trajectory.Pairs);
        Assert.Equal(["frame-shift"], evaluated.WarningCodes());
        Assert.Contains($"with --shift-frames={shift} ", ScoreAndImport.FirstWarningOf(evaluated));
        Assert.Equal(0, shifted.LoadSummary()!.Trajectory!.Ate!.Rmse, 1e-8);
        Assert.Equal(shift, shifted.LoadSummary()!.Protocol.FrameShift);
    }

    [Fact]
    public void Rows_that_start_late_or_skip_frames_are_refused_with_the_option_that_pairs_them()
    {
        var late = KittiText(frame => Truth(frame + 2), Frames - 2);
        var everyOther = KittiText(frame => Truth(2 * frame), Frames / 2);

        _routes.BothRefuse(late, "with --shift-frames=2 ");
        var shifted = Score(_routes.RequestFor(_routes.WriteEstimate(late)) with { FrameShift = 2 });
        _routes.BothRefuse(everyOther, "with --time-factor=2 ");
        var stretched = Score(_routes.RequestFor(_routes.WriteEstimate(everyOther)) with { TimeFactor = 2 });

        Assert.Equal(0, shifted.Trajectory.Ate!.Max, 1e-8);
        Assert.Equal(0, stretched.Trajectory.Ate!.Max, 1e-8);
        Assert.Equal(Frames / 2, stretched.Trajectory.Pairs);
    }

    [Fact]
    public void Drift_and_noise_are_not_blamed_on_the_clock()
    {
        int[] lengths = [12, 40, 150];
        double[] drifts = [0, 0.01, 0.05, 0.2];
        for (var seed = 0; seed < 24; seed++)
        {
            var random = new Random(seed);
            var path = seed < 12 ? MadeMotion.Handheld(random) : MadeMotion.Drive(random);
            var truth = Sample(path, lengths[seed % 3], period: 0.1);
            var estimate = MadeMotion.Estimate(truth, noise: 0.005 * random.NextDouble(), drifts[seed % 4], random);

            var warnings = Score(RequestFor(truth, estimate, i => i / 10m)).Warnings;

            Assert.DoesNotContain(warnings, warning => warning.Code.StartsWith("clock", StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.005)]
    public void A_circle_at_constant_speed_determines_no_offset(double noise)
    {
        var truth = Sample(MadeMotion.Circle, Frames, period: 0.1);
        var estimate = MadeMotion.Estimate(truth, noise, drift: 0, new Random(1));
        var request = RequestFor(truth, estimate, i => i / 10m + 0.2m);

        var error = Assert.Throws<InputException>(() => Score(request with { EstimatesOffset = true }));

        Assert.Empty(Score(request).Warnings);
        Assert.Contains("does not determine an offset", error.Message);
    }

    [Fact]
    public void Laps_that_are_all_alike_determine_an_offset_only_between_clocks_that_nearly_agree()
    {
        const int FramesPerLap = 40;
        static Pose OnLap(double seconds) => MadeMotion.Circle(Math.PI * seconds + Math.Sin(Math.PI / 2 * seconds));
        var laps = Sample(OnLap, 5 * FramesPerLap, period: 0.1);
        var threeLaps = MadeMotion.Estimate(laps[..(3 * FramesPerLap)], noise: 0.002, drift: 0, new Random(1));

        var near = Score(RequestFor(laps, threeLaps, i => i / 10m + 0.2m) with { EstimatesOffset = true });
        var far = RequestFor(laps, threeLaps, i => i / 10m + 500) with { EstimatesOffset = true };

        Assert.Equal(-0.2m, near.Protocol.Offset);
        Assert.Contains("does not determine", Assert.Throws<InputException>(() => Score(far)).Message);
    }

    [Fact]
    public void No_offset_is_advised_between_files_of_different_runs()
    {
        var otherRun = Sample(MadeMotion.Handheld(new Random(5)), Frames, period: 0.1);
        var request = _routes.RequestFor(_routes.WriteEstimate(MadeMotion.TumText(otherRun, i => i / 10m + 500)));

        var error = Assert.Throws<InputException>(() => Score(request));

        Assert.Contains("of one run", error.Message);
        Assert.DoesNotContain("--offset", error.Message);
    }

    [Fact]
    public void A_gap_of_the_truth_is_named_and_the_times_are_not_blamed()
    {
        _routes.Box.CopyFixture("cases/reports/truth-at-both-ends");

        var summary = Score(_routes.RequestFor(new PoseSource(_routes.Box["estimate.txt"])));

        var message = summary.Warnings.Single(warning => warning.Code == "unmatched").Message;
        Assert.EndsWith("260 lie in gaps of the truth, of which the longest lasts 26.1 s, from 1.9 to 28 s.", message);
    }

    public void Dispose() => _routes.Dispose();

    private static ScoreSummary Score(ScoreRequest request) => FileScore.Of(request).Summary;

    private static Pose[] Sample(Func<double, Pose> path, int count, double period) =>
        [.. Enumerable.Range(0, count).Select(i => path(i * period))];

    private static string OnlyWarning(ScoreSummary summary, string code)
    {
        Assert.Equal([code], summary.Warnings.Select(warning => warning.Code));
        return summary.Warnings[0].Message;
    }

    /// <summary>Writes a truth at 10 Hz from time 0, and an estimate with its own stamps.</summary>
    private ScoreRequest RequestFor(Pose[] truth, Pose[] estimate, Func<int, decimal> stampOf)
    {
        _routes.Box.Write("truth.txt", MadeMotion.TumText(truth, i => i / 10m));
        return _routes.RequestFor(_routes.WriteEstimate(MadeMotion.TumText(estimate, stampOf)));
    }

    private void WriteLog(Func<int, Pose> poseAt)
    {
        using var reader = SequenceReader.Open(_routes.Box["s"]);
        using var log = LogWriter.Create(_routes.Box["log"], "shifted", reader, MapScale.Metric);
        for (var frame = 0; frame < Frames; frame++)
        {
            log.BeginFrame(frame);
            log.LogPose(poseAt(frame));
            log.EndFrame();
        }
    }
}
