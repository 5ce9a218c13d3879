using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VslamEval.Slam.Filtering;
using VslamEval.Slam.Stereo;
using static VslamEval.Tests.Slam.DenseOracle;

namespace VslamEval.Tests.Slam;

/// <summary>
/// The covariance, the joint test and the stereo filter, on points. The oracles are central differences, and the dense
/// formulas in MathNet.
/// </summary>
public class FilterTests
{
    private const double MeasurementVariance = 0.25;

    private static readonly Camera Camera = SimulatedStereoRun.Camera;

    [Theory]
    [InlineData(0.4)]
    [InlineData(0)]
    public void The_measurement_Jacobian_matches_central_differences_also_at_infinity(double inverseDepth)
    {
        var random = new Random(1);
        var worldFromAnchor = random.Pose();
        var worldFromCamera = worldFromAnchor * random.Pose(0.15);

        var jacobian = NewPoint(worldFromAnchor, inverseDepth, out var stateSize)
            .ProjectionJacobian(Camera, worldFromCamera);

        Assert.Equal(13, jacobian.Columns.Length);
        Near.Jacobian(jacobian.Values, error =>
        {
            var wholeError = WholeError(jacobian, error, stateSize);
            var point = CorrectedPoint(worldFromAnchor, inverseDepth, wholeError);
            return Flatten(point.Project(Camera, CameraLayout.Pose.Corrected(worldFromCamera, wholeError)));
        });
    }

    [Fact]
    public void The_position_Jacobian_matches_central_differences()
    {
        const double InverseDepth = 0.4;
        var worldFromAnchor = new Random(2).Pose();

        var jacobian = NewPoint(worldFromAnchor, InverseDepth, out var stateSize).PositionJacobian();

        Assert.Equal(7, jacobian.Columns.Length);
        Near.Jacobian(jacobian.Values, error =>
        {
            var point = CorrectedPoint(worldFromAnchor, InverseDepth, WholeError(jacobian, error, stateSize));
            return Flatten(point.Position);
        });
    }

    [Fact]
    public void The_motion_Jacobian_matches_central_differences()
    {
        const double Step = 0.2;
        var random = new Random(3);
        var motion = new ConstantVelocity(random.Pose(), Linear: random.Vector(2), Angular: random.Vector(2));
        var nominal = motion.After(Step);

        var transition = motion.Transition(Step);

        Near.Jacobian(transition, error =>
        {
            var perturbed = motion.Corrected(error).After(Step);
            var (translation, rotation) = (perturbed.WorldFromCamera * nominal.WorldFromCamera.Inverse()).Log();
            return Flatten(
                translation,
                rotation,
                perturbed.Linear - nominal.Linear,
                perturbed.Angular - nominal.Angular
            );
        });
    }

    [Fact]
    public void The_sparse_update_matches_the_dense_Kalman_equations()
    {
        const int StateSize = 40;
        var random = new Random(4);
        var (covariance, prior) = RandomCovariance(random, StateSize);
        var measurements = RandomMeasurements(random, StateSize, count: 9);
        bool[] accepted = [.. measurements.Select((_, i) => i % 4 != 1)];

        covariance.PrepareUpdate(measurements);
        var correction = covariance.Update(accepted)!;

        var used = measurements.Where((_, i) => accepted[i]).ToList();
        var jacobian = StackJacobians(used, StateSize);
        var innovationCovariance =
            jacobian * prior * jacobian.Transpose() + MeasurementVariance * Identity(jacobian.RowCount);
        var gain = prior * jacobian.Transpose() * innovationCovariance.Inverse();
        var correctionError = gain * StackInnovations(used) - Vector<double>.Build.Dense(correction);
        Assert.InRange(correctionError.L2Norm(), 0, 1e-9);
        Near.Equal(prior - gain * jacobian * prior, Whole(covariance), 1e-9);
    }

    [Fact]
    public void Prediction_cloning_and_marginalisation_match_dense_products()
    {
        const int StateSize = 70;
        const int CameraSize = 12;
        const int PoseSize = 6;
        var random = new Random(5);
        var (covariance, prior) = RandomCovariance(random, StateSize);
        var transition = random.Matrix(CameraSize, CameraSize);
        int[] kept = [.. Enumerable.Range(0, StateSize + PoseSize).Where(i => i % 7 != 3)];

        covariance.Assign(CameraLayout.Whole, ByFirstEntries(transition));
        covariance.AppendCopyOf(CameraLayout.Pose.Whole);
        covariance.Keep(kept);

        // Each of the three steps is a linear map of the state.
        var predict = transition.DiagonalStack(Identity(StateSize - CameraSize));
        var clone = Identity(StateSize).Stack(Identity(StateSize).SubMatrix(0, PoseSize, 0, StateSize));
        var predictAndClone = clone * predict;
        var allSteps = Matrix<double>.Build.DenseOfRowVectors(kept.Select(predictAndClone.Row));
        Near.Equal(allSteps * prior * allSteps.Transpose(), Whole(covariance), 1e-9);
    }

