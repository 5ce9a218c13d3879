using MathNet.Numerics.Distributions;

namespace VslamEval.Tests;

/// <summary>Random test data, from a seeded generator.</summary>
internal static class Draw
{
    public static double Gaussian(this Random random, double deviation = 1) => Normal.Sample(random, 0, deviation);

    public static Vector3d Vector(this Random random, double deviation = 1) =>
        new(random.Gaussian(deviation), random.Gaussian(deviation), random.Gaussian(deviation));

    public static Pose Pose(this Random random, double deviation = 1) =>
        new(Rotation.Exp(random.Vector(deviation)), random.Vector(deviation));

    public static MathNet.Numerics.LinearAlgebra.Matrix<double> Matrix(this Random random, int rows, int columns) =>
        MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(rows, columns, (_, _) => random.Gaussian());
}
