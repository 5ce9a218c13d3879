using VslamEval.Evaluation;
using VslamEval.Evaluation.Scoring;
using VslamEval.Results.Summaries;
using VslamEval.Trajectories.PoseFiles;
using static VslamEval.Tests.Evaluation.MadeTrajectory;

namespace VslamEval.Tests.Evaluation;

/// <summary>Advice on the pairing of poses names the real cause, works when it is followed, and then ends.</summary>
public sealed class PairingAdviceTests : IDisposable
{
    private readonly ScoreAndImport _routes = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Steps_without_a_starting_pose_are_named_and_then_give_every_frame_its_pose(bool invert)
    {
        var text = KittiText(row => invert ? StepTo(row + 1).Inverse() : StepTo(row + 1), Frames - 1);
        _routes.BothRefuse(text, invert ? "with --invert --relative " : "with --relative ");
        var steps = _routes.WriteEstimate(text) with
        {
            Correction = new() { Relative = true, Invert = invert },
        };

        var scored = Score(_routes.RequestFor(steps));
        _routes.Import(steps);
        var evaluated = await _routes.EvaluateAsync();

        Assert.Equal(Frames, scored.Trajectory.Pairs);
        Assert.Equal(0, scored.Trajectory.Ate!.Max, 1e-8);
        Assert.Equal(["frame-counting"], scored.Warnings.Select(warning => warning.Code));
        Assert.Equal(Frames, evaluated.Number("trajectory.pairs"));
        Assert.Equal(0, evaluated.Number("trajectory.ate.max"), 1e-6);
    }

    [Fact]
    public void A_truth_of_steps_may_lack_its_starting_pose_too()
    {
        var steps = new PoseSource(_routes.Box.Write("steps.txt", KittiText(row => StepTo(row + 1), Frames - 1)));
        var request = new ScoreRequest(steps, _routes.WriteEstimate(KittiText(Truth)));

        var error = Assert.Throws<InputException>(() => Score(request));
        var mended = Score(request with { Truth = steps with { Correction = new() { Relative = true } } });

        Assert.Contains("with --truth-relative ", error.Message);
        Assert.Equal(Frames, mended.Trajectory.Pairs);
        Assert.Equal(0, mended.Trajectory.Ate!.Max, 1e-8);
    }

    [Fact]
    public void Steps_that_start_at_the_identity_and_lack_a_row_are_refused()
    {
        var text = KittiText(row => row == 0 ? Pose.Identity : StepTo(row), Frames - 1);
        var steps = _routes.WriteEstimate(text) with { Correction = new() { Relative = true } };

        var error = Assert.Throws<InputException>(() => Score(_routes.RequestFor(steps)));

        Assert.Contains("a lost frame would shift", error.Message);
    }

