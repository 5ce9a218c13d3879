using MathNet.Numerics.LinearAlgebra;
using VslamEval.Numerics;

namespace VslamEval.Tests.Bundles;

public class BundleTests
{
    private static readonly Camera Stereo = new()
    {
        Width = 640,
        Height = 480,
        Fx = 500,
        Fy = 480,
        Cx = 310,
        Cy = 245,
        Baseline = 0.12,
    };

    [Fact]
    public void The_Jacobians_match_central_differences()
    {
        var pose = new Random(1).Pose(0.3);
        CheckJacobians(new PosedCamera(Stereo, pose), new(0.4, -0.3, 4), new(0, 0, 300, 200, 280));
        CheckJacobians(new PosedCamera(Stereo, pose), new(0.4, -0.3, 4), new(0, 0, 300, 200));
        foreach (
            var lens in (Distortion?[])
                [null, new RadialTangential(-0.3, 0.1, 0.01, -0.02, 0.03), new Equidistant(0.1, -0.05, 0.02, 0.01)]
        )
        {
            InverseDepthChart[] charts =
            [
                new(Rotation.Exp(new(0.1, 0.2, -0.1)).ToMatrix(), new(0.3, -0.2, 0.1), 0.5, 2),
            ];
            CheckJacobians(
                new PosedCamera(Stereo with { Distortion = lens }, pose, charts),
                new(0.3, -0.2, 0.4),
                new(0, 0, 300, 200, 280)
            );
            CheckJacobians(
                new PosedCamera(Stereo with { Distortion = lens }, pose, charts),
                new(0.3, -0.2, -0.1),
                new(0, 0, 300, 200)
            );
        }

        CheckJacobians(new BalCamera(pose, 400, -0.2, 0.05), new(0.9, -0.7, -3), new(0, 0, 30, 20));
    }

    [Theory]
    [InlineData("Squared", 1800)]
    [InlineData("Huber", 1800)]
    [InlineData("Cauchy", 1800)]
    [InlineData("Squared", 0)]
    public void A_step_matches_the_dense_damped_normal_equations(string kind, int maxDenseSize)
    {
        var (problem, _) = Made(new(2), 5, 30, noise: 1);
        problem = problem with
        {
            Sightings = [.. problem.Sightings, problem.Sightings[40] with { U = problem.Sightings[40].U + 2 }],
            IsCameraFixed = i => i == 1,
            IsPointFixed = i => i % 7 == 0,
        };
        var (loss, start) = (new Loss(Enum.Parse<LossKind>(kind), 5), Copy(problem));
        var (j, r) = Dense(problem, loss);
        var h = j.TransposeThisAndMultiply(j);
        var step = (h + Matrix<double>.Build.DenseOfDiagonalVector(1e-4 * h.Diagonal().PointwiseMaximum(1e-6))).Solve(
            -j.TransposeThisAndMultiply(r)
        );
        var expected = Moved(start, [.. step]);
        problem.Solve(
            new()
            {
                MaxIterations = 1,
                Loss = loss,
                MaxDenseSize = maxDenseSize,
            }
        );
        var tolerance = maxDenseSize == 0 ? 0.02 : 1e-6;
        Assert.All(expected.Cameras.Zip(problem.Cameras), pair =>
            Near.Equal(pair.First.CameraFromWorld, pair.Second.CameraFromWorld, tolerance)
        );
        Assert.All(expected.Points.Zip(problem.Points), pair => Near.Equal(pair.First, pair.Second, 4 * tolerance));
    }

    [Theory]
    [InlineData("full", 1800)]
    [InlineData("full", 0)]
    [InlineData("motion", 1800)]
    [InlineData("structure", 1800)]
    public void Exact_measurements_give_back_the_truth_in_each_mode(string mode, int maxDenseSize)
    {
        var (problem, truth) = Made(new(3), 8, 120, noise: 0);
        problem.Cameras[0] = truth.Cameras[0];
        problem = mode switch
        {
            "motion" => (problem with { Points = [.. truth.Points] }).MotionOnly,
            "structure" => (problem with { Cameras = [.. truth.Cameras] }).StructureOnly,
            _ => problem with { IsCameraFixed = i => i == 0 },
        };
        Assert.Equal(Termination.Converged, problem.Solve(new() { MaxDenseSize = maxDenseSize }).Termination);
        Assert.All(truth.Cameras.Zip(problem.Cameras), pair =>
            Near.Equal(pair.First.CameraFromWorld, pair.Second.CameraFromWorld, 1e-8)
        );
        Assert.All(truth.Points.Zip(problem.Points), pair => Near.Equal(pair.First, pair.Second, 1e-7));
    }

