using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.FeaturePlanning;

/// <summary>The space that some goal has seen to be free, and its frontier.</summary>
/// <remarks>
/// A goal is a place where the robot has stopped to look round, and a gap is a side of its
/// <see cref="VisibilityPolygon"/> that is no surface. Mu et al. let a goal be wherever an earlier goal could see
/// (section III-C), which is the union of the goals' visibility polygons. They find frontiers between landmarks that
/// lack an edge (section III-D). Our walls need not have landmarks, so the frontier is here the part of the polygons'
/// gaps that no other polygon has seen past.
/// </remarks>
internal sealed class FreeSpace(FactorGraph graph, RobotModel robot)
{
    // The greatest length of a piece of frontier in metres.
    private const double MaxPieceLength = 0.3;

    // A piece stands this many metres beyond its gap. Two polygons with the same border can then never clear each
    // other's pieces.
    private const double PieceOffset = 0.15;

    // A piece that is nearer than this many metres to an obstacle comes from a gap that runs along that obstacle.
    private const double MinPieceClearance = PieceOffset + 0.07;

    // Obstacles are sought up to this many metres from a piece.
    private const double ClearanceLimit = 1;

    // A piece is given up once so many goals have failed to see past it.
    private const int MaxAttempts = 3;

    // The polygons that may contain a point are listed once for each square with this side in metres.
    private const double CacheSquareSide = 2;

    // How many numbers each part takes to store.
    private const int NumbersPerCorner = 4;
    private const int NumbersPerPiece = 5;

    private readonly List<VisibilityPolygon> _polygonOfGoal = [];
    private readonly List<FrontierPiece> _frontier = [];
    private readonly Dictionary<FloorSquare, List<PlacedPolygon>> _polygonsNearSquare = [];

    public IReadOnlyList<FrontierPiece> Frontier => _frontier;

    /// <summary>How many numbers it takes to store the polygons and the frontier.</summary>
    public long StoredNumbers =>
        NumbersPerCorner * _polygonOfGoal.Sum(polygon => (long)polygon.CornerCount) + NumbersPerPiece * _frontier.Count;

    /// <summary>Adds the polygon of the last goal, and brings the frontier up to date with the present map.</summary>
    public void Add(VisibilityPolygon polygon, SegmentIndex obstacles)
    {
        _polygonOfGoal.Add(polygon);
        _polygonsNearSquare.Clear();

        // A gap that is narrower than the robot leads nowhere.
        foreach (var side in polygon.Sides())
        {
            if (!side.IsSurface && side.Line.Length > 2 * robot.Radius)
            {
                AddFrontierAlong(side.Line);
            }
        }

        foreach (var piece in _frontier)
        {
            piece.FollowGoal(graph);
        }

        _frontier.RemoveAll(piece =>
            piece.Attempts >= MaxAttempts
            || Contains(piece.Position)
            || obstacles.Clearance(piece.Position, ClearanceLimit) < MinPieceClearance
        );
    }

    /// <summary>Whether any goal has seen a point to be free.</summary>
    public bool Contains(Point2 point)
    {
        var square = FloorSquare.Of(point, CacheSquareSide);
        if (!_polygonsNearSquare.TryGetValue(square, out var polygons))
        {
            polygons = ListPolygonsNear(square);
            _polygonsNearSquare[square] = polygons;
        }

        for (var i = 0; i < polygons.Count; i++)
        {
            if (polygons[i].Contains(point))
            {
                // The next point asked for is likely to be in the same polygon, so that one is tried first.
                (polygons[0], polygons[i]) = (polygons[i], polygons[0]);
                return true;
            }
        }

        return false;
    }

    /// <summary>Cuts a gap of the last goal's polygon into pieces of frontier.</summary>
    private void AddFrontierAlong(Segment gap)
    {
        var goal = _polygonOfGoal.Count - 1;
        var middles = gap.SampleEvery(MaxPieceLength).ToList();
        var pieceLength = gap.Length / middles.Count;
        var outward = gap.Normal;
        foreach (var middle in middles)
        {
            _frontier.Add(new FrontierPiece(goal, middle + PieceOffset * outward, pieceLength * outward));
        }
    }

    /// <summary>The polygons of all goals that could see into a square, with the nearest goal first.</summary>
    private List<PlacedPolygon> ListPolygonsNear(FloorSquare square)
    {
        var centre = CacheSquareSide * new Point2(square.Column + 0.5, square.Row + 0.5);
        double DistanceOf(int goal) => (graph.Goals[goal].Position - centre).Length;

        return Enumerable
            .Range(0, _polygonOfGoal.Count)
            .Where(goal => DistanceOf(goal) < robot.Range + CacheSquareSide)
            .OrderBy(DistanceOf)
            .Select(goal => new PlacedPolygon(_polygonOfGoal[goal], graph.Goals[goal].FirstLook))
            .ToList();
    }

    /// <summary>
    /// A polygon at its goal's present pose. The inverse rotation is kept, to spare each test a sine.
    /// </summary>
    private readonly struct PlacedPolygon(VisibilityPolygon polygon, Pose2 worldFromGoal)
    {
        private readonly Point2 _origin = worldFromGoal.Position;
        private readonly Point2 _inverseRotation = Point2.Polar(1, -worldFromGoal.Heading);

        public bool Contains(Point2 pointInWorld) =>
            polygon.Contains((pointInWorld - _origin).RotatedBy(_inverseRotation));
    }
}
