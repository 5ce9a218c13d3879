using MathNet.Numerics.LinearAlgebra;
using VslamEval.Slam.Estimation;
using VslamEval.Studies.WhyFilter;

namespace VslamEval.Tests.Slam;

/// <summary>
/// The Jacobians and the linear algebra of the information filter. The oracles are central differences, and MathNet's
/// dense matrices.
/// </summary>
public class InformationAlgebraTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Its_Jacobians_by_point_anchor_and_pose_match_central_differences(bool stereo)
    {
        // The state has a point, its anchor and the latest pose, in the order of a Jacobian's own blocks.
        const int Size = JacobianBlock.ColumnCount;
        const long PointId = 7;
        var random = new Random(1);
        var state = new FilterState(Setting.CameraOf(stereo));
        state.Points[PointId] = new FilterPoint(AnchorFrame: 1) { Coordinates = new Vector3d(0.1, -0.2, 0.4) };
        state.Poses[1] = new FilterPose(Frame: 1) { CameraFromWorld = random.Pose(0.2), Index = 3 };
        state.Poses[2] = new FilterPose(Frame: 2) { CameraFromWorld = random.Pose(0.2), Index = 9 };
        var measurement = new Measurement(PointId, new Pixel(300, 200), stereo ? 280 : null);

        LinearisedMeasurement LineariseAt(FilterState at) =>
            Assert.Single(MeasurementModel.Linearise(at, [measurement], new EstimatorOptions()).Measurements);

        double[] ResidualAfter(double[] step)
        {
            var residual = LineariseAt(state.Plus(step)).Residual;
            return [residual.X, residual.Y, residual.Z];
        }

        var linearised = LineariseAt(state);

        Assert.Equal(Enumerable.Range(0, Size), linearised.Entries);
        Near.Jacobian(DenseJacobian([linearised], Size).ToOurs(), ResidualAfter, 1e-4);

        // Minus undoes Plus.
        var applied = random.Matrix(Size, 1).Column(0) / 10;
        var recovered = Vector<double>.Build.Dense(state.Plus([.. applied]).Minus(state, Size));
        Assert.InRange((applied - recovered).L2Norm(), 0, 1e-12);
    }

    /// <summary>The added entries come last and share nothing with the others, as those of new points do.</summary>
    [Theory]
    [InlineData(20, 0)]
    [InlineData(150, 9)]
    public void Marginalising_keeps_the_dense_inverses_block_and_a_near_factor_solves(int size, int added)
    {
        var random = new Random(size);
        var totalSize = size + added;
        var measurements = RandomMeasurements(random, count: 3 * size, firstEntry: 0, entryCount: size);
        measurements.AddRange(RandomMeasurements(random, count: added, firstEntry: size, entryCount: added));
        var information = new InformationMatrix();
        information.Append(totalSize);
        information.Add(measurements);
        var denseInformation = DenseInformation(measurements, totalSize);

        // Conjugate gradients get the factor for a Jacobian that is off by a thousandth.
        var further = RandomMeasurements(random, count: size, firstEntry: 0, entryCount: size);
        var rightSide = random.Matrix(totalSize, 1).Column(0) * 1000;
        var nearFactor = information.Factor(further.Select(measurement => Scaled(measurement, 1.001)), damping: 0);
        Assert.NotNull(nearFactor);
        var solution = new UpdateSolver(information, nearFactor).SolveWithKeptFactor(
            further,
            damping: 0,
            [.. rightSide]
        );

        if (size < 100)
        {
            // For so small a state, a new factor is cheaper.
            Assert.Null(solution);
        }
        else
        {
            var exact = (denseInformation + DenseInformation(further, totalSize)).Solve(rightSide);
            var error = exact - Vector<double>.Build.Dense(solution);
            Assert.True(error.L2Norm() < 1e-3 * exact.L2Norm());
        }

        // Marginalising some entries leaves the covariance of the others as it was.
        int[] kept = [.. RandomTwoThirdsOf(size, random), .. Enumerable.Range(size, added)];
        information.MarginaliseAllBut(kept);

        var covariance = denseInformation.Inverse();
        var expected = Matrix<double>.Build.Dense(kept.Length, kept.Length, (i, j) => covariance[kept[i], kept[j]]);
        var actual = information.Covariance([.. Enumerable.Range(0, kept.Length)]);
        Near.Equal(expected, actual!.Value, 1e-8);
    }

    /// <summary>Each depends on six random entries from a range, and on one that is fixed.</summary>
    private static List<LinearisedMeasurement> RandomMeasurements(
        Random random,
        int count,
        int firstEntry,
        int entryCount
    )
    {
        var measurements = new List<LinearisedMeasurement>();
        for (var i = 0; i < count; i++)
        {
            var sortKeys = new Dictionary<int, int>();
            foreach (var entry in Enumerable.Range(firstEntry, entryCount))
            {
                sortKeys[entry] = random.Next();
            }

            int[] entries = [.. sortKeys.Keys.OrderBy(entry => sortKeys[entry]).Take(6), FilterState.NoEntry];
            var columns = new Vector3d[entries.Length];
            for (var column = 0; column < columns.Length; column++)
            {
                columns[column] = random.Vector();
            }

            measurements.Add(new LinearisedMeasurement(entries, columns, Residual: Vector3d.Zero));
        }

        return measurements;
    }

    private static List<int> RandomTwoThirdsOf(int count, Random random)
    {
        var chosen = new List<int>();
        for (var i = 0; i < count; i++)
        {
            if (random.Next(3) > 0)
            {
                chosen.Add(i);
            }
        }

        return chosen;
    }

    private static LinearisedMeasurement Scaled(LinearisedMeasurement measurement, double factor) =>
        measurement with
        {
            Columns = Array.ConvertAll(measurement.Columns, column => factor * column),
        };

    private static Matrix<double> DenseInformation(List<LinearisedMeasurement> measurements, int size)
    {
        var jacobian = DenseJacobian(measurements, size);
        return jacobian.TransposeThisAndMultiply(jacobian);
    }

    private static Matrix<double> DenseJacobian(List<LinearisedMeasurement> measurements, int size)
    {
        var jacobian = Matrix<double>.Build.Dense(3 * measurements.Count, size);
        foreach (var (i, measurement) in measurements.Index())
        {
            var columns = measurement.Entries.Zip(measurement.Columns);
            foreach (var (entry, column) in columns.Where(pair => pair.First != FilterState.NoEntry))
            {
                jacobian[3 * i, entry] = column.X;
                jacobian[3 * i + 1, entry] = column.Y;
                jacobian[3 * i + 2, entry] = column.Z;
            }
        }

        return jacobian;
    }
}
