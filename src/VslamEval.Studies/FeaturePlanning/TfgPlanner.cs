using VslamEval.Studies.Factors;
using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Planning;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.FeaturePlanning;

/// <summary>
/// The planner of Mu et al., on a topological feature graph (TFG): among samples of the reachable space, it picks the
/// goal that lowers the map's entropy most for what the trip costs.
/// </summary>
/// <remarks>
/// <para>
/// The paper's next goal is the sample with the greatest reduction dH of the entropy (equation 10), which is the sum of
/// two gains (equation 11). Exploitation is the gain on the known landmarks in view. Exploration is nₓ times the gain
/// on one new landmark, where nₓ is the size of the frontier in view times a density of landmarks. The paper sets that
/// density beforehand, and we take that of the walls mapped so far. <see cref="InformationGain"/> derives both gains.
/// </para>
/// <para>
/// The paper takes the greatest gain however far away it is. We maximise dH / (cost of the path + cost of a stop),
/// which is the gain for the time spent. The exploration is complete when no sample faces a frontier, or gains as much
/// as one new landmark would.
/// </para>
/// </remarks>
internal sealed class TfgPlanner(FactorGraph graph, RobotModel robot, Random random) : IPlanner
{
    // Samples are weighed in batches of this size, nearest first, until one is worth a trip. Only the first batch is
    // weighed for known landmarks, which bounds the time of a choice. Beyond it, frontiers alone count.
    private const int BatchSize = 600;

    // At a goal the robot takes the readings of four looks, and turns by three quarters. That costs as much as the
    // metres that it could drive in the same time.
    private const double ReadingSeconds = GoalPose.Looks * Look.Readings * RobotModel.TickSeconds;
    private const double TurningSeconds = 0.75 * Math.Tau / RobotModel.TurnRate;
    private const double StopCost = RobotModel.Speed * (ReadingSeconds + TurningSeconds);

    // A frontier of fewer metres than this is a sliver between two visibility polygons, and hides no door.
    private const double MinFrontierSize = 0.15;

    // A piece of frontier counts only within this fraction of the sensor's range.
    private const double FrontierRangeFraction = 0.9;

    // The estimate of the landmarks per metre of wall has a floor, and divides by at least this many metres.
    private const double MinLandmarkDensity = 0.1;
    private const double MinWallLength = 1;

    // A sample within this many metres of an earlier goal is expected to see no more than that goal did. A landmark
    // that the map wrongly shows there would otherwise lure the robot back for ever.
    private const double RevisitDistance = 0.7;

    private static readonly RoadmapResolution UsualResolution = new(Spacing: 1, PathCost.SafetyMargin);

    // Before the planner gives a frontier up, it tries finer roadmaps, which find narrower doors.
    private static readonly RoadmapResolution[] FinerResolutions =
    [
        new RoadmapResolution(Spacing: 0.5, PathCost.SafetyMargin),
        new RoadmapResolution(Spacing: 0.25, PathCost.SafetyMargin / 2),
    ];

    private readonly FreeSpace _freeSpace = new(graph, robot);
    private readonly InformationGain _gain = new(robot);
    private readonly List<HashSet<long>> _landmarksSeenAtGoal = [];

    public FeatureGraph Map { get; } = new(graph, robot);

    public long VariableCount => Map.BareVertexCount;

    public long StoredBytes => sizeof(double) * (Map.StoredNumbers + _freeSpace.StoredNumbers);

    public IEnumerable<Segment> Obstacles => Map.Obstacles.Segments;

    public IEnumerable<Point2> FrontierPoints => _freeSpace.Frontier.Select(piece => piece.Position);

    public void Observe(IReadOnlyList<Look> looks)
    {
        var polygon = new VisibilityPolygon(Panorama.Of(looks, graph.Goals[^1]), robot);
        var landmarks = Look.LandmarksIn(looks);
        _landmarksSeenAtGoal.Add(landmarks);
        Map.Add(polygon, landmarks);
        _freeSpace.Add(polygon, Map.Obstacles);
    }

    public Route? Plan()
    {
        var route = PlanOnRoadmap(UsualResolution);
        if (route is not null || _freeSpace.Frontier.Count == 0)
        {
            return route;
        }

        foreach (var resolution in FinerResolutions)
        {
            if (PlanOnRoadmap(resolution) is { } finerRoute)
            {
                return finerRoute;
            }
        }

        return null;
    }

    private Route? PlanOnRoadmap(RoadmapResolution resolution)
    {
        var roadmap = new Roadmap(Map.Obstacles, _freeSpace, robot, graph.Goals[^1].Position, resolution, random);
        var expected = EstimateExplorationGains();

        var candidates = new List<Candidate>();
        foreach (var batch in roadmap.Search().Chunk(BatchSize))
        {
            var includesExploitation = candidates.Count == 0 && resolution == UsualResolution;
            candidates.AddRange(Weigh(batch, expected, includesExploitation));

            var best = candidates
                .Where(candidate => IsWorthATrip(candidate.Sample, expected))
                .MaxBy(candidate => candidate.Sample.Gain / (candidate.Node.Cost + StopCost));
            if (best is not null)
            {
                CountAttemptOnFrontier(best.Node.Position);
                return new Route(roadmap.PathTo(best.Node), candidates.ConvertAll(candidate => candidate.Sample));
            }
        }

        return null;
    }

