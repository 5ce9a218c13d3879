using VslamEval.Evaluation.Conventions;
using VslamEval.Evaluation.Scoring;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Evaluation;

/// <summary>Trajectories of the TUM, KITTI and EuRoC data sets. The expected values are those of evo 1.36.5.</summary>
public sealed class RealTrajectoryTests : IDisposable
{
    private const string TumTruth = "tum/freiburg1_xyz-groundtruth.txt";
    private const string TumRgbd = "tum/freiburg1_xyz-rgbdslam.txt";
    private const string TumMonoKeyframes = "tum/freiburg1_xyz-ORB_kf_mono.txt";
    private const string KittiTruth = "kitti/KITTI_00_gt.txt";
    private const string KittiEstimate = "kitti/KITTI_00_ORB.txt";
    private const string EurocTruth = "euroc/V102_groundtruth.csv";
    private const string EurocEstimate = "euroc/V102.txt";

    private readonly Sandbox _box = new();

    [DataTheory]
    [InlineData(TumTruth, TumRgbd, "se3", 785, 1, 0.013470, 2.057700, 0.005764, "")]
    [InlineData(TumTruth, TumRgbd, "none", 785, 1, 0.020079, 0.701693, 0.005764, "")]
    [InlineData(TumTruth, TumMonoKeyframes, "sim3", 32, 1.105622, 0.009755, 2.371824, 0.013835, "")]
    [InlineData(KittiTruth, KittiEstimate, "se3", 4541, 1, 1.303450, 0.756301, 0.028120, "")]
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
        var summary = await _box.JsonAsync("score", PathOf(truth), PathOf(estimate), "--align", align);

        Assert.Equal(pairs, summary.Number("trajectory.pairs"));
        Assert.Equal(scale, summary.Number("trajectory.scale"), 1e-6);
        Assert.Equal(ate, summary.Number("trajectory.ate.rmse"), 1e-6);
        Assert.Equal(rotation, summary.Number("trajectory.rotation.rmse"), 1e-6);
        Assert.Equal(rpe, summary.Number("trajectory.rpe.translation.rmse"), 1e-6);
        Assert.Equal(warnings, string.Join(' ', summary.WarningCodes()));
    }

    [DataFact]
    public void Monocular_keyframes_are_complete_under_the_default_alignment_too()
    {
        var request = new ScoreRequest(new PoseSource(PathOf(TumTruth)), new PoseSource(PathOf(TumMonoKeyframes)));

        var summary = FileScore.Of(request).Summary;

        Assert.Equal(1, summary.Trajectory.TrackedShare);
        Assert.Equal(1305031110.043299 - 1305031098.6659, summary.Trajectory.TimeToStart!.Value, 1e-6);
        Assert.Empty(summary.Warnings);
    }

    [DataFact]
    public async Task Repeated_stamps_are_matched_once_and_stay_within_a_percent_of_evo()
    {
        const int PairsInEvo = 798;
        const int RepeatedStamps = 4;
        const double AteInEvo = 0.091727;
        const double RotationErrorInEvo = 2.716771;

        var summary = await _box.JsonAsync("score", PathOf(EurocTruth), PathOf(EurocEstimate));

        Assert.Equal(PairsInEvo - RepeatedStamps, summary.Number("trajectory.pairs"));
        Assert.Equal(1, summary.Number("trajectory.ate.rmse") / AteInEvo, 0.01);
        Assert.Equal(1, summary.Number("trajectory.rotation.rmse") / RotationErrorInEvo, 0.01);
        Assert.Equal(["repeated-stamps"], summary.WarningCodes());
    }

    [DataTheory]
    [InlineData(TumTruth, TumRgbd)]
    [InlineData(KittiTruth, KittiEstimate)]
    [InlineData(EurocTruth, EurocEstimate)]
    public void Each_wrong_convention_is_named_on_real_trajectories_too(string truth, string estimate)
    {
        var request = new ScoreRequest(new PoseSource(PathOf(truth)), new PoseSource(PathOf(estimate)));
        var samples = FileScore.Of(request).Score.Trajectory.LargestMapAsGiven();
        var origins = new PoseOrigins(PoseOrigin.Certain, new PoseOrigin());

        Assert.Null(ConventionCheck.Run(new PoseSample(samples, origins)));
        foreach (var convention in WrongConvention.All)
        {
            var converted = samples.Select(sample => sample with { Estimate = convention.Apply(sample.Pair.Estimate) });
            Assert.Equal(convention.Code, ConventionCheck.Run(new PoseSample([.. converted], origins))?.Warning.Code);
        }
    }

    public void Dispose() => _box.Dispose();

    private static string PathOf(string file) => TestData.At($"trajectories/{file}");
}
