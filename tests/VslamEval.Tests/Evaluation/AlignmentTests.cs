using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;

namespace VslamEval.Tests.Evaluation;

/// <summary>The fits of points, trajectories and maps onto their truth, on data with a known transform.</summary>
public class AlignmentTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(2, 0, 1)]
    [InlineData(3, 1, -1)]
    public void The_fit_matches_Umeyamas_SVD_also_for_planar_and_mirrored_points(int seed, double height, double mirror)
    {
        var random = new Random(seed);
        var truthFromEstimate = new Similarity(random.Pose(), Scale: 1.7);
        var pairs = new PointPair[30];
        for (var i = 0; i < pairs.Length; i++)
        {
            var drawn = random.Vector();
            var estimate = drawn with { Z = height * drawn.Z };
            var mirrored = estimate with { X = mirror * estimate.X };
            pairs[i] = new PointPair(truthFromEstimate * mirrored + random.Vector(0.1), estimate);
        }

        var fit = new PointFit(pairs).Best(withScale: true);

        // The oracle is Umeyama's solution by the SVD, whose last sign turns a reflection into a rotation.
        var truths = CentredColumns(pairs.Select(pair => pair.Truth));
        var estimates = CentredColumns(pairs.Select(pair => pair.Estimate));
        var svd = (truths * estimates.Transpose()).Svd();
        var signs = Matrix<double>.Build.DenseOfDiagonalArray([1, 1, (svd.U * svd.VT).Determinant()]);
        var expectedRotation = svd.U * signs * svd.VT;
        var expectedScale = (svd.W * signs).Trace() / Math.Pow(estimates.FrobeniusNorm(), 2);

        var rotation = Matrix<double>.Build.Dense(3, 3, (row, column) => fit.Rigid.Rotation.ToMatrix()[row, column]);
        Assert.InRange((expectedRotation - rotation).FrobeniusNorm(), 0, 1e-10);
        Assert.Equal(expectedScale, fit.Scale, 1e-10);

        // Under the best translation, the residuals cancel.
        var residualSum = Vector3d.Zero;
        foreach (var (truth, estimate) in pairs)
        {
            residualSum += fit * estimate - truth;
        }

        Near.Equal(Vector3d.Zero, residualSum, 1e-10);
    }

    [Theory]
    [InlineData("Se3", 0.1, 0.2, "weak-alignment straight-line")]
    [InlineData("Sim3", 0.1, 0.2, "weak-alignment straight-line")]
    [InlineData("Yaw", 0, 0.2, "straight-line")]
    [InlineData("Se3", 0, 0, "no-motion")]
    [InlineData("Yaw", 0, 0, "no-motion")]
    [InlineData("Sim3", 0, 0, "no-motion scale-unobservable")]
    public void On_a_line_and_at_rest_the_orientations_settle_what_the_positions_leave_open(
        string modeName,
        double stepX,
        double stepZ,
        string codes
    )
    {
        var mode = Enum.Parse<AlignmentMode>(modeName);
        var random = new Random(1);
        var systemFromWorld =
            mode == AlignmentMode.Yaw ? new Pose(Rotation.Exp(2 * Vector3d.UnitZ), random.Vector()) : random.Pose();
        var pairs = new List<PosePair>();
        for (var i = 0; i < 20; i++)
        {
            var truth = new Pose(Rotation.Exp(random.Vector()), new Vector3d(5 + stepX * i, 1, stepZ * i));
            var noisy = truth with { Translation = truth.Translation + random.Vector(1e-3) };
            pairs.Add(new PosePair(truth, systemFromWorld * noisy));
        }

        var score = Score(mode, pairs);

        // What is left is the millimetre of noise on each axis, and the little by which it tilts the line.
        Assert.InRange(score.Metrics.Ate!.Rmse, 1e-3, 2.2e-3);
        Assert.InRange(score.Metrics.Rotation!.Max, 0, 0.05);
        Assert.Equal(codes.Split(' '), WarningCodes(score));
        Assert.Equal(codes.Contains("scale"), score.Metrics.Scale is null);
    }

    [Fact]
    public void A_system_that_never_moves_gets_no_perfect_score_from_a_scale_of_zero()
    {
        var pairs = UnitCircle(poses: 40).Select(truth => new PosePair(truth, Pose.Identity));

        var score = Score(AlignmentMode.Sim3, pairs);

        // The estimate is placed at the centre, a radius from every true position.
        Assert.Equal(1, score.Metrics.Ate!.Rmse, 1e-9);
        Assert.Null(score.Metrics.Scale);
    }

    [Fact]
    public void A_rotation_error_that_only_the_alignment_makes_is_named()
    {
        // The truth weaves by a centimetre sideways. The estimate also weaves upwards, which rolls the alignment.
        var pairs = new List<PosePair>();
        for (var i = 0; i < 50; i++)
        {
            var truth = new Pose(Rotation.Identity, new Vector3d(0.1 * i, 0.01 * Math.Sin(i), 0));
            var estimate = truth with { Translation = truth.Translation + 0.002 * Math.Sin(i) * Vector3d.UnitZ };
            pairs.Add(new PosePair(truth, estimate));
        }

        var score = Score(AlignmentMode.Se3, pairs);

        Assert.Equal("weak-alignment", WarningCodes(score).Single());
    }

    [Fact]
    public void Yaw_alignment_leaves_a_tilt_in_the_error()
    {
        const double Tilt = 0.1;
        var yawAndTilt = Rotation.Exp(1.3 * Vector3d.UnitZ) * Rotation.Exp(Tilt * Vector3d.UnitX);
        var systemFromWorld = new Pose(yawAndTilt, new Vector3d(1, 2, 3));
        var pairs = UnitCircle(poses: 40).Select(truth => new PosePair(truth, systemFromWorld * truth));

        var score = Score(AlignmentMode.Yaw, pairs);

        Assert.Equal(double.RadiansToDegrees(Tilt), score.Metrics.Rotation!.Mean, 1e-9);
    }

    [Fact]
    public void Maps_too_short_to_fit_count_as_lost_and_not_as_perfect()
    {
        var twoPosesPerMap = UnitCircle(poses: 20)
            .Select((pose, i) => new TrajectorySample(Frame: i, Seconds: i, Truth: pose, Estimate: pose, Map: i / 2));

        var score = TrajectoryScore.OfFrames([.. twoPosesPerMap], new Protocol { Alignment = AlignmentMode.Se3 });

        Assert.Null(score.Metrics.Ate);
        Assert.Equal(0, score.Metrics.Coverage);
        Assert.Equal(["too-few-poses", "low-coverage", "resets"], WarningCodes(score));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Landmarks_far_out_do_not_bend_the_fit_of_the_rest(bool withScale)
    {
        // Every tenth landmark is kilometres off, and the others by a centimetre on each axis.
        const double InlierNoise = 0.01;
        var random = new Random(1);
        var systemFromWorld = new Similarity(random.Pose(), Scale: withScale ? 0.3 : 1);
        var pairs = new PointPair[200];
        for (var i = 0; i < pairs.Length; i++)
        {
            var truth = random.Vector(2);
            var error = random.Vector(i % 10 == 0 ? 1e4 : InlierNoise);
            pairs[i] = new PointPair(truth, systemFromWorld * (truth + error));
        }

        var errors = MapAlignment.FitInliers(pairs, MapAlignment.FitAll(pairs, withScale), withScale);

        Assert.Equal(20, errors.OutlierCount);
        Assert.Equal(InlierNoise * Math.Sqrt(3), errors.InlierDistances.RootMeanSquare(), 0.002);
    }

    /// <summary>A matrix with a column for each point, from which the mean of the points is subtracted.</summary>
    private static Matrix<double> CentredColumns(IEnumerable<Vector3d> points)
    {
        var columns = points.ToList();
        double Mean(int axis) => columns.Average(point => point[axis]);
        return Matrix<double>.Build.Dense(3, columns.Count, (axis, i) => columns[i][axis] - Mean(axis));
    }

    /// <summary>A camera that goes once around the z axis, and turns as it does.</summary>
    private static IEnumerable<Pose> UnitCircle(int poses)
    {
        for (var i = 0; i < poses; i++)
        {
            var turn = Rotation.Exp(Math.Tau * i / poses * Vector3d.UnitZ);
            yield return new Pose(turn, turn * Vector3d.UnitX);
        }
    }

    /// <summary>Scores the pairs as the frames of one map, a second apart.</summary>
    private static TrajectoryScore Score(AlignmentMode mode, IEnumerable<PosePair> pairs)
    {
        var samples = pairs.Select((pair, i) => new TrajectorySample(i, Seconds: i, pair.Truth, pair.Estimate, Map: 0));
        return TrajectoryScore.OfFrames([.. samples], new Protocol { Alignment = mode });
    }

    private static IEnumerable<string> WarningCodes(TrajectoryScore score) =>
        TrajectoryWarnings.Of(score).Select(warning => warning.Code);
}