    /// <summary>
    /// Expects new landmarks at half the sensor's range, and as densely as on the walls mapped so far.
    /// </summary>
    private ExplorationGains EstimateExplorationGains()
    {
        var perLandmark = _gain.OfNewLandmark(robot.Range / 2);
        var wallLength = Math.Max(MinWallLength, Map.Obstacles.Segments.Sum(obstacle => obstacle.Length));
        var landmarksPerMetre = Math.Max(MinLandmarkDensity, graph.Landmarks.Count / wallLength);
        return new ExplorationGains(perLandmark, perLandmark * landmarksPerMetre);
    }

    private static bool IsWorthATrip(GoalSample sample, ExplorationGains expected)
    {
        var facesFrontier = sample.Exploration >= MinFrontierSize * expected.PerMetreOfFrontier;
        return facesFrontier || sample.Gain >= expected.PerLandmark;
    }

    private List<Candidate> Weigh(RoadmapNode[] nodes, ExplorationGains expected, bool includesExploitation)
    {
        var exploitation = includesExploitation ? ExploitationGains(nodes) : new double[nodes.Length];
        var candidates = new List<Candidate>(nodes.Length);
        for (var i = 0; i < nodes.Length; i++)
        {
            var position = nodes[i].Position;
            var exploration = expected.PerMetreOfFrontier * FrontierSizeFrom(position);
            candidates.Add(new Candidate(nodes[i], new GoalSample(position, exploitation[i], exploration)));
        }

        return candidates;
    }

    /// <summary>
    /// Each node's gain on the known landmarks. One covariance, of all that any of them sees, serves them all.
    /// </summary>
    private double[] ExploitationGains(RoadmapNode[] nodes)
    {
        var mapped = graph.Landmarks.Select(id => new MappedLandmark(id, graph.PositionOf(id))).ToArray();
        var indexInCovariance = new OrderedDictionary<long, int>();
        var visibleFromNode = new List<List<VisibleLandmark>>();
        foreach (var node in nodes)
        {
            var visible = new List<VisibleLandmark>();
            foreach (var landmark in LandmarksExpectedAt(node.Position, mapped))
            {
                indexInCovariance.TryAdd(landmark.Id, indexInCovariance.Count);
                visible.Add(new VisibleLandmark(indexInCovariance[landmark.Id], landmark.Position - node.Position));
            }

            visibleFromNode.Add(visible);
        }

        var covariance = graph.Covariance(indexInCovariance.Keys);
        return [.. visibleFromNode.Select(visible => _gain.OfKnownLandmarks(visible, covariance))];
    }

    private MappedLandmark[] LandmarksExpectedAt(Point2 viewpoint, MappedLandmark[] mapped)
    {
        var nearbyGoals = Enumerable
            .Range(0, _landmarksSeenAtGoal.Count)
            .Where(goal => (graph.Goals[goal].Position - viewpoint).Length < RevisitDistance)
            .ToList();

        bool WasSeenByNearbyGoals(long id) => nearbyGoals.TrueForAll(goal => _landmarksSeenAtGoal[goal].Contains(id));

        bool IsExpected(MappedLandmark landmark) =>
            (landmark.Position - viewpoint).Length < robot.Range
            && WasSeenByNearbyGoals(landmark.Id)
            && Map.IsVisible(landmark.Id, viewpoint);

        return Array.FindAll(mapped, IsExpected);
    }

    /// <summary>
    /// The metres of frontier in view. A piece of length l at the distance d counts with l cos α (1 - d / range): by
    /// how squarely it is faced, and by the fraction of the sensor's range that is left beyond it.
    /// </summary>
    private double FrontierSizeFrom(Point2 viewpoint)
    {
        var size = 0.0;
        foreach (var piece in _freeSpace.Frontier)
        {
            if (IsInView(piece, viewpoint))
            {
                // The dot product is d l cos α.
                var offset = piece.Position - viewpoint;
                size += offset.Dot(piece.Outward) * (1 / offset.Length - 1 / robot.Range);
            }
        }

        return size;
    }

    /// <summary>Notes on each piece of frontier in view of the next goal that this goal should see past it.</summary>
    private void CountAttemptOnFrontier(Point2 goal)
    {
        foreach (var piece in _freeSpace.Frontier)
        {
            if (IsInView(piece, goal))
            {
                piece.Attempts++;
            }
        }
    }

    /// <summary>Whether a piece is near enough, is seen from its known side, and is hidden by no obstacle.</summary>
    private bool IsInView(FrontierPiece piece, Point2 viewpoint)
    {
        var offset = piece.Position - viewpoint;
        return offset.Length < FrontierRangeFraction * robot.Range
            && offset.Dot(piece.Outward) > 0
            && Map.Obstacles.IsClear(viewpoint, piece.Position);
    }

    /// <summary>A node of the roadmap, with its gains as a goal.</summary>
    private sealed record Candidate(RoadmapNode Node, GoalSample Sample);

    /// <summary>The nats that are expected from one new landmark, and from what one metre of frontier hides.</summary>
    private readonly record struct ExplorationGains(double PerLandmark, double PerMetreOfFrontier);

    private readonly record struct MappedLandmark(long Id, Point2 Position);
}