    [Fact]
    public void A_truth_of_steps_is_not_taken_for_a_wrong_clock()
    {
        // The steps of a sway sway too, a quarter of a period earlier, and so resemble the path under an offset.
        static Pose Swaying(double t) =>
            new(
                Rotation.Exp((0.6 * Math.Sin(0.7 * t) + 0.2 * t) * Vector3d.UnitZ)
                    * Rotation.Exp(new Vector3d(0.1 * Math.Sin(1.3 * t), 0.15 * Math.Sin(t), 0))
                    * MadeSequence.Level,
                new Vector3d(1.5 * Math.Sin(0.5 * t), Math.Sin(0.9 * t + 1), 1.2 + 0.2 * Math.Sin(1.4 * t))
            );
        Pose[] path = [.. Enumerable.Range(0, 120).Select(i => Swaying(i / 20.0))];
        var steps = path.Zip(path.Skip(1), (from, to) => from.Inverse() * to);
        _routes.Box.Write("truth.txt", MadeMotion.TumText(steps, i => (i + 1) / 20m));

        var warnings = Score(
            _routes.RequestFor(_routes.WriteEstimate(MadeMotion.TumText(path, i => i / 20m)))
        ).Warnings;

        Assert.Equal(["relative-poses"], warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void A_truth_of_small_steps_is_named_although_it_looks_like_a_camera_at_rest()
    {
        static Pose Sliding(double t) =>
            new(
                Rotation.Exp(0.08 * new Vector3d(Math.Sin(t), Math.Sin(1.7 * t), Math.Cos(0.6 * t))),
                0.2 * new Vector3d(Math.Sin(2 * t), Math.Sin(1.3 * t), Math.Cos(0.7 * t))
            );
        var steps = Enumerable.Range(0, 500).Select(i => Sliding(i / 100.0).Inverse() * Sliding((i + 1) / 100.0));
        _routes.Box.Write("truth.txt", MadeMotion.TumText(steps, i => (i + 1) / 100m));
        Pose[] frames = [.. Enumerable.Range(1, 50).Select(i => Sliding(i / 10.0))];
        var estimate = MadeMotion.Estimate(frames, noise: 0.005, drift: 0, new Random(1));

        var scored = Score(_routes.RequestFor(_routes.WriteEstimate(MadeMotion.TumText(estimate, i => (i + 1) / 10m))));

        Assert.Contains("with --truth-relative ", Assert.Single(scored.Warnings).Message);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(-0.03)]
    public void Stamps_that_all_miss_by_part_of_a_frame_get_the_offset_even_if_it_gains_little(decimal offset)
    {
        var noisy = Enumerable.Range(0, Frames).Select(frame => Truth(frame) * new Random(frame).Pose(0.02));

        _routes.BothRefuse(MadeMotion.TumText(noisy, i => i / 10m + offset), $"with --offset={-offset} ");
    }

    [Fact]
    public void Poses_that_really_lie_between_the_true_ones_get_no_offset()
    {
        var path = MadeMotion.Handheld(new Random(3));
        var frames = Enumerable.Range(0, Frames).ToList();
        _routes.Box.Write("truth.txt", MadeMotion.TumText(frames.Select(i => path(i / 10.0)), i => i / 10m));
        var between = frames.ConvertAll(i => path(i / 10.0 + 0.03));
        var estimate = MadeMotion.Estimate([.. between], noise: 0.005, drift: 0, new Random(1));
        var request = _routes.RequestFor(_routes.WriteEstimate(MadeMotion.TumText(estimate, i => i / 10m + 0.03m)));

        var error = Assert.Throws<InputException>(() => Score(request));

        Assert.Contains("--interpolate", error.Message);
        Assert.DoesNotContain("--offset", error.Message);
    }

    [Fact]
    public void A_rate_that_is_one_percent_off_gets_the_factor_and_not_an_offset()
    {
        var noisy = Enumerable.Range(0, Frames).Select(frame => Truth(frame) * new Random(frame).Pose(0.05));
        var request = _routes.RequestFor(_routes.WriteEstimate(MadeMotion.TumText(noisy, i => i * 0.101m)));

        var warning = Score(request).Warnings[0];

        Assert.Contains("with --time-factor=0.99009901 the", warning.Message);
    }

    [Fact]
    public void Millimetres_in_both_files_are_named_by_the_speed()
    {
        static Pose Enlarged(Pose pose) => pose with { Translation = 1000 * pose.Translation };
        _routes.SetTruth(frame => Enlarged(Truth(frame)));

        var scored = Score(_routes.RequestFor(_routes.WriteEstimate(TumText(frame => Enlarged(Estimate(frame))))));

        Assert.Contains("with --length-unit mm --truth-length-unit mm ", Assert.Single(scored.Warnings).Message);
    }

    [Fact]
    public void Three_poses_show_no_small_error_of_scale()
    {
        var poses = Enumerable.Range(0, 3).Select(i => Truth(i) with { Translation = 1.05 * Truth(i).Translation });

        var scored = Score(_routes.RequestFor(_routes.WriteEstimate(MadeMotion.TumText(poses, i => i / 10m))));

        Assert.DoesNotContain(scored.Warnings, warning => warning.Code == "scale-mismatch");
    }

    [Fact]
    public void An_automatic_offset_that_raises_the_ate_says_so()
    {
        // The orientations are exact and a frame late, and the positions are noisy and on time.
        static Pose Skewed(int frame) =>
            new(Truth(frame - 1).Rotation, Truth(frame).Translation + new Random(frame).Pose(0.05).Translation);
        var request = _routes.RequestFor(_routes.WriteEstimate(TumText(Skewed)));

        var asGiven = Score(request);
        var moved = Score(request with { EstimatesOffset = true });

        Assert.True(moved.Trajectory.Ate!.Rmse > asGiven.Trajectory.Ate!.Rmse);
        Assert.Contains(moved.Warnings, warning => warning.Code == "uncertain-offset");
    }

    [Theory]
    [InlineData(2, "")]
    [InlineData(-1, "frame-shift")]
    public async Task The_advice_of_an_import_is_not_repeated_once_the_poses_are_shifted(int shift, string expected)
    {
        _routes.Import(_routes.WriteEstimate(KittiText(frame => Truth(frame + 2))));
        Assert.Contains("frame-shift", (await _routes.EvaluateAsync()).WarningCodes());

        var options = new EvaluationOptions { FrameShift = shift, Only = ["summary"] };
        var result = await Evaluator.EvaluateAsync(_routes.Box["log"], options, CancellationToken.None);

        Assert.Equal(expected, string.Join(' ', result.LoadSummary()!.Warnings.Select(warning => warning.Code)));
    }

    public void Dispose() => _routes.Dispose();

    private static Pose StepTo(int frame) => Truth(frame - 1).Inverse() * Truth(frame);

    private static ScoreSummary Score(ScoreRequest request) => FileScore.Of(request).Summary;
}
