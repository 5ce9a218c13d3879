using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VslamEval.Studies;

namespace VslamEval.Tests.Studies;

/// <summary>The back end and the gain, against dense linear algebra and against the truth.</summary>
public class ActiveSlamTests
{
    private static readonly FloorPlan Small = FloorPlanXml.Load(Path.Combine(Repository.Bundled, "worlds/small.xml"));
    private static readonly FloorPlan Office = FloorPlanXml.Load(Path.Combine(Repository.Bundled, "worlds/office.xml"));

    [Fact]
    public void Each_factors_Jacobians_match_central_differences()
    {
        var (goal, point) = (new GoalPose(new(1, 2), [0.3, 1.8, 3.5, 5], []), new Vector3d(-2, 3.5, 0.7));
        var whitener = StepFactor.WhitenerOf(new(new(4, 1, 0.5), new(1, 3, -0.2), new(0.5, -0.2, 1)));
        Assert.Equal(1, (whitener.Transposed() * whitener * new Vector3d(4, 1, 0.5)).X, 1e-12);
        foreach (
            var factor in (Factor[])
                [
                    new LandmarkFactor(1, 3, 0.8, 0.1, 0.2),
                    new RelaxedFactor(new(2, 3, 0.8, 0.1, 0.2)),
                    new TurnFactor(new(1, 2, 1), 0.5),
                    new StepFactor(3, new(new(2, -1), 0.4), whitener),
                ]
        )
        {
            var columns = new Vector3d[GoalPose.Size];
            var byPoint = factor.Linearise(goal, point, columns).Transposed();
            var jacobian = Matrix<double>.Build.DenseOfColumnArrays(
                columns.Concat([byPoint.Row0, byPoint.Row1, byPoint.Row2]).Select(Flat)
            );
            Near.Jacobian(jacobian.ToOurs(), error =>
                Flat(factor.Residual(goal.Plus(error), point + new Vector3d(error[6], error[7], error[8])))
            );
        }
    }

    [Fact]
    public void The_marginal_covariance_and_the_entropy_match_the_dense_inverse()
    {
        // Enough goals for the band to be narrower than the matrix.
        var (graph, _) = Explore(Office, 1, 150);
        var (problem, ids) = (graph.Problem, graph.Landmarks.ToList());
        var poses = GoalPose.Size * problem.Cameras.Length;
        var information = Matrix<double>.Build.Dense(
            poses + 3 * problem.Points.Length,
            poses + 3 * problem.Points.Length
        );
        foreach (var sighting in problem.Sightings)
        {
            var (goal, byGoal) = (problem.Cameras[sighting.Camera], new Vector3d[GoalPose.Size]);
            var byPoint = goal.Factors[(int)sighting.U]
                .Linearise(goal, problem.Points[sighting.Point], byGoal)
                .Transposed();
            var columns = byGoal
                .Select((column, i) => (At: GoalPose.Size * sighting.Camera + i, Column: column))
                .Concat(
                    ((Vector3d[])[byPoint.Row0, byPoint.Row1, byPoint.Row2])
                        .Where(_ => sighting.Point > 0)
                        .Select((column, i) => (At: poses + 3 * sighting.Point + i, Column: column))
                )
                .ToList();
            columns.ForEach(left =>
                columns.ForEach(right => information[left.At, right.At] += left.Column.Dot(right.Column))
            );
        }

        information.SetDiagonal(information.Diagonal().Map(value => value == 0 ? 1 : value, Zeros.Include));
        int[] kept =
        [
            .. ids.SelectMany(id => (int[])[poses + 3 * graph.PointOf(id), poses + 3 * graph.PointOf(id) + 1]),
        ];
        var solved = information
            .Cholesky()
            .Solve(
                Matrix<double>.Build.Dense(information.RowCount, kept.Length, (row, column) =>
                    row == kept[column] ? 1 : 0
                )
            );
        var expected = Matrix<double>.Build.DenseOfRowVectors(kept.Select(solved.Row));
        Near.Equal(expected, graph.Covariance(ids), 1e-8);
        Assert.Equal(
            (kept.Length * Math.Log(Math.Tau * Math.E) + expected.Cholesky().DeterminantLn) / 2,
            graph.Entropy(),
            1e-5
        );
    }

