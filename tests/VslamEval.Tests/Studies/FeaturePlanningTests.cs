using MathNet.Numerics.LinearAlgebra;
using VslamEval.Studies.FeaturePlanning;
using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Tests.Studies;

/// <summary>The information gain against dense linear algebra, and the feature graph against the true walls.</summary>
public class FeaturePlanningTests
{
    private const int PoseSize = 3;

    private static readonly RobotModel Robot = new();

    [Theory]
    [InlineData(0, 1e-9)]
    [InlineData(3, 0.02)]
    [InlineData(10, 0.02)]
    public void Theorem_1_matches_the_exact_log_determinant(int unknown, double tolerance)
    {
        const int Known = 12;
        var random = new Random(3);
        var offsets = new List<Point2>();
        for (var i = 0; i < Known + unknown; i++)
        {
            var range = 1 + 8 * random.NextDouble();
            var bearing = Math.Tau * random.NextDouble();
            offsets.Add(Point2.Polar(range, bearing));
        }

        // The known landmarks are correlated, and the unknown ones have the wide prior.
        var root = 0.02 * random.Matrix(2 * Known, 2 * Known + 3);
        var prior = root * root.Transpose();
        if (unknown > 0)
        {
            var priorVariance = Math.Pow(FactorGraph.PriorStandardDeviation, 2);
            prior = prior.DiagonalStack(Matrix<double>.Build.DenseDiagonal(2 * unknown, priorVariance));
        }

        var gain = new InformationGain(Robot);
        var known = offsets.Take(Known).Select((offset, index) => new VisibleLandmark(index, offset)).ToList();
        var exploitation = gain.OfKnownLandmarks(known, prior.ToOurs());
        var exploration = offsets.Skip(Known).Sum(offset => gain.OfNewLandmark(offset.Length));

        // The theorem is exact without unknown landmarks, and otherwise overstates the gain a little.
        Assert.InRange((exploitation + exploration) / ExactGain(offsets, prior), 1 - 1e-9, 1 + tolerance);
    }

    [Fact]
    public void Edges_join_landmarks_of_one_wall_and_the_frontier_lies_in_the_open()
    {
        var office = ExploredMap.Office;
        double DistanceFromWalls(Point2 point) => office.Faces.Clearance(point, limit: 1);

        var planner = ExploredMap.Of(office, seed: 2, budget: 60).Planner;

        // The line between the true positions of an edge's landmarks runs along a true wall.
        var truePositions = office.Tags.ToDictionary(tag => tag.Id, tag => tag.Position);
        Assert.InRange(planner.Map.Edges.Count, 40, 274);
        foreach (var edge in planner.Map.Edges)
        {
            var trueLine = new Segment(truePositions[edge.From], truePositions[edge.To]);
            Assert.All(trueLine.SampleEvery(0.1), point => Assert.InRange(DistanceFromWalls(point), 0, 0.12));
        }

        var obstacleMiddles = planner.Map.Obstacles.Segments.Select(obstacle => obstacle.At(0.5));
        Assert.All(obstacleMiddles, middle => Assert.InRange(DistanceFromWalls(middle), 0, 0.3));

        var frontier = planner.FrontierPoints.ToList();
        var inTheOpen = frontier.Count(point => !office.Walls.Any(wall => wall.Contains(point)));
        Assert.InRange(inTheOpen, Math.Max(20, 0.9 * frontier.Count), frontier.Count);
    }

    /// <summary>
    /// The oracle: the entropy of the prior minus that of the posterior, which comes from inverting the joint
    /// information of the landmarks and of a pose without a prior.
    /// </summary>
    private static double ExactGain(List<Point2> offsets, Matrix<double> prior)
    {
        var landmarkSize = prior.RowCount;
        var jacobian = JacobianByCentralDifferences(offsets);
        var priorInformation = prior.Inverse().DiagonalStack(Matrix<double>.Build.Dense(PoseSize, PoseSize));
        var information = priorInformation + jacobian.TransposeThisAndMultiply(jacobian);
        var posterior = information.Inverse().SubMatrix(0, landmarkSize, 0, landmarkSize);
        return (prior.Cholesky().DeterminantLn - posterior.Cholesky().DeterminantLn) / 2;
    }

    /// <summary>The Jacobian of the whitened measurements, by the landmarks and then by the pose.</summary>
    private static Matrix<double> JacobianByCentralDifferences(List<Point2> offsets)
    {
        const double StepSize = 1e-5;
        var steps = StepSize * Matrix<double>.Build.DenseIdentity(2 * offsets.Count + PoseSize);
        var columns = steps
            .EnumerateColumns()
            .Select(step => (Measure(offsets, step) - Measure(offsets, -step)) / (2 * StepSize));
        return Matrix<double>.Build.DenseOfColumnVectors(columns);
    }

    /// <summary>
    /// Each landmark's whitened range and change of bearing, after a step of the landmarks and the pose.
    /// </summary>
    private static Vector<double> Measure(List<Point2> offsets, Vector<double> step)
    {
        var pose = 2 * offsets.Count;
        var robotShift = new Point2(step[pose], step[pose + 1]);
        var robotTurn = step[pose + 2];

        var measurements = new List<double>();
        for (var i = 0; i < offsets.Count; i++)
        {
            var landmarkShift = new Point2(step[2 * i], step[2 * i + 1]);
            var moved = offsets[i] + (landmarkShift - robotShift);
            var bearingChange = Point2.WrapAngle(moved.Angle - offsets[i].Angle) - robotTurn;

            var noise = Look.NoiseAt(offsets[i].Length, Robot);
            measurements.Add(moved.Length / noise.Range);
            measurements.Add(bearingChange / noise.Bearing);
        }

        return Vector<double>.Build.DenseOfEnumerable(measurements);
    }
}
