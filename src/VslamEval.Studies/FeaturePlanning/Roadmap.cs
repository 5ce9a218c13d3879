using VslamEval.Studies.Plane;
using VslamEval.Studies.Planning;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.FeaturePlanning;

/// <summary>How fine a <see cref="Roadmap"/> is.</summary>
/// <param name="Spacing">The side in metres of the squares that get one sample each.</param>
/// <param name="MinClearance">The metres that samples and links leave between the robot's rim and any obstacle.</param>
internal readonly record struct RoadmapResolution(double Spacing, double MinClearance);

/// <summary>A sample of a <see cref="Roadmap"/>, with the cheapest path to it that has been found.</summary>
internal sealed class RoadmapNode(Point2 position)
{
    public Point2 Position => position;

    /// <summary>The cost of the path from the robot.</summary>
    public double Cost { get; set; } = double.PositiveInfinity;

    /// <summary>The node before this one on that path. The robot's own node has none.</summary>
    public RoadmapNode? Previous { get; set; }
}

/// <summary>The probabilistic roadmap of Mu et al., section III-E, from the robot's present position.</summary>
/// <remarks>
/// The floor is divided into squares, and each gets one random sample where it has room for the robot. A sample is
/// linked to those of the 5 x 5 squares about it. A link's clearance is a distance between segments, which has a closed
/// form, and <see cref="PathCost"/> makes a cost of it. Dijkstra's search draws and links the samples only as it gets
/// to them, so a near goal takes the same time in a map of any size.
/// </remarks>
internal sealed class Roadmap
{
    // Links reach this many squares along each axis.
    private const int LinkRadius = 2;

    // A square gets several tries, so that one with little free room, as in a doorway, still gets its sample.
    private const int TriesPerSquare = 4;

    // Obstacles are sought up to this many metres beyond the rim of a robot that stands still.
    private const double ClearanceLimit = 1;

    // A robot that stands too near an obstacle may leave, if it gets no nearer. Its first link must keep this fraction
    // of its present clearance, and may overlap an obstacle of the map by at most that fraction of its radius.
    private const double KeptStartClearance = 0.9;
    private const double MaxStartOverlap = 0.5;

    // Both flanks of a link are tested for free space at points this many metres apart, which keep the given
    // distance from the nearest obstacle.
    private const double FlankTestSpacing = 0.4;
    private const double FlankTestClearance = 0.05;

    private readonly SegmentIndex _obstacles;
    private readonly FreeSpace _freeSpace;
    private readonly double _robotRadius;
    private readonly Point2 _start;
    private readonly RoadmapResolution _resolution;
    private readonly Random _random;
    private readonly double _minClearanceFromStart;

    // A square that has been tried and has no room holds null.
    private readonly Dictionary<FloorSquare, RoadmapNode?> _nodeOfSquare = [];

    public Roadmap(
        SegmentIndex obstacles,
        FreeSpace freeSpace,
        RobotModel robot,
        Point2 start,
        RoadmapResolution resolution,
        Random random
    )
    {
        _obstacles = obstacles;
        _freeSpace = freeSpace;
        _robotRadius = robot.Radius;
        _start = start;
        _resolution = resolution;
        _random = random;

        var startClearance = obstacles.Clearance(start, robot.Radius + ClearanceLimit) - robot.Radius;
        _minClearanceFromStart = Math.Clamp(
            KeptStartClearance * startClearance,
            MaxStartOverlap * -robot.Radius,
            resolution.MinClearance
        );
    }

    /// <summary>
    /// Gives the reachable samples by rising cost. The roadmap grows, and draws random numbers, only as far as the
    /// result is enumerated, which may be done once.
    /// </summary>
    public IEnumerable<RoadmapNode> Search()
    {
        var startNode = new RoadmapNode(_start) { Cost = 0 };
        var queue = new PriorityQueue<RoadmapNode, double>();
        queue.Enqueue(startNode, startNode.Cost);
        while (queue.TryDequeue(out var node, out var queuedCost))
        {
            // A node is queued again whenever a cheaper path to it is found, which outdates its earlier entries.
            if (queuedCost > node.Cost)
            {
                continue;
            }

            if (node != startNode)
            {
                yield return node;
            }

            foreach (var neighbour in NodesAround(node.Position))
            {
                if (TryImprovePath(node, neighbour))
                {
                    queue.Enqueue(neighbour, neighbour.Cost);
                }
            }
        }
    }

