using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.FeaturePlanning;

/// <summary>Two landmarks on one flat surface, with the lesser id first.</summary>
internal readonly record struct FeatureEdge(long From, long To);

/// <summary>
/// The topological feature graph of Mu et al., section III-A. Its vertices are the landmarks, and an edge joins two
/// neighbours on one flat surface. The edges are the obstacles, which thus move with the landmarks when a loop closes.
/// </summary>
/// <remarks>
/// A wall goes on past its last landmark, and may have none at all, so a robot that knew only the edges would cut every
/// bare corner. Unlike the paper, we therefore keep these wall ends too, in the frame of the goal that saw them.
/// </remarks>
internal sealed class FeatureGraph(FactorGraph graph, RobotModel robot)
{
    // A landmark lies on a surface if it is within this many metres of it, plus so many times the noise of its range.
    private const double OnSurfaceTolerance = 0.05;
    private const double OnSurfaceNoiseFactor = 2;

    // Only a surface of more metres than this gives its normal to its landmarks.
    private const double MinLengthForNormal = 0.3;

    // One obstacle can stand for another if it runs within this many metres of it.
    private const double CoverDistance = 0.07;

    // A landmark lies on its wall, whose estimate may pass just in front of it. So obstacles within this many metres
    // of a landmark do not hide it.
    private const double OwnWallDistance = 0.15;

    // How many numbers each part of the graph takes to store.
    private const int NumbersPerEdge = 2;
    private const int NumbersPerNormal = 2;
    private const int NumbersPerWallEnd = 6;

    private readonly HashSet<FeatureEdge> _edges = [];
    private readonly Dictionary<long, Point2> _normalOfLandmark = [];
    private readonly List<WallEnd> _wallEnds = [];

    public IReadOnlyCollection<FeatureEdge> Edges => _edges;

    /// <summary>The number of vertices that are not landmarks.</summary>
    public int BareVertexCount =>
        _wallEnds.Count(end => end.From.Landmark is null) + _wallEnds.Count(end => end.To.Landmark is null);

    /// <summary>How many numbers it takes to store the graph, beyond the landmarks.</summary>
    public long StoredNumbers =>
        NumbersPerEdge * _edges.Count
        + NumbersPerNormal * _normalOfLandmark.Count
        + NumbersPerWallEnd * _wallEnds.Count;

    /// <summary>The edges and the wall ends, where the factor graph put them at the last goal.</summary>
    public SegmentIndex Obstacles { get; private set; } = new([], maxRayLength: 0);

    /// <summary>Adds the surfaces that the last goal saw, with the landmarks that it measured on them.</summary>
    public void Add(VisibilityPolygon polygon, IEnumerable<long> landmarks)
    {
        var goalPose = graph.Goals[^1].FirstLook;
        var surfaces = polygon.Sides().Where(side => side.IsSurface).Select(side => side.Line).ToList();
        var landmarksOn = AssignToSurfaces(landmarks, surfaces, goalPose).ToLookup(landmark => landmark.Surface);
        foreach (var surface in surfaces)
        {
            var inOrder = landmarksOn[surface]
                .OrderBy(landmark => surface.FractionNearest(landmark.PositionInGoal))
                .Select(landmark => landmark.Id)
                .ToList();
            RecordNormals(surface, inOrder, goalPose);
            AddChain(surface, inOrder);
        }

        RemoveCoveredWallEnds(goalPose.Position);
        Obstacles = new SegmentIndex([.. _edges.Select(SegmentOf), .. _wallEnds.Select(SegmentOf)], robot.Range);
    }

    /// <summary>
    /// Whether a landmark should be visible: it faces the viewpoint as far as is known, and nothing hides it.
    /// </summary>
    public bool IsVisible(long landmark, Point2 viewpoint)
    {
        var position = graph.PositionOf(landmark);
        var normalOrZero = _normalOfLandmark.GetValueOrDefault(landmark);
        var facesViewpoint = (viewpoint - position).Dot(normalOrZero) >= 0;
        return facesViewpoint && Obstacles.IsClear(viewpoint, position, ignoredEnd: OwnWallDistance);
    }

