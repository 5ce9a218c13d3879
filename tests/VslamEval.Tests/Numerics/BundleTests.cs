using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;

namespace VslamEval.Tests.Numerics;

/// <summary>
/// The bundle adjuster and its covariances. The oracles are the truth of a synthetic problem, and a
/// <see cref="DenseLinearisation"/> of it.
/// </summary>
public class BundleTests
{
    // These values of MaxDenseSize choose how the cameras' system is solved.
    private const int ByCholesky = 1800;
    private const int ByConjugateGradients = 0;

    [Theory]
    [InlineData("Squared", ByCholesky)]
    [InlineData("Huber", ByCholesky)]
    [InlineData("Cauchy", ByCholesky)]
    [InlineData("Squared", ByConjugateGradients)]
    public void A_step_matches_the_dense_damped_normal_equations(string kind, int maxDenseSize)
    {
        // The problem has a fixed camera, fixed points, and a camera that sees one point twice.
        var plain = SyntheticProblems.Create(seed: 2, cameras: 5, points: 30, noise: 1).Problem;
        var repeated = plain.Observations[40] with { U = plain.Observations[40].U + 2 };
        var problem = plain with
        {
            Observations = [.. plain.Observations, repeated],
            IsCameraFixed = camera => camera == 1,
            IsPointFixed = point => point % 7 == 0,
        };
        var loss = new Loss(Enum.Parse<LossKind>(kind), Scale: 5);
        var expected = problem.Plus(DenseLinearisation.Of(problem, loss).Step(damping: 1e-4));

        problem.Solve(
            new BundleOptions
            {
                MaxIterations = 1,
                Loss = loss,
                MaxDenseSize = maxDenseSize,
            }
        );

        // Conjugate gradients stop well short of the exact step.
        var tolerance = maxDenseSize == ByConjugateGradients ? 0.02 : 1e-6;
        AssertSameEstimate(expected, problem, poseTolerance: tolerance, pointTolerance: 4 * tolerance);
    }

    [Theory]
    [InlineData("full", ByCholesky)]
    [InlineData("full", ByConjugateGradients)]
    [InlineData("motion", ByCholesky)]
    [InlineData("structure", ByCholesky)]
    public void Exact_measurements_give_back_the_truth_in_each_mode(string mode, int maxDenseSize)
    {
        // Whatever a mode holds fixed is set to the truth.
        var (start, truth) = SyntheticProblems.Create(seed: 3, cameras: 8, points: 120, noise: 0);
        start.Cameras[0] = truth.Cameras[0];
        var problem = mode switch
        {
            "motion" => start.MotionOnly with { Points = [.. truth.Points] },
            "structure" => start.StructureOnly with { Cameras = [.. truth.Cameras] },
            _ => WithFirstCameraFixed(start),
        };

        var summary = problem.Solve(new BundleOptions { MaxDenseSize = maxDenseSize });

        Assert.Equal(Termination.Converged, summary.Termination);
        AssertSameEstimate(truth, problem, poseTolerance: 1e-8, pointTolerance: 1e-7);
    }

    [Theory]
    [InlineData("Squared", 0.01, 10)]
    [InlineData("Huber", 0, 0.005)]
    [InlineData("Cauchy", 0, 0.001)]
    public void A_robust_loss_shrugs_off_mismatches(string kind, double minAngle, double maxAngle)
    {
        static BundleObservation SpoilEveryTenth(BundleObservation observation, int index) =>
            index % 10 == 0 ? observation with { V = observation.V + 80 } : observation;

        var (start, truth) = SyntheticProblems.Create(seed: 4, cameras: 1, points: 200, noise: 0);
        var problem = start.MotionOnly with
        {
            Points = truth.Points,
            Observations = [.. start.Observations.Select(SpoilEveryTenth)],
        };

        problem.Solve(new BundleOptions { Loss = new Loss(Enum.Parse<LossKind>(kind)) });

        var error = truth.Cameras[0].CameraFromWorld * problem.Cameras[0].CameraFromWorld.Inverse();
        Assert.InRange(error.Rotation.Angle, minAngle, maxAngle);
    }

    [Theory]
    [InlineData(ByCholesky)]
    [InlineData(ByConjugateGradients)]
    public void The_result_is_the_same_to_the_bit_on_any_number_of_threads(int maxDenseSize)
    {
        var serial = SyntheticProblems.Create(seed: 5, cameras: 12, points: 1500, noise: 0.5).Problem;
        var parallel = serial.Copy();

        var serialSummary = serial.Solve(new BundleOptions { Threads = 1, MaxDenseSize = maxDenseSize });
        var parallelSummary = parallel.Solve(new BundleOptions { Threads = 5, MaxDenseSize = maxDenseSize });

        Assert.Equal(serialSummary, parallelSummary);
        Assert.Equal(serial.Points, parallel.Points);
    }

    [Fact]
    public void An_iteration_allocates_nothing_for_an_observation()
    {
        var problem = SyntheticProblems.Create(seed: 6, cameras: 6, points: 3000, noise: 0.5).Problem;

        // A background collection, which any other test can start, adds up to 8 KB to this thread's count. The solver's
        // own bytes are the same each time, so the least of several runs is the true number.
        var fewestBytes = long.MaxValue;
        for (var run = 0; run < 5; run++)
        {
            fewestBytes = Math.Min(fewestBytes, BytesAllocatedByThirdIteration(problem.Copy()));
        }

        Assert.InRange(fewestBytes, 1, problem.Observations.Count / 4);
    }