    /// <summary>The straightened path from the robot to a node that the search has given.</summary>
    public List<Point2> PathTo(RoadmapNode goal)
    {
        var path = new List<Point2>();
        for (var node = goal; node is not null; node = node.Previous)
        {
            path.Add(node.Position);
        }

        path.Reverse();
        return PathCost.Straighten(path, link => CostOf(link, costToBeat: double.PositiveInfinity));
    }

    /// <summary>Leads the path to a neighbour through a node, if that is cheaper than the path that it has.</summary>
    private bool TryImprovePath(RoadmapNode node, RoadmapNode neighbour)
    {
        // A link costs at least its length, which rules most links out without a look at the map.
        var link = new Segment(node.Position, neighbour.Position);
        if (node.Cost + link.Length >= neighbour.Cost)
        {
            return false;
        }

        var cost = node.Cost + CostOf(link, costToBeat: neighbour.Cost - node.Cost);
        if (cost >= neighbour.Cost)
        {
            return false;
        }

        neighbour.Cost = cost;
        neighbour.Previous = node;
        return true;
    }

    /// <summary>A link's cost. It is infinite if the link is not safe, or costs too much to be of use.</summary>
    private double CostOf(Segment link, double costToBeat)
    {
        var clearance = _obstacles.Clearance(link, _robotRadius + PathCost.ComfortableClearance) - _robotRadius;
        var minClearance = link.From == _start ? _minClearanceFromStart : _resolution.MinClearance;
        var cost = link.Length * PathCost.PerMetre(clearance);
        if (clearance < minClearance || cost >= costToBeat || !IsInFreeSpace(link, clearance))
        {
            return double.PositiveInfinity;
        }

        return cost;
    }

    /// <summary>Whether both of the robot's flanks stay in space that has been seen, all along a link.</summary>
    private bool IsInFreeSpace(Segment link, double clearance)
    {
        var halfWidth = Math.Min(_robotRadius, _robotRadius + clearance - FlankTestClearance);
        var toFlank = halfWidth * link.Along.Normalized().Left;
        return link.SampleEvery(FlankTestSpacing)
            .All(point => _freeSpace.Contains(point + toFlank) && _freeSpace.Contains(point - toFlank));
    }

    private IEnumerable<RoadmapNode> NodesAround(Point2 position)
    {
        var centre = FloorSquare.Of(position, _resolution.Spacing);
        for (var row = centre.Row - LinkRadius; row <= centre.Row + LinkRadius; row++)
        {
            for (var column = centre.Column - LinkRadius; column <= centre.Column + LinkRadius; column++)
            {
                if (NodeOf(new FloorSquare(column, row)) is { } node)
                {
                    yield return node;
                }
            }
        }
    }

    private RoadmapNode? NodeOf(FloorSquare square)
    {
        if (!_nodeOfSquare.TryGetValue(square, out var node))
        {
            node = DrawNode(square);
            _nodeOfSquare[square] = node;
        }

        return node;
    }

    private RoadmapNode? DrawNode(FloorSquare square)
    {
        for (var attempt = 0; attempt < TriesPerSquare; attempt++)
        {
            var x = square.Column + _random.NextDouble();
            var y = square.Row + _random.NextDouble();
            var position = _resolution.Spacing * new Point2(x, y);
            if (HasRoomForRobot(position))
            {
                return new RoadmapNode(position);
            }
        }

        return null;
    }

    /// <summary>
    /// Whether a position is clear of obstacles, and has been seen to be free just beyond the rim on four sides.
    /// </summary>
    private bool HasRoomForRobot(Point2 position)
    {
        var distanceToObstacle = _obstacles.Clearance(position, _robotRadius + ClearanceLimit);
        if (distanceToObstacle < _robotRadius + _resolution.MinClearance)
        {
            return false;
        }

        var testRadius = _robotRadius + _resolution.MinClearance / 2;
        for (var quarter = 0; quarter < 4; quarter++)
        {
            if (!_freeSpace.Contains(position + Point2.Polar(testRadius, quarter * Math.PI / 2)))
            {
                return false;
            }
        }

        return true;
    }
}