    [Fact]
    public void The_maps_covariance_is_consistent_with_its_error()
    {
        var (sum, freedom) = (0.0, 0);
        for (var seed = 0; seed < 12; seed++)
        {
            var (graph, _) = Explore(Small, seed, 12);
            var tags = Small.Tags.Where(tag => graph.Has(tag.Id)).ToList();
            var error = Vector<double>.Build.DenseOfEnumerable(
                tags.Select(tag => graph[tag.Id] - tag.Position).SelectMany(offset => (double[])[offset.X, offset.Y])
            );
            (sum, freedom) = (
                sum + error * graph.Covariance(tags.Select(tag => tag.Id)).ToMathNet().Solve(error),
                freedom + error.Count
            );
        }

        Assert.InRange(sum, ChiSquared.InvCDF(freedom, 0.001), ChiSquared.InvCDF(freedom, 0.999));
    }

    [Theory]
    [InlineData(0.25, true)]
    [InlineData(0.02, false)]
    public void A_loop_closes_after_a_long_drift_or_the_graph_says_that_it_does_not_fit(
        double turnDeviation,
        bool isConsistent
    )
    {
        // Eight legs of 10 m round an octagon, each of which the odometry bends by 0.25 too much. Only its first corner has landmarks.
        var (graph, pose, corner) = (
            new FactorGraph(new(), default),
            default(Pose2),
            Enumerable.Range(0, 6).Select(i => Point2.Polar(1 + 0.3 * i, i)).ToList()
        );
        for (var goal = 0; goal <= 8; goal++)
        {
            var leg = new UncertainPose(
                new(new(0, 10), Math.Tau / 8 - 0.75 * Math.Tau + 0.25),
                UncertainPose.Diagonal(0.01, 0.01, turnDeviation * turnDeviation)
            );
            Reading[] seen = goal % 8 == 0 ? [.. corner.Select((at, id) => new Reading(id, at.Length, at.Angle))] : [];
            graph.Add(
                goal == 0 ? pose : pose * leg.Mean,
                leg,
                [new(0, seen, []), .. Enumerable.Repeat(new Look(Math.Tau / 4, [], []), 3)]
            );
            pose = graph.Goals[^1][3];
        }

        Assert.Equal(isConsistent, graph.IsConsistent);
        Assert.InRange(
            graph.Goals[4].Position.Length,
            isConsistent ? 0.99 * 10 / Math.Sin(Math.PI / 8) : 0,
            1.01 * 10 / Math.Sin(Math.PI / 8)
        );
        Assert.True(double.IsFinite(graph.Entropy()));
    }

    [Fact]
    public void Compounded_odometry_has_the_covariance_of_its_simulation()
    {
        var (sum, runs) = (0.0, 300);
        for (var seed = 0; seed < runs; seed++)
        {
            var (robot, leg) = (new SimulatedRobot(Small, new(seed)), new UncertainPose(Small.Start, default));
            for (var tick = 0; tick < 40; tick++)
            {
                leg = leg.After(robot.Move(0.03, 0.05), Small.Robot, 0.05, 0.03);
            }

            var error = (leg.Mean.Position - robot.Truth.Position).At(leg.Mean.Heading - robot.Truth.Heading);
            sum += error.Dot(leg.Covariance.Inverse() * error);
        }

        Assert.InRange(sum, ChiSquared.InvCDF(3 * runs, 0.001), ChiSquared.InvCDF(3 * runs, 0.999));
    }