    /// <summary>Gives each landmark to its nearest surface, if that is near enough to hold it.</summary>
    private List<LandmarkOnSurface> AssignToSurfaces(
        IEnumerable<long> landmarks,
        List<Segment> surfaces,
        Pose2 goalPose
    )
    {
        if (surfaces.Count == 0)
        {
            return [];
        }

        var assigned = new List<LandmarkOnSurface>();
        foreach (var id in landmarks)
        {
            var position = goalPose.ToLocal(graph.PositionOf(id));
            var nearest = surfaces.MinBy(surface => surface.DistanceTo(position));
            var tolerance = OnSurfaceTolerance + OnSurfaceNoiseFactor * Look.NoiseAt(position.Length, robot).Range;
            if (nearest.DistanceTo(position) < tolerance)
            {
                assigned.Add(new LandmarkOnSurface(id, position, nearest));
            }
        }

        return assigned;
    }

    /// <summary>
    /// Notes the direction in which a surface's landmarks face. Only its sign in a dot product is used.
    /// </summary>
    private void RecordNormals(Segment surface, List<long> landmarks, Pose2 goalPose)
    {
        if (surface.Length <= MinLengthForNormal)
        {
            return;
        }

        var normalInWorld = surface.Along.Left.RotatedBy(goalPose.Forward);
        foreach (var id in landmarks)
        {
            _normalOfLandmark[id] = normalInWorld;
        }
    }

    /// <summary>
    /// Adds the chain from the start of a surface of the last goal, through its landmarks, to its end.
    /// </summary>
    private void AddChain(Segment surface, List<long> landmarks)
    {
        var goal = graph.Goals.Count - 1;
        List<Vertex> chain =
        [
            new Vertex(Landmark: null, goal, surface.From),
            .. landmarks.Select(id => new Vertex(id, goal, PositionInGoal: default)),
            new Vertex(Landmark: null, goal, surface.To),
        ];
        for (var i = 1; i < chain.Count; i++)
        {
            var from = chain[i - 1];
            var to = chain[i];
            if (from.Landmark is { } first && to.Landmark is { } second)
            {
                _edges.Add(new FeatureEdge(Math.Min(first, second), Math.Max(first, second)));
            }
            else
            {
                _wallEnds.Add(new WallEnd(from, to));
            }
        }
    }

    /// <summary>
    /// Removes the wall ends in range of a position that edges and longer ends cover, so that the graph grows with the
    /// building and not with the number of visits.
    /// </summary>
    private void RemoveCoveredWallEnds(Point2 position)
    {
        bool IsInRange(Segment obstacle) => obstacle.DistanceTo(position) < robot.Range;

        var keptObstacles = _edges.Select(SegmentOf).Where(IsInRange).ToList();
        var longestFirst = _wallEnds
            .Where(end => IsInRange(SegmentOf(end)))
            .OrderByDescending(end => SegmentOf(end).Length);

        var covered = new HashSet<WallEnd>();
        foreach (var end in longestFirst)
        {
            var segment = SegmentOf(end);
            if (IsCoveredBy(keptObstacles, segment))
            {
                covered.Add(end);
            }
            else
            {
                keptObstacles.Add(segment);
            }
        }

        _wallEnds.RemoveAll(covered.Contains);
    }

    private static bool IsCoveredBy(List<Segment> obstacles, Segment segment)
    {
        var nearby = obstacles.FindAll(obstacle => obstacle.DistanceTo(segment) < CoverDistance);
        var testPoints = segment.SampleEvery(2 * CoverDistance).Append(segment.From).Append(segment.To);
        return testPoints.All(point => nearby.Exists(obstacle => obstacle.DistanceTo(point) < CoverDistance));
    }

    private Segment SegmentOf(FeatureEdge edge) => new(graph.PositionOf(edge.From), graph.PositionOf(edge.To));

    private Segment SegmentOf(WallEnd end) => new(PositionOf(end.From), PositionOf(end.To));

    private Point2 PositionOf(Vertex vertex)
    {
        if (vertex.Landmark is { } id)
        {
            return graph.PositionOf(id);
        }

        return graph.Goals[vertex.Goal].FirstLook * vertex.PositionInGoal;
    }

    /// <summary>A landmark, or else a bare point that is fixed in the frame of a goal.</summary>
    private readonly record struct Vertex(long? Landmark, int Goal, Point2 PositionInGoal);

    /// <summary>A piece of a surface of which at least one end is not a landmark.</summary>
    private readonly record struct WallEnd(Vertex From, Vertex To);

    /// <summary>A landmark and the surface that holds it, both in the frame of the last goal.</summary>
    private readonly record struct LandmarkOnSurface(long Id, Point2 PositionInGoal, Segment Surface);
}
