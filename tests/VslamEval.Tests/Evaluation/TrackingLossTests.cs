using System.Text.RegularExpressions;
using VslamEval.Evaluation.Scoring;
using VslamEval.Trajectories.PoseFiles;
using static VslamEval.Tests.Evaluation.MadeTrajectory;
using static VslamEval.Tests.Evaluation.ScoreAndImport;

namespace VslamEval.Tests.Evaluation;

/// <summary>
/// A system that gets lost or resets has small errors where it tracks. Its score must show the rest too.
/// </summary>
public sealed partial class TrackingLossTests : IDisposable
{
    private readonly ScoreAndImport _routes = new();

    [Theory]
    [InlineData("nan nan nan nan nan nan nan")]
    [InlineData("1 -nan(ind) 3 0 0 0 1")]
    [InlineData("0 0 0 0 0 0 0")]
    public async Task Lost_poses_are_reported_with_their_line_and_count_against_coverage(string lostPose)
    {
        var rows = TumRows(Estimate);
        for (var frame = 4; frame < Frames; frame += 10)
        {
            var stamp = rows[frame][0];
            rows[frame] = [stamp, lostPose];
        }

        var summary = await _routes.BothAgreeAsync(TextOf(rows), warnings: "invalid-poses");

        Assert.Equal(90, summary.Number("trajectory.pairs"));
        Assert.Equal(0.9, summary.Number("trajectory.coverage"));
        Assert.Contains("estimate.txt:5: ", FirstWarningOf(summary));
    }

    [Theory]
    [InlineData("x=\"NaN\" y=\"0\" z=\"0\" qw=\"1\"")]
    [InlineData("x=\"0\" y=\"0\" z=\"0\" qw=\"0\"")]
    public async Task So_are_lost_poses_in_a_log(string attributes)
    {
        await _routes.BothAgreeAsync(TumText(Estimate));
        var lostPose = $"<pose {attributes} qx=\"0\" qy=\"0\" qz=\"0\"/>";
        var goodLog = _routes.Box.Read("log/log.xml");
        _routes.Box.Write("log/log.xml", PoseElement().Replace(goodLog, lostPose, count: 1));

        var summary = await _routes.EvaluateAsync();

        Assert.Equal(0.99, summary.Number("trajectory.coverage"));
        Assert.Contains("log.xml:3: this pose is not finite", FirstWarningOf(summary));
    }

    [Fact]
    public async Task A_run_that_tracked_a_tenth_says_so_beside_its_small_error()
    {
        var firstSecond = TextOf(TumRows(Estimate).Take(10));

        var summary = await _routes.BothAgreeAsync(firstSecond, warnings: "low-coverage", allowOtherWarnings: true);

        Assert.Equal(0.1, summary.Number("trajectory.coverage"));
        Assert.Equal(9, summary.Number("trajectory.longestGap"), 1e-9);
    }

    [Fact]
    public async Task Maps_after_resets_are_each_aligned_on_their_own()
    {
        var text = TumText(frame => PerfectWithResets(frame, framesPerMap: 40));

        var summary = await _routes.BothAgreeAsync(text, warnings: "resets", allowOtherWarnings: true);

        Assert.Equal(2, summary.Number("trajectory.resets"));
        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.Equal(0, summary.Number("trajectory.ate.max"), 1e-7);
    }

    [Fact]
    public void Resets_are_found_between_sparse_keyframes_and_in_a_file_with_w_first()
    {
        var rows = TumRows(frame => PerfectWithResets(frame, framesPerMap: 50));
        var keyframeRows = rows.Where((_, frame) => frame % 10 == 0).Select(WithWFirst);
        var estimate = _routes.WriteEstimate(TextOf(keyframeRows)) with
        {
            Correction = new PoseCorrection { WFirst = true },
        };

        var metrics = FileScore.Of(_routes.RequestFor(estimate)).Summary.Trajectory;

        Assert.Equal(1, metrics.Resets);
        Assert.Equal(0, Math.Round(metrics.Ate!.Max, 7));
    }

    [Fact]
    public async Task The_identity_for_lost_frames_counts_as_lost_and_a_frozen_pose_is_named()
    {
        const int FirstLostFrame = 85;
        var identityWhenLost = TumText(frame => frame < FirstLostFrame ? Estimate(frame) : Pose.Identity);
        var frozenWhenLost = TumText(frame => Estimate(Math.Min(frame, FirstLostFrame)));

        var summary = await _routes.BothAgreeAsync(identityWhenLost, warnings: "invalid-poses");

        Assert.Equal(0.85, summary.Number("trajectory.coverage"));
        Assert.Equal(0, summary.Number("trajectory.resets"));

        await _routes.BothAgreeAsync(frozenWhenLost, warnings: "frozen-poses", allowOtherWarnings: true);
    }

    [Fact]
    public async Task A_path_that_comes_home_to_the_identity_is_no_reset()
    {
        const int FramesPerLap = 50;
        static Pose OnCircle(int frame) =>
            Pose.Exp(new Vector3d(0.1 * frame, 0, 0), new Vector3d(0, 0, Math.Tau * frame / FramesPerLap));
        _routes.SetTruth(OnCircle);

        // The estimate starts its second lap at exactly the identity.
        var summary = await _routes.BothAgreeAsync(TumText(frame => OnCircle(frame % FramesPerLap)));

        Assert.Equal(0, summary.Number("trajectory.resets"));
    }

    public void Dispose() => _routes.Dispose();

    /// <summary>A system without error that starts a new map, at the identity, at regular intervals.</summary>
    private static Pose PerfectWithResets(int frame, int framesPerMap)
    {
        var firstFrameOfMap = frame - frame % framesPerMap;
        return Truth(firstFrameOfMap).Inverse() * Truth(frame);
    }

    [GeneratedRegex("<pose [^>]*>")]
    private static partial Regex PoseElement();
}
