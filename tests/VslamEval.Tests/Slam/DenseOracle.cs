using MathNet.Numerics.LinearAlgebra;
using VslamEval.Numerics.Dense;
using VslamEval.Slam.Filtering;

namespace VslamEval.Tests.Slam;

/// <summary>
/// Takes the filters' sparse types to MathNet's dense ones, in which the tests write the textbook formulas.
/// </summary>
internal static class DenseOracle
{
    public static Matrix<double> Identity(int size) => Matrix<double>.Build.DenseIdentity(size);

    /// <summary>The coordinates of vectors, one after the other.</summary>
    public static double[] Flatten(params Vector3d[] vectors) =>
        [.. vectors.SelectMany(vector => new[] { vector.X, vector.Y, vector.Z })];

    /// <summary>A dense matrix as a Jacobian by the first entries of the state.</summary>
    public static SparseJacobian ByFirstEntries(Matrix<double> values) =>
        new([.. Enumerable.Range(0, values.ColumnCount)], values.ToOurs());

    /// <summary>Reads all of a covariance, by projecting it through the identity.</summary>
    public static Matrix Whole(JointCovariance covariance) =>
        covariance.Project(ByFirstEntries(Identity(covariance.Size)));

    /// <summary>The Jacobians of measurements, stacked, with a column for every entry of the state.</summary>
    public static Matrix<double> StackJacobians(List<LinearMeasurement> measurements, int stateSize)
    {
        var stacked = Matrix<double>.Build.Dense(measurements.Sum(measurement => measurement.Rows), stateSize);
        var firstRow = 0;
        foreach (var measurement in measurements)
        {
            var (columns, values) = measurement.Jacobian;
            for (var row = 0; row < measurement.Rows; row++)
            {
                for (var k = 0; k < columns.Length; k++)
                {
                    stacked[firstRow + row, columns[k]] = values[row, k];
                }
            }

            firstRow += measurement.Rows;
        }

        return stacked;
    }

    public static Vector<double> StackInnovations(List<LinearMeasurement> measurements) =>
        Vector<double>.Build.DenseOfEnumerable(measurements.SelectMany(measurement => measurement.Innovation));

    /// <summary>
    /// The error of a whole state that has these values in a Jacobian's columns, and zeros elsewhere.
    /// </summary>
    public static double[] WholeError(SparseJacobian jacobian, double[] error, int stateSize)
    {
        var whole = new double[stateSize];
        for (var k = 0; k < jacobian.Columns.Length; k++)
        {
            whole[jacobian.Columns[k]] = error[k];
        }

        return whole;
    }
}
