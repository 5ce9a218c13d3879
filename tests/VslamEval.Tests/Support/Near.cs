using MathNet.Numerics.LinearAlgebra;
using VslamEval.Numerics.Dense;

namespace VslamEval.Tests;

/// <summary>Assertions of equality within a tolerance.</summary>
internal static class Near
{
    private const double DifferenceStep = 1e-6;

    public static void Equal(Vector3d expected, Vector3d actual, double tolerance)
    {
        var distance = (expected - actual).Length;
        Assert.True(
            distance <= tolerance,
            $"({actual.X}, {actual.Y}, {actual.Z}) is {distance} from ({expected.X}, {expected.Y}, {expected.Z})"
        );
    }

    public static void Equal(Pixel expected, Pixel actual, double tolerance) =>
        Equal(new Vector3d(expected.U, expected.V, 0), new Vector3d(actual.U, actual.V, 0), tolerance);

    /// <summary>The tolerance holds for the position in metres, and for the rotation in radians.</summary>
    public static void Equal(Pose expected, Pose actual, double tolerance)
    {
        Equal(expected.Translation, actual.Translation, tolerance);
        var rotationError = expected.Rotation.Inverse() * actual.Rotation;
        Assert.InRange(rotationError.Angle, 0, tolerance);
    }

    /// <summary>The tolerance holds for each entry.</summary>
    public static void Equal(Matrix<double> expected, Matrix actual, double tolerance)
    {
        var difference = expected - actual.ToMathNet();
        var largest = difference.Enumerate().Select(Math.Abs).DefaultIfEmpty().Max();
        Assert.InRange(largest, 0, tolerance);
    }

    /// <summary>Checks a Jacobian against central differences of a function of a small error, taken at zero.</summary>
    public static void Jacobian(Matrix jacobian, Func<double[], double[]> function, double tolerance = 1e-5)
    {
        Vector<double> ValueAfterStep(int column, double step)
        {
            var error = new double[jacobian.Columns];
            error[column] = step;
            return Vector<double>.Build.Dense(function(error));
        }

        var derivatives = new List<Vector<double>>();
        for (var column = 0; column < jacobian.Columns; column++)
        {
            var ahead = ValueAfterStep(column, DifferenceStep);
            var behind = ValueAfterStep(column, -DifferenceStep);
            derivatives.Add((ahead - behind) / (2 * DifferenceStep));
        }

        Equal(Matrix<double>.Build.DenseOfColumnVectors(derivatives), jacobian, tolerance);
    }
}
