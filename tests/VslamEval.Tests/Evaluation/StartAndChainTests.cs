using VslamEval.Evaluation.Scoring;
using VslamEval.Trajectories.PoseFiles;
using static VslamEval.Tests.Evaluation.MadeTrajectory;
using static VslamEval.Tests.Evaluation.ScoreAndImport;

namespace VslamEval.Tests.Evaluation;

/// <summary>Poses from before a system's start, and poses that are relative to the one before.</summary>
public sealed class StartAndChainTests : IDisposable
{
    private readonly ScoreAndImport _routes = new();

    [Theory]
    [InlineData(1)]
    [InlineData(15)]
    public async Task Identities_before_the_origin_of_the_map_are_lost(int start)
    {
        var text = TumText(frame => frame <= start ? Pose.Identity : Estimate(start).Inverse() * Estimate(frame));

        var summary = await _routes.BothAgreeAsync(text, warnings: "late-start");

        Assert.Equal(Frames - start, summary.Number("trajectory.pairs"));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.006);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task So_are_all_identities_if_the_system_starts_elsewhere(int start)
    {
        var text = TumText(frame => frame < start ? Pose.Identity : Estimate(frame));

        var summary = await _routes.BothAgreeAsync(text, warnings: "late-start");

        Assert.Equal(Frames - start, summary.Number("trajectory.pairs"));
    }

    [Fact]
    public void A_truth_that_starts_with_identities_is_named_and_scored_as_given()
    {
        _routes.Box.Write("truth.txt", TumText(frame => frame < 3 ? Pose.Identity : Truth(frame)));

        var summary = FileScore.Of(_routes.RequestFor(_routes.WriteEstimate(TumText(Estimate)))).Summary;

        Assert.Contains("The truth is the identity for the first 3 ", summary.Warnings.Single().Message);
        Assert.Equal(Frames, summary.Trajectory.Pairs);
    }

    [Fact]
    public async Task A_camera_that_stands_still_at_the_origin_is_not_lost()
    {
        const int Start = 20;
        static Pose Jitter(int frame) => new Random(frame).Pose(0.0005);
        _routes.SetTruth(frame => Truth(Math.Max(frame, Start)) * Jitter(frame));
        var text = TumText(frame => frame <= Start ? Pose.Identity : Estimate(Start).Inverse() * Estimate(frame));

        var summary = await _routes.BothAgreeAsync(text);

        Assert.Equal(Frames, summary.Number("trajectory.pairs"));
    }

    [Fact]
    public async Task Frame_to_frame_poses_are_named_and_chained_in_each_command()
    {
        var clean = await _routes.BothAgreeAsync(TumText(Estimate));
        await _routes.BothAgreeAsync(TumText(frame => Step(frame).Inverse()), warnings: "relative-poses");
        var box = _routes.Box;
        string[] import = ["import", "trajectory", "estimate.txt", "--sequence", "s", "--out", "again"];

        var evaluated = await box.JsonAsync("evaluate", "log", "--only", "summary", "--invert", "--relative");
        var halfMended = await box.JsonAsync([.. import, "--relative", "--conjugate"]);
        var mended = await box.JsonAsync([.. import, "--relative", "--invert"]);

        AssertSameMetrics(clean, evaluated);
        Assert.Contains("with --invert and without --conjugate ", FirstWarningOf(halfMended));
        Assert.Empty(mended.WarningCodes());
    }

    [Fact]
    public void The_chain_is_tried_through_rows_that_have_no_truth()
    {
        _routes.Box.Write("truth.txt", TextOf(TumRows(Truth).Where((_, frame) => frame % 3 == 0)));

        var summary = FileScore.Of(_routes.RequestFor(_routes.WriteEstimate(TumText(Step)))).Summary;

        Assert.Contains(summary.Warnings, warning => warning.Message.Contains("with --relative the"));
    }

    [Fact]
    public void A_lost_step_breaks_the_chain_into_two_maps()
    {
        var rows = TumRows(Step);
        rows[50] = [rows[50][0], "nan nan nan nan nan nan nan"];
        var estimate = _routes.WriteEstimate(TextOf(rows)) with { Correction = new PoseCorrection { Relative = true } };

        var summary = FileScore.Of(_routes.RequestFor(estimate)).Summary;

        Assert.Contains(
            "estimate.txt:51: ",
            summary.Warnings.Single(warning => warning.Code == "broken-chain").Message
        );
        Assert.Equal(2, summary.Trajectory.Maps);
        Assert.InRange(summary.Trajectory.Ate!.Rmse, 0, 0.006);
    }

    public void Dispose() => _routes.Dispose();

    private static Pose Step(int frame) => frame == 0 ? Pose.Identity : Estimate(frame - 1).Inverse() * Estimate(frame);
}
