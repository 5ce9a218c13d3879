using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace VslamEval.Tests;

/// <summary>Random test data with Gaussian components, from a seeded generator.</summary>
internal static class Draw
{
    public static double Gaussian(this Random random, double standardDeviation = 1) =>
        Normal.Sample(random, 0, standardDeviation);

    public static Vector3d Vector(this Random random, double standardDeviation = 1)
    {
        var x = random.Gaussian(standardDeviation);
        var y = random.Gaussian(standardDeviation);
        var z = random.Gaussian(standardDeviation);
        return new Vector3d(x, y, z);
    }

    /// <summary>The standard deviation is that of the rotation vector in radians, and of the position.</summary>
    public static Pose Pose(this Random random, double standardDeviation = 1)
    {
        var rotation = Rotation.Exp(random.Vector(standardDeviation));
        var position = random.Vector(standardDeviation);
        return new Pose(rotation, position);
    }

    public static Matrix<double> Matrix(this Random random, int rows, int columns) =>
        Matrix<double>.Build.Dense(rows, columns, (_, _) => random.Gaussian());
}
