using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VslamEval.Numerics.Bundles;
using VslamEval.Studies.Factors;
using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Tests.Studies;

/// <summary>The back end of exploration, against dense linear algebra and against the truth.</summary>
public class FactorGraphTests
{
    private const int PointSize = 3;

    [Fact]
    public void Each_factors_Jacobians_match_central_differences()
    {
        var covariance = new Matrix3d(new Vector3d(4, 1, 0.5), new Vector3d(1, 3, -0.2), new Vector3d(0.5, -0.2, 1));
        var whitener = StepFactor.WhitenerOf(covariance);

        // WᵀW is the inverse of the covariance, so it takes the first column to the first unit vector.
        Assert.Equal(1, (whitener.Transposed() * whitener * covariance.Row0).X, 1e-12);

        var goal = new GoalPose(new Point2(1, 2), Headings: [0.3, 1.8, 3.5, 5], Factors: []);
        var point = new Vector3d(-2, 3.5, 0.7);
        var noise = new ReadingNoise(Range: 0.1, Bearing: 0.2);
        Factor[] factors =
        [
            new LandmarkFactor(Look: 1, Range: 3, Bearing: 0.8, noise),
            new RelaxedLandmarkFactor(new LandmarkFactor(Look: 2, Range: 3, Bearing: 0.8, noise)),
            new TurnFactor(new Vector3d(1, 2, 1), StandardDeviation: 0.5),
            new StepFactor(Look: 3, new Pose2(new Point2(2, -1), 0.4), whitener),
        ];
        foreach (var factor in factors)
        {
            var columns = JacobianColumns(factor, goal, point);
            var jacobian = Matrix<double>.Build.DenseOfColumnArrays(columns.Select(ToArray));

            Near.Jacobian(jacobian.ToOurs(), step =>
            {
                // The step has the goal's six parameters, and then the point's three.
                var movedPoint = point + new Vector3d(step[6], step[7], step[8]);
                return ToArray(factor.Residual(goal.Plus(step), movedPoint));
            });
        }
    }

    [Fact]
    public void The_marginal_covariance_and_the_entropy_match_the_dense_inverse()
    {
        // This gives enough goals for the solver's band to be narrower than its matrix.
        var graph = ExploredMap.Of(ExploredMap.Office, seed: 1, budget: 150).Graph;
        var problem = graph.Problem;
        var landmarks = graph.Landmarks.ToList();

        // The oracle is MathNet's inverse of the whole information matrix, at the landmarks' x and y.
        var landmarkRows = landmarks
            .Select(id => FirstParameterOfPoint(problem, graph.PointOf(id)))
            .SelectMany(xRow => new[] { xRow, xRow + 1 })
            .ToArray();
        var expectedCovariance = PartOfInverse(DenseInformation(problem), landmarkRows);
        var logDeterminant = expectedCovariance.Cholesky().DeterminantLn;
        var expectedEntropy = (landmarkRows.Length * Math.Log(Math.Tau * Math.E) + logDeterminant) / 2;

        Near.Equal(expectedCovariance, graph.Covariance(landmarks), 1e-8);
        Assert.Equal(expectedEntropy, graph.Entropy(), 1e-5);
    }

    [Fact]
    public void The_maps_covariance_is_consistent_with_its_error()
    {
        var plan = ExploredMap.SmallWorld;
        var chiSquare = 0.0;
        var degreesOfFreedom = 0;
        for (var seed = 0; seed < 12; seed++)
        {
            var graph = ExploredMap.Of(plan, seed, budget: 12).Graph;
            var mapped = plan.Tags.Where(tag => graph.HasLandmark(tag.Id)).ToList();
            var offsets = mapped.Select(tag => graph.PositionOf(tag.Id) - tag.Position);
            var error = Vector<double>.Build.DenseOfEnumerable(
                offsets.SelectMany(offset => new[] { offset.X, offset.Y })
            );
            var covariance = graph.Covariance(mapped.Select(tag => tag.Id)).ToMathNet();

            chiSquare += error * covariance.Solve(error);
            degreesOfFreedom += error.Count;
        }

        AssertIsChiSquare(chiSquare, degreesOfFreedom);
    }