    [Theory]
    [InlineData("Squared", 0.01, 10)]
    [InlineData("Huber", 0, 0.005)]
    [InlineData("Cauchy", 0, 0.001)]
    public void A_robust_loss_shrugs_off_mismatches(string kind, double least, double most)
    {
        var (problem, truth) = Made(new(4), 1, 200, noise: 0);
        problem = (
            problem with
            {
                Points = truth.Points,
                Sightings =
                [
                    .. problem.Sightings.Select((seen, i) => i % 10 == 0 ? seen with { V = seen.V + 80 } : seen),
                ],
            }
        ).MotionOnly;
        problem.Solve(new() { Loss = new(Enum.Parse<LossKind>(kind)) });
        Assert.InRange(
            (truth.Cameras[0].CameraFromWorld * problem.Cameras[0].CameraFromWorld.Inverse()).Rotation.Angle,
            least,
            most
        );
    }

    [Theory]
    [InlineData(1800)]
    [InlineData(0)]
    public void The_result_is_the_same_to_the_bit_on_any_number_of_threads(int maxDenseSize)
    {
        var (one, _) = Made(new(5), 12, 1500, noise: 0.5);
        var many = Copy(one);
        Assert.Equal(
            one.Solve(new() { Threads = 1, MaxDenseSize = maxDenseSize }),
            many.Solve(new() { Threads = 5, MaxDenseSize = maxDenseSize })
        );
        Assert.Equal(one.Points, many.Points);
    }

    [Fact]
    public void An_iteration_allocates_nothing_for_an_observation()
    {
        var (problem, _) = Made(new(6), 6, 3000, noise: 0.5);
        long BytesOfThirdIteration()
        {
            var allocated = new long[4];
            Copy(problem)
                .Solve(
                    new()
                    {
                        Threads = 1,
                        MaxIterations = 3,
                        Tolerance = 0,
                        Continue = (iteration, _) =>
                            (allocated[iteration] = GC.GetAllocatedBytesForCurrentThread()) > 0,
                    }
                );
            return allocated[3] - allocated[2];
        }

        // A background collection, which any other test can start, adds up to 8 KB to this thread's count. The solver's own bytes are the same each time.
        Assert.InRange(Enumerable.Range(0, 5).Min(_ => BytesOfThirdIteration()), 1, problem.Sightings.Count / 4);
    }

    [Fact]
    public void Marginal_covariances_match_the_dense_inverse()
    {
        var problem = Made(new(7), 4, 20, noise: 0.5).Problem with { IsCameraFixed = i => i == 0 };
        var j = Dense(problem, default).Jacobian.SubMatrix(0, 3 * problem.Sightings.Count, 6, 18 + 60);
        var inverse = j.TransposeThisAndMultiply(j).Inverse();
        var covariance = new BundleCovariance<PosedCamera>(problem, new());
        Near.Equal(inverse.SubMatrix(6, 6, 6, 6), covariance.OfCamera(2)!.Value, 1e-9);
        Assert.All(Enumerable.Range(0, 9), i =>
            Assert.Equal(inverse[18 + 15 + i / 3, 18 + 15 + i % 3], covariance.OfPoint(5)!.Value[i / 3, i % 3], 1e-7)
        );
        Assert.Null(covariance.OfCamera(0));
    }

    [Fact]
    public void A_free_gauge_a_point_seen_once_and_a_point_behind_its_camera_end_in_named_outcomes()
    {
        var (made, _) = Made(new(8), 4, 40, noise: 0.5);
        var problem = made with
        {
            Points = [.. made.Points, new(0, 0, 3), new(0, 0, -3), new(9, 9, 9)],
            Sightings = [.. made.Sightings, new(0, 40, 300, 200), new(0, 41, 300, 200), new(1, 41, 300, 200)],
        };
        var summary = problem.Solve(new());
        Assert.Equal(
            (Termination.Converged, 2, 1),
            (summary.Termination, summary.BehindCamera, summary.UnderdeterminedPoints)
        );
        Assert.All(problem.Points, point => Assert.True(point.IsFinite));
        Assert.True(new BundleCovariance<PosedCamera>(problem, new()).HasFreeGauge);
        var held = new BundleCovariance<PosedCamera>(problem with { IsCameraFixed = i => i == 0 }, new());
        Assert.Equal(
            [true, false, false, false],
            ((int[])[3, 40, 41, 42]).Select(point => held.OfPoint(point) is not null)
        );

        Assert.Equal(Termination.NothingToAdjust, problem.MotionOnly.StructureOnly.Solve(new()).Termination);
        problem.Points[0] = new(double.NaN, 0, 1);
        Assert.Equal(Termination.NotFinite, problem.Solve(new()).Termination);
    }