    [Fact]
    public void Joint_compatibility_finds_mismatches_that_each_pass_on_their_own()
    {
        // All matches share one large, unknown shift, as from an uncertain camera. Two of them disagree with it.
        const double ShiftVariance = 100;
        const double ConfirmationRadius = 3;
        var random = new Random(6);
        var covariance = new JointCovariance();
        var shift = covariance.Append(count: 3, ShiftVariance);
        var measurements = new List<LinearMeasurement>();
        for (var i = 0; i < 20; i++)
        {
            var isMismatch = i is 4 or 11;
            var innovation = new Vector3d(isMismatch ? -2 : 6, -3, 1) + random.Vector(0.3);
            measurements.Add(
                new LinearMeasurement(ByFirstEntries(Identity(3)), Flatten(innovation), MeasurementVariance)
            );
        }

        // The copy is a block of a larger matrix, which tests the offsets and strides too.
        var prepared = covariance.PrepareUpdate(measurements);
        var joint = prepared with { Covariance = prepared.Covariance.ToMathNet().ToOurs() };
        var test = new JointCompatibility(dimension: 3);

        var verdicts = test.Judge(joint, _ => ConfirmationRadius);

        Assert.Equal([4, 11], Enumerable.Range(0, 20).Where(i => verdicts[i] != Verdict.Compatible));

        // A match's distance is what it adds to the statistic of those that stand.
        Assert.Equal(StatisticWithout(4, 11) - StatisticWithout(4, 11, 7), test.Distances[7], 1e-8);

        // A match on its own has nothing to confirm it.
        var alone = covariance.PrepareUpdate([measurements[0]]);
        Assert.Equal([Verdict.Unconfirmed], test.Judge(alone, _ => ConfirmationRadius));

        double StatisticWithout(params int[] dropped)
        {
            var standing = measurements.Where((_, i) => !dropped.Contains(i)).ToList();
            var jacobian = StackJacobians(standing, shift.Size);
            var innovation = StackInnovations(standing);
            var noise = MeasurementVariance * Identity(jacobian.RowCount);
            var innovationCovariance = ShiftVariance * jacobian * jacobian.Transpose() + noise;
            return innovation * innovationCovariance.Solve(innovation);
        }
    }

    [Theory]
    [InlineData(3, 0.5)]
    [InlineData(3, 0.999)]
    [InlineData(300, 0.99)]
    public void The_chi_square_quantile_is_within_two_percent(int freedom, double probability)
    {
        var normalScore = Normal.InvCDF(mean: 0, stddev: 1, probability);

        var approximate = WilsonHilferty.ChiSquareQuantile(freedom, normalScore);

        var exact = ChiSquared.InvCDF(freedom, probability);
        Assert.Equal(1, approximate / exact, 0.02);
    }

    [Fact]
    public void The_filter_is_consistent_when_the_world_follows_its_model()
    {
        const int Runs = 60;
        var neesSum = 0.0;
        for (var seed = 0; seed < Runs; seed++)
        {
            var simulation = new SimulatedStereoRun(seed);
            simulation.Run(frames: 40);
            neesSum += simulation.PoseNees();
        }

        // For a consistent filter the sum is chi-square, with six degrees of freedom a run.
        Assert.InRange(neesSum, ChiSquared.InvCDF(6 * Runs, 0.001), ChiSquared.InvCDF(6 * Runs, 0.999));
    }

    /// <summary>A bundle of one point, laid out after the camera.</summary>
    private static AnchoredPoint NewPoint(Pose worldFromAnchor, double inverseDepth, out int stateSize)
    {
        var point = new AnchoredPoint(new AnchorPose(worldFromAnchor), ray: new Vector3d(0.2, -0.1, 1), inverseDepth);
        var layout = new MapLayout();
        layout.Add(point.Anchor);
        layout.Add(point);
        stateSize = layout.StateSize;
        return point;
    }

    private static AnchoredPoint CorrectedPoint(Pose worldFromAnchor, double inverseDepth, double[] wholeError)
    {
        var point = NewPoint(worldFromAnchor, inverseDepth, out _);
        point.Anchor.Correct(wholeError);
        point.Correct(wholeError);
        return point;
    }

    /// <summary>The same random covariance I + G Gᵀ, as the filter holds it and as a dense matrix.</summary>
    private static (JointCovariance Ours, Matrix<double> Dense) RandomCovariance(Random random, int size)
    {
        var root = random.Matrix(size, size);
        var covariance = new JointCovariance();
        var state = covariance.Append(size, variance: 1);
        covariance.AddNoise(state, root.ToOurs());
        return (covariance, Identity(size) + root * root.Transpose());
    }

    /// <summary>Measurements of three rows, each of seven entries of the state in a random order.</summary>
    private static List<LinearMeasurement> RandomMeasurements(Random random, int stateSize, int count)
    {
        const int ColumnCount = 7;
        var measurements = new List<LinearMeasurement>();
        for (var i = 0; i < count; i++)
        {
            var sortKeys = new int[stateSize];
            for (var entry = 0; entry < stateSize; entry++)
            {
                sortKeys[entry] = random.Next();
            }

            int[] columns = [.. Enumerable.Range(0, stateSize).OrderBy(entry => sortKeys[entry]).Take(ColumnCount)];
            var jacobian = new SparseJacobian(columns, random.Matrix(3, ColumnCount).ToOurs());
            measurements.Add(new LinearMeasurement(jacobian, Flatten(random.Vector()), MeasurementVariance));
        }

        return measurements;
    }
}
