using VslamEval.Studies.FeaturePlanning;
using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Planning;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.GridPlanning;

/// <summary>
/// The baseline that Mu et al. compare with in section IV-B: Yamauchi's exploration of the nearest frontier of an
/// occupancy grid.
/// </summary>
/// <remarks>
/// <para>
/// A frontier cell is a free cell beside an unknown one. Frontier cells that touch form a cluster, and a cluster counts
/// if the robot would fit through it. The next goal is the cell near such a cluster that costs least to reach, and the
/// exploration is complete when there is none. The planner ignores the landmarks and their uncertainty. It shares the
/// back end and the cost of a path with <see cref="TfgPlanner"/>, so that a comparison shows the planning alone.
/// </para>
/// <para>
/// A grid has many paths of equal cost, so the robot's whole path can depend on the last bit of a sum, or on the order
/// in which neighbours are tried.
/// </para>
/// </remarks>
internal sealed class FrontierPlanner(FactorGraph graph, RobotModel robot) : IPlanner
{
    // A frontier that remains after the robot's rim has been within this many metres of it at a goal cannot be cleared.
    private const double TriedDistance = 0.7;

    // A goal brings the robot's rim within this many metres of a frontier, or as a last resort within the second.
    private const double ApproachDistance = 0.3;
    private const double LastResortApproachDistance = 0.5;

    // A new goal is at least this many metres from every earlier one.
    private const double MinGoalSpacing = 0.3;

    // How many cells a frontier in a tight place may have lost to the walls at its ends.
    private const int CellsLostToWalls = 3;

    private readonly OccupancyGrid _grid = new(graph, robot);
    private List<List<int>> _clusters = [];

    public long VariableCount => _grid.UsedCellCount;

    public long StoredBytes => _grid.StoredBytes;

    public IEnumerable<Segment> Obstacles =>
        _grid
            .AllCells.Where(_grid.IsOccupied)
            .Select(_grid.Cells.CentreOf)
            .Select(centre => new Segment(centre, centre));

    public IEnumerable<Point2> FrontierPoints => PassableFrontier(extraCells: 0).Order().Select(_grid.Cells.CentreOf);

    public void Observe(IReadOnlyList<Look> looks)
    {
        _grid.Add(Panorama.Of(looks, graph.Goals[^1]));
        _clusters = Cluster(FindFrontierCells());
    }

    public Route? Plan()
    {
        var start = graph.Goals[^1].Position;
        var toObstacle = _grid.DistancesFrom(_grid.IsOccupied);
        var toUnknown = _grid.DistancesFrom(_grid.IsUnknown);
        var untried = PassableFrontier(extraCells: 0).Where(cell => !IsNearAGoal(cell, robot.Radius + TriedDistance));
        var toUntried = DistancesFrom(untried);

        // At first, an obstacle is taken to fill its cell.
        const double HalfCell = OccupancyGrid.CellSide / 2;
        var cautiousSearch = new GridSearch(_grid, robot, start, toObstacle, toUnknown, obstacleInflation: HalfCell);
        if (RouteToFrontier(cautiousSearch, toUntried, ApproachDistance) is { } cautiousRoute)
        {
            return cautiousRoute;
        }

        // The cells make a wall up to one of them thicker than it is, so the second try needs that much less room.
        var tightSearch = new GridSearch(_grid, robot, start, toObstacle, toUnknown, obstacleInflation: -HalfCell);
        if (RouteToFrontier(tightSearch, toUntried, ApproachDistance) is { } tightRoute)
        {
            return tightRoute;
        }

        // In a tight place, the only opening may count as tried, or may have lost its end cells to the walls. So at
        // last the robot goes to any new position near such a frontier.
        var toAnyFrontier = DistancesFrom(PassableFrontier(CellsLostToWalls));
        return RouteToFrontier(tightSearch, toAnyFrontier, LastResortApproachDistance);
    }

    private Route? RouteToFrontier(GridSearch search, float[] toFrontier, double approachDistance)
    {
        bool IsGoal(int cell) =>
            toFrontier[cell] <= robot.Radius + approachDistance && !IsNearAGoal(cell, MinGoalSpacing);

        var path = search.FindPath(IsGoal);
        return path is null ? null : new Route(path, Samples: []);
    }

    private float[] DistancesFrom(IEnumerable<int> cells) => _grid.DistancesFrom(cells.ToHashSet().Contains);

    private bool IsNearAGoal(int cell, double distance)
    {
        var centre = _grid.Cells.CentreOf(cell);
        return graph.Goals.Any(goal => (goal.Position - centre).Length < distance);
    }

    /// <summary>
    /// The cells of the clusters that would be wide enough for the robot if they had so many more cells.
    /// </summary>
    private IEnumerable<int> PassableFrontier(int extraCells)
    {
        var neededWidth = 2 * (robot.Radius + PathCost.SafetyMargin);
        return _clusters
            .Where(cluster => (cluster.Count + extraCells) * OccupancyGrid.CellSide >= neededWidth)
            .SelectMany(cluster => cluster);
    }

    /// <summary>The free cells that share a side with an unknown cell, and touch no obstacle.</summary>
    private List<int> FindFrontierCells()
    {
        var sideOffsets = _grid.SideNeighbourOffsets();
        var allOffsets = AllNeighbourOffsets();

        bool BordersOnUnknown(int cell)
        {
            foreach (var offset in sideOffsets)
            {
                if (_grid.IsUnknown(cell + offset))
                {
                    return true;
                }
            }

            return false;
        }

        bool TouchesObstacle(int cell) => allOffsets.Any(offset => _grid.IsOccupied(cell + offset));

        return
        [
            .. _grid.AllCells.Where(cell => _grid.IsFree(cell) && BordersOnUnknown(cell) && !TouchesObstacle(cell)),
        ];
    }

    /// <summary>
    /// Groups cells that touch at a side or a corner, by a breadth-first search from each that is left.
    /// </summary>
    private List<List<int>> Cluster(List<int> cells)
    {
        var offsets = AllNeighbourOffsets();
        var unassigned = cells.ToHashSet();
        var clusters = new List<List<int>>();
        foreach (var seed in cells)
        {
            if (!unassigned.Remove(seed))
            {
                continue;
            }

            List<int> cluster = [seed];
            for (var visited = 0; visited < cluster.Count; visited++)
            {
                foreach (var offset in offsets)
                {
                    var neighbour = cluster[visited] + offset;
                    if (unassigned.Remove(neighbour))
                    {
                        cluster.Add(neighbour);
                    }
                }
            }

            clusters.Add(cluster);
        }

        return clusters;
    }

    private int[] AllNeighbourOffsets() => [.. _grid.SideNeighbourOffsets(), .. _grid.CornerNeighbourOffsets()];
}
