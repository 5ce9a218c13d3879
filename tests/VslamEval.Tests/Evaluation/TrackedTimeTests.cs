using System.Text.Json.Nodes;
using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Scoring;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Results;
using static VslamEval.Tests.Evaluation.MadeTrajectory;

namespace VslamEval.Tests.Evaluation;

/// <summary>
/// A monocular start and the time between keyframes are no loss of tracking, and a real loss still is.
/// </summary>
public sealed class TrackedTimeTests : IDisposable
{
    private readonly ScoreAndImport _routes = new();

    [Theory]
    [InlineData("sim3", 30, 1)]
    [InlineData("se3", 30, 0.7)]
    [InlineData("sim3", 85, 0.15)]
    public async Task Only_a_monocular_start_in_the_first_half_is_excused(string align, int firstFrame, double tracked)
    {
        var alignment = Enum.Parse<AlignmentMode>(align, ignoreCase: true);

        foreach (var summary in await BothRoutesAsync(frame => frame >= firstFrame, alignment))
        {
            Assert.Equal(1 - firstFrame / 100.0, summary.Number("trajectory.coverage"), 1e-9);
            Assert.Equal(firstFrame / 10.0, summary.Number("trajectory.timeToStart"), 1e-9);
            Assert.Equal(firstFrame, summary.Number("trajectory.framesToStart"));
            Assert.Equal(tracked, summary.Number("trajectory.trackedShare"), 1e-9);
            Assert.Equal(tracked < 1, summary.WarningCodes().Contains("low-coverage"));
        }
    }

    [Fact]
    public async Task Fitting_a_scale_does_not_excuse_the_start_of_a_metric_log()
    {
        _routes.Import(_routes.WriteEstimate(TextOf(TumRows(Estimate).Skip(30))));

        var summary = await _routes.EvaluateAsync(AlignmentMode.Sim3);

        Assert.Equal(0.7, summary.Number("trajectory.trackedShare"), 1e-9);
    }

    [Fact]
    public async Task A_loss_after_a_monocular_start_is_a_share_of_the_time_that_was_left()
    {
        foreach (var summary in await BothRoutesAsync(frame => frame is (>= 40 and < 60) or >= 75))
        {
            Assert.Equal(45.0 / 60, summary.Number("trajectory.trackedShare"), 1e-9);
            Assert.Equal(1.5, summary.Number("trajectory.longestLoss"), 1e-9);
            Assert.Contains("low-coverage", summary.WarningCodes());
        }
    }

    [Fact]
    public async Task Irregular_keyframes_span_the_whole_run()
    {
        int[] keyframes = [12, 14, 17, 25, 27, 39, 42, 50, 65, 68, 71, 80, 93];

        foreach (var summary in await BothRoutesAsync(keyframes.Contains))
        {
            Assert.True((bool)summary["trajectory"]!["keyframesOnly"]!);
            Assert.Equal(1, summary.Number("trajectory.trackedShare"));
            Assert.Equal(1.2, summary.Number("trajectory.timeToStart"), 1e-9);
            Assert.DoesNotContain("low-coverage", summary.WarningCodes());
        }
    }

    [Theory]
    [InlineData(30, 60)]
    [InlineData(60, 100)]
    [InlineData(-1, 80)]
    public async Task Keyframes_show_a_loss_an_early_stop_and_a_very_late_start(int lostAfter, int lostUntil)
    {
        bool HasKeyframe(int frame) => frame % 5 == 0 && (frame <= lostAfter || frame >= lostUntil);

        foreach (var summary in await BothRoutesAsync(HasKeyframe))
        {
            // A keyframe stands for up to half a step on each side.
            Assert.Equal(1 - (lostUntil - lostAfter) / 100.0, summary.Number("trajectory.trackedShare"), 0.051);
            Assert.Contains("low-coverage", summary.WarningCodes());
        }
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(0.05, false)]
    public void A_camera_needs_no_keyframes_while_it_rests_but_does_while_it_turns(double turnRate, bool isComplete)
    {
        Pose TruthWithHalt(int frame)
        {
            var haltedFrames = Math.Clamp(frame - 30, 0, 40);
            var turn = new Pose(Rotation.Exp(turnRate * haltedFrames * Vector3d.UnitY), Vector3d.Zero);
            return Truth(frame - haltedFrames) * turn;
        }

        var samples = new List<TrajectorySample>();
        for (var frame = 0; frame < Frames; frame++)
        {
            var isKeyframe = frame % 5 == 0 && frame is <= 30 or >= 70;
            var truth = TruthWithHalt(frame);
            samples.Add(new TrajectorySample(frame, frame / 10.0, truth, isKeyframe ? truth : null, Map: 0));
        }

        var score = TrajectoryScore.OfFrames(samples, new Protocol { Alignment = AlignmentMode.Se3 });

        Assert.Equal(isComplete ? 1 : 0.61, score.Metrics.TrackedShare, 1e-9);
    }

    [Fact]
    public async Task Three_poses_far_apart_are_no_complete_run()
    {
        foreach (var summary in await BothRoutesAsync(frame => frame is 0 or 50 or 99))
        {
            Assert.Contains("low-coverage", summary.WarningCodes());
        }
    }

    public void Dispose() => _routes.Dispose();

    /// <summary>The summaries of <c>score</c> and of <c>evaluate</c> for an estimate with some frames only.</summary>
    private async Task<JsonNode[]> BothRoutesAsync(
        Func<int, bool> hasPose,
        AlignmentMode alignment = AlignmentMode.Sim3
    )
    {
        var toOwnUnits = new Similarity(Pose.Identity, Scale: alignment == AlignmentMode.Sim3 ? 0.4 : 1);
        var rows = TumRows(frame => toOwnUnits * Estimate(frame));
        var estimate = _routes.WriteEstimate(TextOf(rows.Where((_, frame) => hasPose(frame))));
        var request = _routes.RequestFor(estimate) with { Protocol = new Protocol { Alignment = alignment } };
        _routes.Import(estimate);
        return [ResultJson.ToTree(FileScore.Of(request).Summary), await _routes.EvaluateAsync(alignment)];
    }
}
