using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Scoring;
using static VslamEval.Tests.Evaluation.MadeTrajectory;
using static VslamEval.Tests.Evaluation.ScoreAndImport;

namespace VslamEval.Tests.Evaluation;

/// <summary>Where a convention, a scale or a degenerate path shapes the errors, a warning must say so.</summary>
public sealed class ConventionTests : IDisposable
{
    private readonly ScoreAndImport _routes = new();

    /// <param name="conventionIndex">The position of the convention in <see cref="WrongConvention.All"/>.</param>
    /// <param name="option">What the warning must suggest.</param>
    [Theory]
    [InlineData(0, "--quaternion wxyz")]
    [InlineData(1, "--invert")]
    [InlineData(2, "--mirror y")]
    [InlineData(3, "--mirror-position x")]
    [InlineData(4, "--extrinsic=")]
    public async Task Another_convention_gives_the_metrics_as_given_and_names_the_option_that_mends_them(
        int conventionIndex,
        string option
    )
    {
        var convention = WrongConvention.All[conventionIndex];
        var clean = await _routes.BothAgreeAsync(TumText(Estimate));

        var text = TumText(frame => convention.Apply(Estimate(frame)));
        var asGiven = await _routes.BothAgreeAsync(text, warnings: convention.Code);

        Assert.InRange(asGiven.Number("trajectory.rotation.rmse"), 20, 180);
        Assert.Contains($"with {option}", FirstWarningOf(asGiven));

        // The import warns at once, too.
        var box = _routes.Box;
        string[] import = ["import", "trajectory", "estimate.txt", "--sequence", "s", "--out", "log"];
        var imported = await box.JsonAsync(import);
        Assert.Contains(convention.Code, imported.WarningCodes());

        // The option mends the poses in each command. An extrinsic is given as calibrated, and not as fitted.
        var mend = convention.Code == "body-frame" ? WrongConvention.MountOption : option.Split(' ');
        AssertSameMetrics(clean, await box.JsonAsync(["score", "truth.txt", "estimate.txt", .. mend]));
        AssertSameMetrics(clean, await box.JsonAsync(["evaluate", "log", "--only", "summary", .. mend]));
        var importedWithOption = await box.JsonAsync([.. import, .. mend]);
        Assert.Empty(importedWithOption.WarningCodes());
    }

    [Fact]
    public void Where_either_file_could_be_the_inverted_one_both_options_are_named()
    {
        // Both files share their world frame, so inverting either makes them equal.
        var estimate = _routes.WriteEstimate(TumText(frame => Truth(frame).Inverse()));

        var summary = FileScore.Of(_routes.RequestFor(estimate)).Summary;

        Assert.Matches("The estimate seems.*with --invert.*with --truth-invert", summary.Warnings[0].Message);
    }

    [Fact]
    public async Task A_lever_arm_alone_and_a_wrong_scale_are_named_too()
    {
        var leverArm = new Pose(Rotation.Identity, new Vector3d(0.2, 0, -0.1));
        var shrinking = new Similarity(Pose.Identity, Scale: 0.4);

        await _routes.BothAgreeAsync(TumText(frame => Estimate(frame) * leverArm), warnings: "body-frame");
        await _routes.BothAgreeAsync(TumText(frame => shrinking * Estimate(frame)), warnings: "scale-mismatch");
    }

    [Theory]
    [InlineData(0.1, "straight-line")]
    [InlineData(0, "no-motion scale-unobservable")]
    public async Task A_line_and_no_motion_get_an_error_with_the_rotation_settled(double step, string warnings)
    {
        Pose OnLine(int frame) => Truth(frame) with { Translation = new Vector3d(step * frame, 1, 2) };
        _routes.SetTruth(OnLine);
        var systemFromWorld = new Random(1).Pose();
        var perfect = TumText(frame => systemFromWorld * OnLine(frame));

        var summary = await _routes.BothAgreeAsync(perfect, warnings, AlignmentMode.Sim3);

        Assert.Equal(0, summary.Number("trajectory.ate.max") + summary.Number("trajectory.rotation.max"), 1e-5);
        var isAtRest = step == 0;
        Assert.Equal(isAtRest, summary["trajectory"]!["scale"] is null);
    }

    public void Dispose() => _routes.Dispose();
}
