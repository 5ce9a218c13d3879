using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Scoring;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Evaluation;

/// <summary>Advice must find a real mistake, and must not explain a system's own error away.</summary>
public class AdviceTests
{
    private static readonly string[] RemarksOnThePath = ["truth-gap", "straight-line", "weak-alignment"];

    public static TheoryData<string> Paths => [.. DriftingRun.Paths];

    [Theory]
    [MemberData(nameof(Paths))]
    public void Drift_gets_no_advice_also_with_truth_at_the_ends_alone(string path)
    {
        for (var seed = 0; seed < 4; seed++)
        {
            var run = DriftingRun.Of(path, seed, drift: 0.03);

            Assert.Empty(AdviceIn(run.Warnings()));
            Assert.Empty(AdviceIn(run.Warnings(AlignmentMode.Sim3, hasTruth: frame => frame is < 20 or >= 130)));
        }
    }

    [Theory]
    [InlineData("drive")]
    [InlineData("planar")]
    public void A_late_camera_is_not_taken_for_one_on_a_lever_arm(string path)
    {
        var run = DriftingRun.Of(path, seed: 1, drift: 0.001);

        var late = new DriftingRun(run.Truth[2..], run.Estimate[..^2]);

        Assert.Empty(AdviceIn(late.Warnings()));
    }

    [Theory]
    [InlineData("handheld", 0.2)]
    [InlineData("planar", 0.3)]
    [InlineData("drive", 1.5)]
    public void A_real_lever_arm_is_found_beside_drift(string path, double metres)
    {
        var leverArm = new Pose(Rotation.Identity, metres * new Vector3d(0.6, 0, 0.8));
        for (var seed = 0; seed < 4; seed++)
        {
            var run = DriftingRun.Of(path, seed, drift: 0.001).WithEstimate(pose => pose * leverArm);

            Assert.Equal(["body-frame"], AdviceIn(run.Warnings()).Select(warning => warning.Code));
        }
    }

    [DataFact]
    public void On_stretches_of_a_real_drive_a_scale_that_is_8_percent_off_is_named_and_nothing_else()
    {
        const int PosesPerStretch = 60;
        var truth = new PoseSource(TestData.At("trajectories/kitti/KITTI_00_gt.txt"));
        var estimate = new PoseSource(TestData.At("trajectories/kitti/KITTI_00_ORB.txt"));
        var samples = FileScore.Of(new ScoreRequest(truth, estimate)).Score.Trajectory.Samples;

        var codes = new List<string>();
        foreach (var stretch in samples.Select(sample => sample.Pair).Chunk(PosesPerStretch))
        {
            var run = new DriftingRun(
                [.. stretch.Select(pair => pair.Truth)],
                [.. stretch.Select(pair => pair.Estimate)]
            );
            var enlarged = run.WithEstimate(pose => pose with { Translation = 1.08 * pose.Translation });

            codes.AddRange(AdviceIn(enlarged.Warnings()).Select(warning => warning.Code));
            Assert.Empty(AdviceIn(enlarged.Warnings(AlignmentMode.Sim3)));
        }

        // There are 76 stretches. On a few of them, the system's own error is a good part of the whole.
        Assert.InRange(codes.Count, 72, 76);
        Assert.Equal(["scale-mismatch"], codes.Distinct());
    }

    [Fact]
    public void An_estimate_that_diverges_is_not_told_to_fit_a_scale()
    {
        var run = DriftingRun.Of("handheld", seed: 1, drift: 0.003);
        for (var frame = 100; frame < run.Estimate.Length; frame++)
        {
            var runaway = Math.Pow(frame - 100, 2) * Vector3d.UnitX;
            run.Estimate[frame] = new Pose(Rotation.Identity, runaway) * run.Estimate[frame];
        }

        Assert.Empty(AdviceIn(run.Warnings()));
    }

    [Fact]
    public void Mistakes_are_found_together_and_in_both_files()
    {
        static Pose Conjugated(Pose pose) => pose with { Rotation = pose.Rotation.Inverse() };
        var wFirst = WrongConvention.All[0].Apply;
        var mounted = WrongConvention.All[4].Apply;
        var run = DriftingRun.Of("handheld", seed: 2, drift: 0.003);

        var twoInOne = run.WithEstimate(pose => wFirst(Conjugated(pose)));
        var oneInEach = run.WithEstimate(pose => pose.Inverse()) with { Truth = [.. run.Truth.Select(wFirst)] };
        var onABody = run.WithEstimate(pose => wFirst(mounted(pose)));

        Assert.Contains("with --quaternion wxyz --conjugate the", twoInOne.Warnings().Single().Message);
        Assert.Contains("with --invert --truth-quaternion wxyz the", oneInEach.Warnings().Single().Message);
        Assert.Contains("with --quaternion wxyz --extrinsic=", onABody.Warnings().Single().Message);
    }

    [Fact]
    public void A_real_tilt_is_not_taken_for_another_vertical()
    {
        var truth = DriftingRun.Of("drive", seed: 1, drift: 0).Truth;
        var tilt = new Pose(Rotation.Exp(0.3 * Vector3d.UnitY), Vector3d.Zero);

        var tilted = new DriftingRun(truth, truth).WithEstimate(pose => tilt * pose);

        Assert.Empty(tilted.Warnings(AlignmentMode.Yaw));
    }

    private static List<Warning> AdviceIn(IReadOnlyList<Warning> warnings) =>
        [.. warnings.Where(warning => !RemarksOnThePath.Contains(warning.Code))];
}
