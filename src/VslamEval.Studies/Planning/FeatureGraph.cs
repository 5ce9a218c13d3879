namespace VslamEval.Studies;

/// <summary>
/// The topological feature graph: landmarks joined by an edge where one flat surface holds both. Obstacles thus move with the landmarks when a loop closes.
/// A wall goes on past its last landmark, and may have none, so such ends are kept as well, in the frame of the goal that saw them.
/// </summary>
internal sealed class FeatureGraph(FactorGraph graph, Robot robot)
{
    // How near one obstacle must run along another to stand for it.
    private const double Covered = 0.07;

    private readonly HashSet<(long, long)> _edges = [];
    private readonly Dictionary<long, Point2> _normals = [];
    private readonly List<(Vertex From, Vertex To)> _ends = [];

    public IReadOnlyCollection<(long From, long To)> Edges => _edges;

    /// <summary>The vertices that are no landmarks.</summary>
    public int BareVertices =>
        _ends.Sum(end => (end.From.Landmark is null ? 1 : 0) + (end.To.Landmark is null ? 1 : 0));

    public long Numbers => 2 * _edges.Count + 2 * _normals.Count + 6 * _ends.Count;

    /// <summary>At the present estimate.</summary>
    public SegmentIndex Obstacles { get; private set; } = new([], 0);

    /// <summary>Takes the last goal's outlook, and the landmarks that it measured.</summary>
    public void Add(Outlook outlook, IEnumerable<long> landmarks)
    {
        var (goal, pose) = (graph.Goals.Count - 1, graph.Goals[^1][0]);
        var surfaces = outlook.Sides.Where(side => side.IsSurface).Select(side => side.Side).ToList();
        var onSurface = landmarks
            .Where(_ => surfaces.Count > 0)
            .Select(id => (Id: id, At: pose.Local(graph[id])))
            .Select(landmark =>
                (landmark.Id, landmark.At, Surface: surfaces.MinBy(surface => surface.DistanceTo(landmark.At)))
            )
            .Where(landmark =>
                landmark.Surface.DistanceTo(landmark.At) < 0.05 + 2 * Look.Deviations(robot, landmark.At.Length).Range
            )
            .ToLookup(landmark => landmark.Surface);
        foreach (var surface in surfaces)
        {
            List<Vertex> chain =
            [
                new(null, goal, surface.From),
                .. onSurface[surface]
                    .OrderBy(landmark => surface.ShareNearest(landmark.At))
                    .Select(landmark => new Vertex(landmark.Id, goal, default)),
                new(null, goal, surface.To),
            ];
            onSurface[surface]
                .Where(_ => surface.Length > 0.3)
                .ToList()
                .ForEach(landmark => _normals[landmark.Id] = surface.Along.Left.Turned(pose.Forward));
            foreach (var (from, to) in chain.Zip(chain.Skip(1)))
            {
                if (from.Landmark is { } first && to.Landmark is { } second)
                {
                    _edges.Add((Math.Min(first, second), Math.Max(first, second)));
                }
                else
                {
                    _ends.Add((from, to));
                }
            }
        }

        Thin(pose.Position);
        Obstacles = new([.. EdgeSegments(), .. _ends.Select(SegmentOf)], robot.Range);
    }

    /// <summary>Whether a landmark should be visible from a place. It lies on its wall, whose estimate may pass just in front of it.</summary>
    public bool Shows(long landmark, Point2 place) =>
        (place - graph[landmark]).Dot(_normals.GetValueOrDefault(landmark)) >= 0
        && Obstacles.Sees(place, graph[landmark], spared: 0.15);

    private IEnumerable<Segment> EdgeSegments() =>
        _edges.Select(edge => new Segment(graph[edge.Item1], graph[edge.Item2]));

    private Segment SegmentOf((Vertex From, Vertex To) end) => new(Place(end.From), Place(end.To));

    private Point2 Place(Vertex vertex) =>
        vertex.Landmark is { } id ? graph[id] : graph.Goals[vertex.Goal][0] * vertex.Local;

    /// <summary>Drops the ends about a place that edges and longer ends now cover, so that the graph grows with the building and not with the visits.</summary>
    private void Thin(Point2 place)
    {
        var kept = EdgeSegments().Where(edge => edge.DistanceTo(place) < robot.Range).ToList();
        var doomed = new HashSet<(Vertex, Vertex)>();
        foreach (
            var (end, segment) in _ends
                .Select(end => (End: end, Segment: SegmentOf(end)))
                .Where(end => end.Segment.DistanceTo(place) < robot.Range)
                .OrderByDescending(end => end.Segment.Length)
        )
        {
            var near = kept.FindAll(other => other.DistanceTo(segment) < Covered);
            if (
                segment
                    .Every(2 * Covered)
                    .Append(segment.From)
                    .Append(segment.To)
                    .All(point => near.Exists(other => other.DistanceTo(point) < Covered))
            )
            {
                doomed.Add(end);
            }
            else
            {
                kept.Add(segment);
            }
        }

        _ends.RemoveAll(doomed.Contains);
    }

    /// <summary>A landmark, or else a point in a goal's frame.</summary>
    private readonly record struct Vertex(long? Landmark, int Goal, Point2 Local);
}