    [Theory]
    [InlineData(0, 1e-9)]
    [InlineData(3, 0.02)]
    [InlineData(10, 0.02)]
    public void Theorem_1_matches_the_exact_log_determinant(int unknown, double tolerance)
    {
        const int Known = 12;
        var (random, robot, n) = (new Random(3), new Robot(), 2 * (Known + unknown));
        var sights = Enumerable
            .Range(0, Known + unknown)
            .Select(_ => Point2.Polar(1 + 8 * random.NextDouble(), Math.Tau * random.NextDouble()))
            .ToList();
        var root = 0.02 * random.Matrix(2 * Known, 2 * Known + 3);
        var prior = root * root.Transpose();
        prior =
            unknown == 0
                ? prior
                : prior.DiagonalStack(
                    Matrix<double>.Build.DenseDiagonal(2 * unknown, Math.Pow(FactorGraph.PriorDeviation, 2))
                );

        // The measurements' Jacobian by the landmarks and then the pose, by central differences.
        Vector<double> Measured(Vector<double> x) =>
            Vector<double>.Build.DenseOfEnumerable(
                sights.SelectMany(
                    (sight, i) =>
                        (
                            sight + new Point2(x[2 * i] - x[n], x[2 * i + 1] - x[n + 1]),
                            Look.Deviations(robot, sight.Length)
                        )
                            is var (moved, (range, bearing))
                            ? (double[])
                                [moved.Length / range, (Point2.Wrap(moved.Angle - sight.Angle) - x[n + 2]) / bearing]
                            : []
                )
            );
        var steps = 1e-5 * Matrix<double>.Build.DenseIdentity(n + 3);
        var jacobian = Matrix<double>.Build.DenseOfColumnVectors(
            steps.EnumerateColumns().Select(step => (Measured(step) - Measured(-step)) / 2e-5)
        );
        var after = (
            prior.Inverse().DiagonalStack(Matrix<double>.Build.Dense(3, 3))
            + jacobian.TransposeThisAndMultiply(jacobian)
        )
            .Inverse()
            .SubMatrix(0, n, 0, n);
        var exact = (prior.Cholesky().DeterminantLn - after.Cholesky().DeterminantLn) / 2;

        var gain = new InformationGain(robot);
        var theorem =
            gain.OfKnownLandmarks([.. sights.Take(Known).Index()], prior.ToOurs())
            + sights.Skip(Known).Sum(sight => gain.OfNewLandmark(sight.Length));
        Assert.InRange(theorem / exact, 1 - 1e-9, 1 + tolerance);
    }

    [Fact]
    public void Edges_join_landmarks_of_one_wall_and_the_frontier_lies_in_the_open()
    {
        var (_, planner) = Explore(Office, 2, 60);
        var tags = Office.Tags.ToDictionary(tag => tag.Id);
        Assert.InRange(planner.Map.Edges.Count, 40, 274);
        Assert.All(planner.Map.Edges, edge =>
            Assert.All(new Segment(tags[edge.From].Position, tags[edge.To].Position).Every(0.1), point =>
                Assert.InRange(Office.Faces.Clearance(point, 1), 0, 0.12)
            )
        );
        Assert.All(planner.Map.Obstacles.Segments, obstacle =>
            Assert.InRange(Office.Faces.Clearance(obstacle.At(0.5), 1), 0, 0.3)
        );
        var frontier = planner.Picture.Frontier.ToList();
        Assert.InRange(
            frontier.Count(point => !Office.Walls.Any(wall => wall.Contains(point))),
            Math.Max(20, 0.9 * frontier.Count),
            frontier.Count
        );
    }

    [Fact]
    public void The_robot_sees_nothing_through_a_wall_behind_it_or_out_of_range_and_a_wall_stops_it()
    {
        var robot = new SimulatedRobot(Office, new(1));
        var seen = robot.Landmarks().ConvertAll(reading => Office.Tags.Single(tag => tag.Id == reading.Id).Position);
        Assert.InRange(seen.Count, 6, 14);
        Assert.All(seen, at =>
            Assert.True(
                at.Y is > 5 and < 8.01
                    && (at - Office.Start.Position).Length <= 10
                    && Math.Abs(Office.Start.Local(at).Angle) <= double.DegreesToRadians(62)
            )
        );

        robot.Move(-Math.PI / 2, 0);
        Assert.Equal(1.4, robot.Scan(0.01, 10).Single(beam => beam.Bearing == 0).Range, 0.04);
        Enumerable.Range(0, 40).ToList().ForEach(_ => robot.Move(0, 0.05));
        Assert.Equal((1, 5.3), (robot.Collisions, Math.Round(robot.Truth.Position.Y, 6)));
    }

    private static double[] Flat(Vector3d v) => [v.X, v.Y, v.Z];

    private static (FactorGraph Graph, TfgPlanner Planner) Explore(FloorPlan plan, int seed, double budget)
    {
        var graph = new FactorGraph(plan.Robot, plan.Start);
        var planner = new TfgPlanner(graph, plan.Robot, new(Draws.Seed($"{seed}")));
        new Explorer(new SimulatedRobot(plan, new(Draws.Seed($"robot {seed}"))), plan.Start, graph, planner).Run(
            budget,
            CancellationToken.None
        );
        return (graph, planner);
    }
}
