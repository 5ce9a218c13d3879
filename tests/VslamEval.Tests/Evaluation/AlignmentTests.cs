using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using VslamEval.Evaluation;

namespace VslamEval.Tests.Evaluation;

public class AlignmentTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(2, 0, 1)]
    [InlineData(3, 1, -1)]
    public void The_fit_matches_Umeyamas_SVD_also_for_planar_and_mirrored_points(int seed, double height, double mirror)
    {
        var random = new Random(seed);
        var moved = new Similarity(random.Pose(), 1.7);
        PointPair[] pairs =
        [
            .. Enumerable
                .Range(0, 30)
                .Select(_ => random.Vector())
                .Select(p => new PointPair(
                    moved * new Vector3d(mirror * p.X, p.Y, height * p.Z) + random.Vector(0.1),
                    p with
                    {
                        Z = height * p.Z,
                    }
                )),
        ];
        Matrix<double> Centred(Func<PointPair, Vector3d> pick) =>
            Matrix<double>.Build.Dense(3, 30, (axis, i) =>
                pick(pairs[i])[axis] - pairs.Average(pair => pick(pair)[axis])
            );
        var (truth, estimate) = (Centred(pair => pair.Truth), Centred(pair => pair.Estimate));
        var svd = (truth * estimate.Transpose()).Svd();
        var sign = Matrix<double>.Build.DenseOfDiagonalArray([1, 1, (svd.U * svd.VT).Determinant()]);
        var fit = new PointFit(pairs).Best(withScale: true);
        Assert.InRange(
            (
                svd.U * sign * svd.VT
                - Matrix<double>.Build.Dense(3, 3, (row, column) => fit.Rigid.Rotation.ToMatrix()[row, column])
            ).FrobeniusNorm(),
            0,
            1e-10
        );
        Assert.Equal((svd.W * sign).Trace() / Math.Pow(estimate.FrobeniusNorm(), 2), fit.Scale, 1e-10);
        Near.Equal(
            default,
            pairs.Aggregate(Vector3d.Zero, (sum, pair) => sum + fit * pair.Estimate - pair.Truth),
            1e-10
        );
    }

    [Theory]
    [InlineData("Se3", 0.1, 0.2, "straight-line")]
    [InlineData("Sim3", 0.1, 0.2, "straight-line")]
    [InlineData("Yaw", 0, 0.2, "straight-line")]
    [InlineData("Se3", 0, 0, "no-motion")]
    [InlineData("Yaw", 0, 0, "no-motion")]
    [InlineData("Sim3", 0, 0, "no-motion scale-unobservable")]
    public void On_a_line_and_at_rest_the_orientations_settle_what_the_positions_leave_open(
        string mode,
        double stepX,
        double stepZ,
        string codes
    )
    {
        var random = new Random(1);
        var world = mode == "Yaw" ? new Pose(Rotation.Exp(2 * Vector3d.UnitZ), random.Vector()) : random.Pose();
        var truths = Enumerable
            .Range(0, 20)
            .Select(i => new Pose(Rotation.Exp(random.Vector()), new(5 + stepX * i, 1, stepZ * i)));
        var score = Score(mode, truths, (truth, _) =>
            world * (truth with { Translation = truth.Translation + random.Vector(1e-3) })
        );
        Assert.InRange(score.Ate!.Rmse, 1e-3, 2.2e-3);
        Assert.InRange(score.Rotation!.Max, 0, 0.05);
        Assert.Equal(codes.Split(' '), score.Warnings().Select(warning => warning.Code));
        Assert.Equal(codes.Contains("scale"), score.ToJson()["scale"] is null);
    }

    [Fact]
    public void A_system_that_never_moves_gets_no_perfect_score_from_a_scale_of_zero()
    {
        var score = Score("Sim3", Circle(40), (_, _) => Pose.Identity);
        Assert.Equal(1, score.Ate!.Rmse, 1e-9);
        Assert.Null(score.ToJson()["scale"]);
    }

    [Fact]
    public void A_rotation_error_that_only_the_alignment_makes_is_named()
    {
        var truths = Enumerable
            .Range(0, 50)
            .Select(i => new Pose(Rotation.Identity, new(0.1 * i, 0.01 * Math.Sin(i), 0)));
        var score = Score("Se3", truths, (truth, i) =>
            truth with
            {
                Translation = truth.Translation + 0.002 * Math.Sin(i) * Vector3d.UnitZ,
            }
        );
        Assert.Equal("weak-alignment", score.Warnings().Single().Code);
    }

    [Fact]
    public void Yaw_alignment_leaves_a_tilt_in_the_error()
    {
        var tilted = new Pose(Rotation.Exp(1.3 * Vector3d.UnitZ) * Rotation.Exp(0.1 * Vector3d.UnitX), new(1, 2, 3));
        Assert.Equal(
            double.RadiansToDegrees(0.1),
            Score("Yaw", Circle(40), (truth, _) => tilted * truth).Rotation!.Mean,
            1e-9
        );
    }

    [Fact]
    public void Maps_too_short_to_fit_count_as_lost_and_not_as_perfect()
    {
        var score = new TrajectoryScore(
            [.. Circle(20).Select((pose, i) => new TrajectorySample(i, i, pose, pose, Map: i / 2))],
            new() { Alignment = AlignmentMode.Se3 }
        );
        Assert.Equal((null, 0), (score.Ate, score.Coverage.Share));
        Assert.Equal(["too-few-poses", "low-coverage", "resets"], score.Warnings().Select(warning => warning.Code));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Landmarks_far_out_do_not_bend_the_fit_of_the_rest(bool withScale)
    {
        var random = new Random(1);
        var world = new Similarity(random.Pose(), withScale ? 0.3 : 1);
        PointPair[] pairs =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(i =>
                    random.Vector(2) is var p
                        ? new PointPair(p, world * (p + random.Vector(i % 10 == 0 ? 1e4 : 0.01)))
                        : default
                ),
        ];
        var errors = MapAlignment.Filtered(pairs, MapAlignment.Plain(pairs, withScale), withScale);
        Assert.Equal(20, errors.Outliers);
        Assert.Equal(0.01 * Math.Sqrt(3), errors.Filtered.RootMeanSquare(), 0.002);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(131_072)]
    [InlineData(200_001)]
    public void Statistics_kept_on_disk_match_MathNet(int count)
    {
        using var box = new Sandbox();
        var random = new Random(count);
        double[] values = [.. Enumerable.Range(0, count).Select(i => i % 9 == 0 ? 0 : Math.Exp(random.Gaussian(2)))];
        using var samples = new Samples(box.Root);
        Array.ForEach(values, samples.Add);
        var ours = samples.Summarise()!;
        Assert.Equal((values.Median(), values.Min(), values.Max()), (ours.Median, ours.Min, ours.Max));
        Near.Equal(
            new Vector3d(values.RootMeanSquare(), values.Mean(), values.PopulationStandardDeviation()),
            new(ours.Rmse, ours.Mean, ours.Std),
            1e-9
        );
    }

    private static IEnumerable<Pose> Circle(int count) =>
        Enumerable
            .Range(0, count)
            .Select(i => Rotation.Exp(Math.Tau * i / count * Vector3d.UnitZ))
            .Select(turn => new Pose(turn, turn * Vector3d.UnitX));

    private static TrajectoryScore Score(string mode, IEnumerable<Pose> truths, Func<Pose, int, Pose> estimate) =>
        new(
            [.. truths.Select((truth, i) => new TrajectorySample(i, i, truth, estimate(truth, i), 0))],
            new() { Alignment = Enum.Parse<AlignmentMode>(mode) }
        );
}