    [Fact]
    public void Marginal_covariances_match_the_dense_inverse()
    {
        const int Cameras = 4;
        const int Camera = 2;
        const int Point = 5;
        var problem = WithFirstCameraFixed(SyntheticProblems.Create(seed: 7, Cameras, points: 20, noise: 0.5).Problem);

        // The oracle inverts JᵀJ without the fixed camera's columns.
        var whole = DenseLinearisation.Of(problem, new Loss(LossKind.Squared)).Jacobian;
        var jacobian = whole.SubMatrix(0, whole.RowCount, PoseStep.Size, whole.ColumnCount - PoseStep.Size);
        var expected = jacobian.TransposeThisAndMultiply(jacobian).Inverse();
        const int CameraStart = PoseStep.Size * (Camera - 1);
        const int PointStart = PoseStep.Size * (Cameras - 1) + 3 * Point;

        var covariance = new BundleCovariance<PosedCamera>(problem, new BundleOptions());

        var expectedOfCamera = expected.SubMatrix(CameraStart, PoseStep.Size, CameraStart, PoseStep.Size);
        Near.Equal(expectedOfCamera, covariance.OfCamera(Camera)!.Value, 1e-9);
        Assert.Null(covariance.OfCamera(0));

        var ofPoint = covariance.OfPoint(Point)!.Value;
        foreach (var (row, column, value) in expected.SubMatrix(PointStart, 3, PointStart, 3).EnumerateIndexed())
        {
            Assert.Equal(value, ofPoint[row, column], 1e-7);
        }
    }

    [Fact]
    public void A_free_gauge_a_point_seen_once_and_a_point_behind_its_camera_end_in_named_outcomes()
    {
        const int Ordinary = 3;
        const int SeenOnce = 40;
        const int Behind = 41;
        const int Unseen = 42;
        var plain = SyntheticProblems.Create(seed: 8, cameras: 4, points: 40, noise: 0.5).Problem;
        var problem = plain with
        {
            Points = [.. plain.Points, new Vector3d(0, 0, 3), new Vector3d(0, 0, -3), new Vector3d(9, 9, 9)],
            Observations =
            [
                .. plain.Observations,
                new BundleObservation(Camera: 0, SeenOnce, U: 300, V: 200),
                new BundleObservation(Camera: 0, Behind, U: 300, V: 200),
                new BundleObservation(Camera: 1, Behind, U: 300, V: 200),
            ],
        };
        var options = new BundleOptions();

        var summary = problem.Solve(options);

        Assert.Equal(Termination.Converged, summary.Termination);
        Assert.Equal(2, summary.BehindCamera);
        Assert.Equal(1, summary.UnderdeterminedPoints);
        Assert.All(problem.Points, point => Assert.True(point.IsFinite));

        // Covariances exist only with a fixed camera, and only for points that the observations determine.
        Assert.True(new BundleCovariance<PosedCamera>(problem, options).HasFreeGauge);
        var covariance = new BundleCovariance<PosedCamera>(WithFirstCameraFixed(problem), options);
        Assert.NotNull(covariance.OfPoint(Ordinary));
        Assert.Null(covariance.OfPoint(SeenOnce));
        Assert.Null(covariance.OfPoint(Behind));
        Assert.Null(covariance.OfPoint(Unseen));

        var allFixed = problem.MotionOnly.StructureOnly;
        Assert.Equal(Termination.NothingToAdjust, allFixed.Solve(options).Termination);

        problem.Points[0] = new Vector3d(double.NaN, 0, 1);
        Assert.Equal(Termination.NotFinite, problem.Solve(options).Termination);
    }

    private static BundleProblem<PosedCamera> WithFirstCameraFixed(BundleProblem<PosedCamera> problem) =>
        problem with
        {
            IsCameraFixed = camera => camera == 0,
        };

    private static long BytesAllocatedByThirdIteration(BundleProblem<PosedCamera> problem)
    {
        var allocatedAfter = new long[4];
        bool RecordAndContinue(int iteration, double cost)
        {
            allocatedAfter[iteration] = GC.GetAllocatedBytesForCurrentThread();
            return true;
        }

        problem.Solve(
            new BundleOptions
            {
                Threads = 1,
                MaxIterations = 3,
                Tolerance = 0,
                Continue = RecordAndContinue,
            }
        );
        return allocatedAfter[3] - allocatedAfter[2];
    }

    private static void AssertSameEstimate(
        BundleProblem<PosedCamera> expected,
        BundleProblem<PosedCamera> actual,
        double poseTolerance,
        double pointTolerance
    )
    {
        foreach (var (expectedCamera, actualCamera) in expected.Cameras.Zip(actual.Cameras))
        {
            Near.Equal(expectedCamera.CameraFromWorld, actualCamera.CameraFromWorld, poseTolerance);
        }

        foreach (var (expectedPoint, actualPoint) in expected.Points.Zip(actual.Points))
        {
            Near.Equal(expectedPoint, actualPoint, pointTolerance);
        }
    }
}