    [Theory]
    [InlineData(0.25, true)]
    [InlineData(0.02, false)]
    public void A_loop_closes_after_a_long_drift_or_the_graph_says_that_it_does_not_fit(
        double headingStandardDeviation,
        bool isConsistent
    )
    {
        // The robot drives the eight sides of an octagon, and the odometry bends each by 0.25 too much. A drive starts
        // from the last look, after three quarters of a turn, so the next goal lies to the left.
        const double SideLength = 10;
        const double Drift = 0.25;
        var odometry = new UncertainPose(
            new Pose2(new Point2(0, SideLength), Math.Tau / 8 - 0.75 * Math.Tau + Drift),
            UncertainPose.Diagonal(0.01, 0.01, headingStandardDeviation * headingStandardDeviation)
        );

        // Only the first corner has landmarks, which the last goal sees again.
        var landmarks = Enumerable.Range(0, 6).Select(i => Point2.Polar(1 + 0.3 * i, i));
        var atFirstCorner = landmarks.Select((at, id) => new LandmarkReading(id, at.Length, at.Angle)).ToList();
        var emptyLook = new Look(Turn: Math.Tau / 4, Landmarks: [], Scan: []);

        var graph = new FactorGraph(new RobotModel(), start: default);
        for (var goal = 0; goal <= 8; goal++)
        {
            var guess = goal == 0 ? default : graph.Goals[^1].LastLook * odometry.Mean;
            var firstLook = new Look(Turn: 0, goal % 8 == 0 ? atFirstCorner : [], Scan: []);
            graph.AddGoal(guess, odometry, [firstLook, emptyLook, emptyLook, emptyLook]);
        }

        // The oracle is the octagon's diameter, at which the opposite corner lies.
        var diameter = SideLength / Math.Sin(Math.PI / 8);
        Assert.Equal(isConsistent, graph.IsConsistent);
        Assert.InRange(graph.Goals[4].Position.Length, isConsistent ? 0.99 * diameter : 0, 1.01 * diameter);
        Assert.True(double.IsFinite(graph.Entropy()));
    }

    [Fact]
    public void Compounded_odometry_has_the_covariance_of_its_simulation()
    {
        const int Runs = 300;
        var plan = ExploredMap.SmallWorld;
        var motion = new Motion(Turn: 0.03, Forward: 0.05);

        var chiSquare = 0.0;
        for (var seed = 0; seed < Runs; seed++)
        {
            var robot = new SimulatedRobot(plan, new Random(seed));
            var estimate = new UncertainPose(plan.Start, Covariance: default);
            for (var tick = 0; tick < 40; tick++)
            {
                estimate = estimate.Predict(robot.Move(motion), motion, plan.Robot);
            }

            var positionError = estimate.Mean.Position - robot.TruePose.Position;
            var error = positionError.WithZ(estimate.Mean.Heading - robot.TruePose.Heading);
            chiSquare += error.Dot(estimate.Covariance.Inverse() * error);
        }

        AssertIsChiSquare(chiSquare, degreesOfFreedom: 3 * Runs);
    }

    /// <summary>
    /// Where the covariances are right, a sum of squared Mahalanobis distances has this distribution.
    /// </summary>
    private static void AssertIsChiSquare(double sum, int degreesOfFreedom)
    {
        var low = ChiSquared.InvCDF(degreesOfFreedom, 0.001);
        var high = ChiSquared.InvCDF(degreesOfFreedom, 0.999);
        Assert.InRange(sum, low, high);
    }

    private static double[] ToArray(Vector3d vector) => [vector.X, vector.Y, vector.Z];

    /// <summary>The columns of a factor's Jacobian, by the goal's parameters and then by the point's.</summary>
    private static Vector3d[] JacobianColumns(Factor factor, GoalPose goal, Vector3d point)
    {
        var byGoal = new Vector3d[GoalPose.ParameterCount];
        var byPoint = factor.Linearise(goal, point, byGoal).Transposed();
        return [.. byGoal, byPoint.Row0, byPoint.Row1, byPoint.Row2];
    }

    /// <summary>The dense matrices have the parameters of all poses, and then those of all points.</summary>
    private static int FirstParameterOfPoint(BundleProblem<GoalPose> problem, int point) =>
        GoalPose.ParameterCount * problem.Cameras.Length + PointSize * point;

    /// <summary>JᵀJ over all factors.</summary>
    private static Matrix<double> DenseInformation(BundleProblem<GoalPose> problem)
    {
        var size = FirstParameterOfPoint(problem, problem.Points.Length);
        var information = Matrix<double>.Build.Dense(size, size);
        foreach (var observation in problem.Observations)
        {
            var goal = problem.Cameras[observation.Camera];
            var columns = JacobianColumns(goal.FactorOf(observation), goal, problem.Points[observation.Point]);

            // Point 0 is the fixed start, and so has no parameters.
            var parameters = Enumerable
                .Range(GoalPose.ParameterCount * observation.Camera, GoalPose.ParameterCount)
                .ToList();
            if (observation.Point > 0)
            {
                parameters.AddRange(Enumerable.Range(FirstParameterOfPoint(problem, observation.Point), PointSize));
            }

            for (var i = 0; i < parameters.Count; i++)
            {
                for (var j = 0; j < parameters.Count; j++)
                {
                    information[parameters[i], parameters[j]] += columns[i].Dot(columns[j]);
                }
            }
        }

        // The start and each landmark's unused third number have no information. A 1 keeps the matrix invertible.
        information.SetDiagonal(information.Diagonal().Map(value => value == 0 ? 1 : value, Zeros.Include));
        return information;
    }

    /// <summary>The given rows and columns of the inverse of a positive definite matrix.</summary>
    private static Matrix<double> PartOfInverse(Matrix<double> matrix, int[] indices)
    {
        var unitColumns = Matrix<double>.Build.Dense(matrix.RowCount, indices.Length);
        for (var column = 0; column < indices.Length; column++)
        {
            unitColumns[indices[column], column] = 1;
        }

        var columnsOfInverse = matrix.Cholesky().Solve(unitColumns);
        return Matrix<double>.Build.DenseOfRowVectors(indices.Select(columnsOfInverse.Row));
    }
}