    private static void CheckJacobians<TCamera>(TCamera camera, Vector3d point, Sighting sighting)
        where TCamera : struct, IBundleCamera<TCamera>
    {
        var jacobian = new Numerics.Matrix(3, TCamera.Size + 3);
        var byPoint = camera.Linearise(point, sighting, jacobian.Data, jacobian.Stride);
        Enumerable.Range(0, 9).ToList().ForEach(i => jacobian[i / 3, TCamera.Size + i % 3] = byPoint[i / 3, i % 3]);
        Near.Jacobian(jacobian, error =>
            camera.Plus(error).TryResidual(point + new Vector3d(error[^3], error[^2], error[^1]), sighting, out var r)
                ? [r.X, r.Y, r.Z]
                : []
        );
    }

    /// <summary>Every camera sees every point, a third of them with one eye; the problem starts off the truth.</summary>
    private static (BundleProblem<PosedCamera> Problem, BundleProblem<PosedCamera> Truth) Made(
        Random random,
        int cameras,
        int points,
        double noise
    )
    {
        PosedCamera[] poses =
        [
            .. Enumerable
                .Range(0, cameras)
                .Select(_ => new PosedCamera(Stereo, new(Rotation.Exp(random.Vector(0.08)), random.Vector(0.3)))),
        ];
        Vector3d[] positions = [.. Enumerable.Range(0, points).Select(_ => 4 * Vector3d.UnitZ + random.Vector(0.5))];
        var truth = new BundleProblem<PosedCamera>(
            poses,
            positions,
            [
                .. Enumerable
                    .Range(0, cameras * points)
                    .Select(i =>
                    {
                        var seen = poses[i / points].CameraFromWorld * positions[i % points];
                        var (u, v) = Stereo.Project(seen);
                        return new Sighting(
                            i / points,
                            i % points,
                            u + random.Gaussian(noise),
                            v + random.Gaussian(noise),
                            (i + i / points) % 3 == 0 ? double.NaN : u - 60 / seen.Z + random.Gaussian(noise)
                        );
                    }),
            ]
        );
        return (
            Moved(truth, [.. Enumerable.Range(0, 6 * cameras + 3 * points).Select(_ => random.Gaussian(0.015))]),
            truth
        );
    }

    private static BundleProblem<PosedCamera> Copy(BundleProblem<PosedCamera> problem) =>
        problem with
        {
            Cameras = [.. problem.Cameras],
            Points = [.. problem.Points],
        };

    private static BundleProblem<PosedCamera> Moved(BundleProblem<PosedCamera> problem, double[] step) =>
        problem with
        {
            Cameras =
            [
                .. problem.Cameras.Select(
                    (camera, i) => problem.IsCameraFixed(i) ? camera : camera.Plus(step.AsSpan(6 * i))
                ),
            ],
            Points =
            [
                .. problem.Points.Select(
                    (point, i) =>
                        problem.IsPointFixed(i)
                            ? point
                            : point + VslamEval.Slam.Blocks.Vector(step.AsSpan(6 * problem.Cameras.Length + 3 * i))
                ),
            ],
        };

    /// <summary>By central differences, each residual weighed by the root of its loss's own numerical slope.</summary>
    private static (Matrix<double> Jacobian, Vector<double> Residuals) Dense(
        BundleProblem<PosedCamera> problem,
        Loss loss
    )
    {
        var size = 6 * problem.Cameras.Length + 3 * problem.Points.Length;
        Vector3d[] Residuals(int column, double step) =>
            Moved(problem, [.. Enumerable.Range(0, size).Select(i => i == column ? step : 0)]) is var moved
                ?
                [
                    .. moved.Sightings.Select(seen =>
                        moved.Cameras[seen.Camera].TryResidual(moved.Points[seen.Point], seen, out var r)
                            ? r
                            : throw new InvalidOperationException()
                    ),
                ]
                : [];
        var weights = Array.ConvertAll(Residuals(0, 0), r =>
            Math.Sqrt((loss.Of(r.Dot(r) + 1e-5) - loss.Of(r.Dot(r) - 1e-5)) / 2e-5)
        );
        Vector<double> Weighed(int column, double step) =>
            Vector<double>.Build.DenseOfEnumerable(
                Residuals(column, step).Zip(weights, (r, w) => w * r).SelectMany(r => (double[])[r.X, r.Y, r.Z])
            );
        return (
            Matrix<double>.Build.DenseOfColumnVectors(
                Enumerable.Range(0, size).Select(column => (Weighed(column, 1e-6) - Weighed(column, -1e-6)) / 2e-6)
            ),
            Weighed(0, 0)
        );
    }
}
