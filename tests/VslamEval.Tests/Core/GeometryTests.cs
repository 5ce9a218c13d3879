using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace VslamEval.Tests.Core;

public class GeometryTests
{
    private static readonly Gen<Vector3d> Vectors = Gen.Select(
        Gen.Double[-3, 3],
        Gen.Double[-3, 3],
        Gen.Double[-3, 3],
        (x, y, z) => new Vector3d(x, y, z)
    );

    // Tiny angles and half turns are where the formulas change or cancel.
    private static readonly Gen<Pose> Poses = Gen.Select(
        Vectors.Where(axis => axis.Length > 0.1),
        Gen.OneOf(
            Gen.OneOfConst(0, 1e-12, 1e-8, 1e-5, 0.999e-3, 1.001e-3, Math.PI - 1e-7, Math.PI),
            Gen.Double[0, Math.PI]
        ),
        Vectors,
        (axis, angle, translation) => new Pose(Rotation.Exp(angle * axis.Normalized()), translation)
    );

    [Fact]
    public void Poses_form_a_group_that_acts_on_points() => ForAll(Gen.Select(Poses, Poses, Poses, Vectors), sample =>
        {
            var (a, b, c, point) = sample;
            Near.Equal(a * b * c, a * (b * c), 1e-12);
            Near.Equal(Pose.Identity, a * a.Inverse(), 1e-12);
            Near.Equal(a * b * point, a * (b * point), 1e-12);
        });

    [Fact]
    public void Exp_undoes_Log() =>
        ForAll(Poses, pose => Near.Equal(pose, Pose.Exp(pose.Log().Translation, pose.Log().Rotation), 1e-11));

    [Fact]
    public void Exp_is_the_matrix_exponential() => ForAll(Poses, pose =>
        {
            var (v, w) = (pose.Translation, pose.Rotation.Log());
            var generator = Matrix<double>.Build.DenseOfArray(
                new[,]
                {
                    { 0, -w.Z, w.Y, v.X },
                    { w.Z, 0, -w.X, v.Y },
                    { -w.Y, w.X, 0, v.Z },
                    { 0, 0, 0, 0 },
                }
            );
            var series = Enumerable
                .Range(0, 40)
                .Select(k => generator.Power(k) / MathNet.Numerics.SpecialFunctions.Factorial(k))
                .Aggregate((a, b) => a + b);
            var moved = series * Vector<double>.Build.Dense([1, 2, 3, 1]);
            Near.Equal(new(moved[0], moved[1], moved[2]), Pose.Exp(v, w) * new Vector3d(1, 2, 3), 1e-11);
        });

    [Fact]
    public void A_rotation_survives_its_matrix() =>
        ForAll(Poses, pose =>
            Near.Equal(pose, pose with { Rotation = Rotation.FromMatrix(pose.Rotation.ToMatrix()) }, 1e-12)
        );

    [Fact]
    public void Quaternions_are_Hamilton() =>
        Near.Equal(Vector3d.UnitY, new Rotation(1, 0, 0, 1) * Vector3d.UnitX, 1e-15);

    [Fact]
    public void A_mirror_and_a_zero_quaternion_are_no_rotations()
    {
        Assert.Throws<ArgumentException>(() =>
            Rotation.FromMatrix(new(Vector3d.UnitY, Vector3d.UnitX, Vector3d.UnitZ))
        );
        Assert.Throws<ArgumentException>(() => new Rotation(0, 0, 0, 0));
    }

    [Fact]
    public void Unproject_undoes_a_distorted_projection()
    {
        var camera = MadeSequence.Stereo with { Distortion = new RadialTangential(-0.28, 0.07, 0.002, -0.001, 0.01) };
        ForAll(Gen.Select(Gen.Double[0, 63], Gen.Double[0, 47], (u, v) => new Pixel(u, v)), pixel =>
            Near.Equal(pixel, camera.Project(2 * camera.Unproject(pixel)), 1e-9)
        );
    }

    // CsCheck's own seed fixes the first sample alone.
    private static void ForAll<T>(Gen<T> generator, Action<T> check)
    {
        var random = new PCG(1, 2);
        for (var i = 0; i < 300; i++)
        {
            check(generator.Generate(random, null, out _));
        }
    }
}
