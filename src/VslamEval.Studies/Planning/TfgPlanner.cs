namespace VslamEval.Studies;

/// <summary>The planner of Mu et al.: among samples of the reachable space, the goal that lowers the map's entropy most for what the trip costs.</summary>
internal sealed class TfgPlanner(FactorGraph graph, Robot robot, Random random) : IPlanner
{
    // Only so many of the nearest samples are weighed for known landmarks, which bounds a choice's time. Beyond them, frontiers alone count.
    private const int Horizon = 600;

    // What a goal itself costs: the metres that the robot could drive while it looks round.
    private const double StopCost =
        Robot.Speed * (GoalPose.Looks * Look.Readings * Robot.Tick + 0.75 * Math.Tau / Robot.TurnRate);

    // In metres. Less is a sliver between two outlooks, and hides no door.
    private const double LeastFrontier = 0.15;

    // Before it gives up, it tries finer roadmaps, which find narrower doors.
    private static readonly (double Spacing, double Margin)[] Roadmaps =
    [
        (1, Route.Margin),
        (0.5, Route.Margin),
        (0.25, Route.Margin / 2),
    ];

    private readonly FreeSpace _free = new(graph, robot);
    private readonly List<HashSet<long>> _seen = [];
    private readonly InformationGain _gain = new(robot);

    public FeatureGraph Map { get; } = new(graph, robot);

    public long Variables => Map.BareVertices;

    public long Bytes => sizeof(double) * (Map.Numbers + _free.Numbers);

    public (IEnumerable<Segment> Obstacles, IEnumerable<Point2> Frontier) Picture =>
        (Map.Obstacles.Segments, _free.Frontier.Select(piece => piece.At));

    public void Observe(IReadOnlyList<Look> looks)
    {
        var outlook = new Outlook(Outlook.Panorama(looks, graph.Goals[^1]), robot);
        _seen.Add([.. looks.SelectMany(look => look.Landmarks).Select(reading => reading.Id)]);
        Map.Add(outlook, _seen[^1]);
        _free.Add(outlook, Map.Obstacles);
    }

    public Route? Plan() =>
        Roadmaps
            .Take(_free.Frontier.Count > 0 ? Roadmaps.Length : 1)
            .Select(kind => Plan(kind.Spacing, kind.Margin))
            .FirstOrDefault(route => route is not null);

    private Route? Plan(double spacing, double margin)
    {
        var roadmap = new Roadmap(Map.Obstacles, _free, robot, graph.Goals[^1].Position, spacing, margin, random);
        using var search = roadmap.Search().GetEnumerator();

        // The density of landmarks beyond the frontier is taken to be that on the walls so far.
        var newLandmark = _gain.OfNewLandmark(robot.Range / 2);
        var perMetre =
            newLandmark
            * Math.Max(
                0.1,
                graph.Landmarks.Count / Math.Max(1, Map.Obstacles.Segments.Sum(obstacle => obstacle.Length))
            );
        var weighed = new List<(Roadmap.Node Node, GoalSample Sample)>();

        // The stopping rule: a goal must face a frontier, or tell as much as one new landmark would.
        bool IsWorthIt((Roadmap.Node, GoalSample Sample) entry) =>
            entry.Sample.Exploration >= LeastFrontier * perMetre || entry.Sample.Gain >= newLandmark;
        for (var more = true; more && !weighed.Exists(IsWorthIt); )
        {
            var nodes = new List<Roadmap.Node>();
            while (nodes.Count < Horizon && (more = search.MoveNext()))
            {
                nodes.Add(search.Current);
            }

            var exploitation =
                weighed.Count == 0 && spacing == Roadmaps[0].Spacing
                    ? Exploitation(nodes.ConvertAll(node => node.At))
                    : new double[nodes.Count];
            weighed.AddRange(
                nodes.Select(
                    (node, i) =>
                        (
                            node,
                            new GoalSample(
                                node.At,
                                exploitation[i],
                                perMetre * FrontierFrom(node.At).Sum(seen => seen.Size)
                            )
                        )
                )
            );
        }

        if (
            weighed
                .Where(IsWorthIt)
                .OrderByDescending(entry => entry.Sample.Gain / (entry.Node.Cost + StopCost))
                .FirstOrDefault()
            is not
            ({ } goal, _)
        )
        {
            return null;
        }

        FrontierFrom(goal.At).ToList().ForEach(seen => seen.Piece.Strikes++);
        return new(roadmap.PathTo(goal), weighed.ConvertAll(entry => entry.Sample));
    }

    private double[] Exploitation(List<Point2> places)
    {
        var (numbers, landmarks) = (
            new OrderedDictionary<long, int>(),
            graph.Landmarks.Select(id => (Id: id, At: graph[id])).ToArray()
        );
        int Number(long id) => numbers.TryAdd(id, numbers.Count) ? numbers.Count - 1 : numbers[id];
        var sights = places.ConvertAll(place =>
        {
            // Next to an earlier goal, no more is expected than that one saw. A landmark that the map wrongly shows there would lure the robot back for ever.
            var near = Enumerable
                .Range(0, _seen.Count)
                .Where(goal => (graph.Goals[goal].Position - place).Length < 0.7)
                .ToList();
            return Array
                .FindAll(landmarks, landmark =>
                    (landmark.At - place).Length < robot.Range
                    && near.TrueForAll(goal => _seen[goal].Contains(landmark.Id))
                    && Map.Shows(landmark.Id, place)
                )
                .Select(landmark => (Number(landmark.Id), landmark.At - place))
                .ToList();
        });
        var covariance = graph.Covariance(numbers.Keys);
        return [.. sights.Select(seen => _gain.OfKnownLandmarks(seen, covariance))];
    }

    /// <summary>The frontier in sight of a place. A piece counts by how squarely it is faced, and by the share of the range that is left beyond it.</summary>
    private IEnumerable<(Frontier Piece, double Size)> FrontierFrom(Point2 place)
    {
        foreach (var piece in _free.Frontier)
        {
            var sight = piece.At - place;
            if (sight.Length < 0.9 * robot.Range && sight.Dot(piece.Outward) > 0 && Map.Obstacles.Sees(place, piece.At))
            {
                yield return (piece, sight.Dot(piece.Outward) * (1 / sight.Length - 1 / robot.Range));
            }
        }
    }
}
