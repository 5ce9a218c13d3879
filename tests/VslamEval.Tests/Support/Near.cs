using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;

namespace VslamEval.Tests;

internal static class Near
{
    public static void Equal(Vector3d expected, Vector3d actual, double tolerance) =>
        Assert.True(
            (expected - actual).Length <= tolerance,
            $"({actual.X}, {actual.Y}, {actual.Z}) is {(expected - actual).Length} from ({expected.X}, {expected.Y}, {expected.Z})"
        );

    public static void Equal(Pixel expected, Pixel actual, double tolerance) =>
        Equal(new Vector3d(expected.U, expected.V, 0), new(actual.U, actual.V, 0), tolerance);

    public static void Equal(Pose expected, Pose actual, double tolerance)
    {
        Equal(expected.Translation, actual.Translation, tolerance);
        Assert.InRange((expected.Rotation.Inverse() * actual.Rotation).Angle, 0, tolerance);
    }

    public static void Equal(Matrix<double> expected, Numerics.Matrix actual, double tolerance) =>
        Assert.InRange(
            (expected - actual.ToMathNet()).Enumerate().Select(Math.Abs).DefaultIfEmpty().Max(),
            0,
            tolerance
        );

    /// <summary>Checks a Jacobian by central differences of a function of a small error.</summary>
    public static void Jacobian(Numerics.Matrix jacobian, Func<double[], double[]> function, double tolerance = 1e-5)
    {
        const double Step = 1e-6;
        Vector<double> At(int column, double step) =>
            Vector<double>.Build.Dense(
                function([.. Enumerable.Range(0, jacobian.Columns).Select(i => i == column ? step : 0)])
            );
        Equal(
            Matrix<double>.Build.DenseOfColumnVectors(
                Enumerable
                    .Range(0, jacobian.Columns)
                    .Select(column => (At(column, Step) - At(column, -Step)) / (2 * Step))
            ),
            jacobian,
            tolerance
        );
    }

    public static Matrix<double> ToMathNet(this Numerics.Matrix matrix) =>
        Matrix<double>.Build.Dense(matrix.Rows, matrix.Columns, (row, column) => matrix[row, column]);

    public static Numerics.Matrix ToOurs(this Matrix<double> matrix)
    {
        // A block of a larger matrix, so that offsets and strides are tested too.
        var ours = new Numerics.Matrix(matrix.RowCount + 3, matrix.ColumnCount + 5).Block(
            1,
            2,
            matrix.RowCount,
            matrix.ColumnCount
        );
        foreach (var (row, column, value) in matrix.EnumerateIndexed())
        {
            ours[row, column] = value;
        }

        return ours;
    }

    /// <summary>The number at a path such as <c>trajectory.ate.rmse</c>.</summary>
    public static double Number(this JsonNode json, string path) =>
        (double)path.Split('.').Aggregate(json, (node, key) => node[key] ?? throw new KeyNotFoundException(path));

    public static string[] WarningCodes(this JsonNode summary) =>
        [.. summary["warnings"]!.AsArray().Select(warning => (string)warning!["code"]!)];
}
