using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace VslamEval.Tests.Core;

/// <summary>Checks rotations, poses and projection against the laws that they must obey, on random samples.</summary>
public class GeometryTests
{
    private const int SampleCount = 300;

    private static readonly Gen<Vector3d> Vectors = Gen.Select(
        Gen.Double[-3, 3],
        Gen.Double[-3, 3],
        Gen.Double[-3, 3],
        (x, y, z) => new Vector3d(x, y, z)
    );

    private static readonly Gen<Vector3d> Axes = Vectors.Where(axis => axis.Length > 0.1);

    /// <summary>Half of the angles are tiny ones and half turns, where the formulas change or cancel.</summary>
    private static readonly Gen<double> Angles = Gen.OneOf(
        Gen.OneOfConst(0, 1e-12, 1e-8, 1e-5, 0.999e-3, 1.001e-3, Math.PI - 1e-7, Math.PI),
        Gen.Double[0, Math.PI]
    );

    private static readonly Gen<Pose> Poses = Gen.Select(Axes, Angles, Vectors, (axis, angle, translation) =>
        new Pose(Rotation.Exp(angle * axis.Normalized()), translation)
    );

    [Fact]
    public void Poses_form_a_group_that_acts_on_points()
    {
        foreach (var (a, b, c, point) in Samples(Gen.Select(Poses, Poses, Poses, Vectors)))
        {
            Near.Equal((a * b) * c, a * (b * c), tolerance: 1e-12);
            Near.Equal(Pose.Identity, a * a.Inverse(), tolerance: 1e-12);
            Near.Equal((a * b) * point, a * (b * point), tolerance: 1e-12);
        }
    }

    [Fact]
    public void Exp_undoes_Log()
    {
        foreach (var pose in Samples(Poses))
        {
            var twist = pose.Log();
            var roundTrip = Pose.Exp(twist.Translation, twist.Rotation);

            Near.Equal(pose, roundTrip, tolerance: 1e-11);
        }
    }

    /// <summary>The oracle is the power series of the twist's 4x4 matrix, summed with MathNet.</summary>
    [Fact]
    public void Exp_is_the_matrix_exponential()
    {
        var point = new Vector3d(1, 2, 3);
        var homogeneousPoint = Vector<double>.Build.Dense([point.X, point.Y, point.Z, 1]);
        foreach (var pose in Samples(Poses))
        {
            var linear = pose.Translation;
            var angular = pose.Rotation.Log();
            var expected = MatrixExponential(TwistMatrix(linear, angular)) * homogeneousPoint;

            var moved = Pose.Exp(linear, angular) * point;

            Near.Equal(new Vector3d(expected[0], expected[1], expected[2]), moved, tolerance: 1e-11);
        }
    }

    [Fact]
    public void A_rotation_survives_its_matrix()
    {
        foreach (var pose in Samples(Poses))
        {
            var roundTrip = Rotation.FromMatrix(pose.Rotation.ToMatrix());

            Near.Equal(pose, pose with { Rotation = roundTrip }, tolerance: 1e-12);
        }
    }

    /// <summary>In the other common convention, JPL's, this quaternion would turn x to -y.</summary>
    [Fact]
    public void Quaternions_are_Hamilton()
    {
        var quarterTurnAboutZ = new Rotation(w: 1, x: 0, y: 0, z: 1);

        Near.Equal(Vector3d.UnitY, quarterTurnAboutZ * Vector3d.UnitX, tolerance: 1e-15);
    }

    [Fact]
    public void A_mirror_and_a_zero_quaternion_are_no_rotations()
    {
        var swapOfXAndY = new Matrix3d(Vector3d.UnitY, Vector3d.UnitX, Vector3d.UnitZ);

        Assert.Throws<ArgumentException>(() => Rotation.FromMatrix(swapOfXAndY));
        Assert.Throws<ArgumentException>(() => new Rotation(w: 0, x: 0, y: 0, z: 0));
    }

    [Fact]
    public void Unproject_undoes_a_distorted_projection()
    {
        const double Depth = 2;
        var lens = new RadialTangential(K1: -0.28, K2: 0.07, P1: 0.002, P2: -0.001, K3: 0.01);
        var camera = MadeSequence.Stereo with { Distortion = lens };
        var pixelsOfImage = Gen.Select(Gen.Double[0, 63], Gen.Double[0, 47], (u, v) => new Pixel(u, v));

        foreach (var pixel in Samples(pixelsOfImage))
        {
            var point = Depth * camera.Unproject(pixel);

            Near.Equal(pixel, camera.Project(point), tolerance: 1e-9);
        }
    }

    /// <summary>Draws the same samples in each run. CsCheck's own seed would fix only the first of them.</summary>
    private static IEnumerable<T> Samples<T>(Gen<T> generator)
    {
        var random = new PCG(1, 2);
        for (var i = 0; i < SampleCount; i++)
        {
            yield return generator.Generate(random, null, out _);
        }
    }

    private static Matrix<double> TwistMatrix(Vector3d linear, Vector3d angular)
    {
        double[,] entries =
        {
            { 0, -angular.Z, angular.Y, linear.X },
            { angular.Z, 0, -angular.X, linear.Y },
            { -angular.Y, angular.X, 0, linear.Z },
            { 0, 0, 0, 0 },
        };
        return Matrix<double>.Build.DenseOfArray(entries);
    }

    private static Matrix<double> MatrixExponential(Matrix<double> matrix)
    {
        const int TermCount = 40;
        var sum = Matrix<double>.Build.DenseIdentity(matrix.RowCount);
        for (var power = 1; power < TermCount; power++)
        {
            sum += matrix.Power(power) / SpecialFunctions.Factorial(power);
        }

        return sum;
    }
}
