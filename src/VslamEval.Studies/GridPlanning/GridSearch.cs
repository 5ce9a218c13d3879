using VslamEval.Studies.Plane;
using VslamEval.Studies.Planning;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.GridPlanning;

/// <summary>
/// Dijkstra's search over the free cells of an occupancy grid, with the costs of <see cref="PathCost"/>.
/// </summary>
/// <param name="grid">The map.</param>
/// <param name="robot">Gives the radius that must stay clear.</param>
/// <param name="start">The robot's position.</param>
/// <param name="toObstacle">The distance from each cell to the nearest occupied cell.</param>
/// <param name="toUnknown">The distance from each cell to the nearest unknown cell.</param>
/// <param name="obstacleInflation">The metres by which an obstacle is taken to reach beyond its cell's centre.</param>
internal sealed class GridSearch(
    OccupancyGrid grid,
    RobotModel robot,
    Point2 start,
    float[] toObstacle,
    float[] toUnknown,
    double obstacleInflation
)
{
    // The metres that a path leaves between the robot's rim and unknown cells.
    private const double UnknownMargin = 0.05;

    // A robot that stands too near an obstacle may leave, if it gets no nearer within this many metres of its start.
    private const double LeavingDistance = 0.5;

    private const int NoCell = -1;

    private readonly CellGrid _cells = grid.Cells;
    private readonly int _startCell = grid.Cells.CellOf(start);

    /// <summary>
    /// The straightened path to the goal cell that costs least to reach, or null if none can be reached.
    /// </summary>
    public List<Point2>? FindPath(Func<int, bool> isGoal)
    {
        var steps = StepsToNeighbours();
        var cheapest = new Dictionary<int, Arrival> { [_startCell] = new Arrival(Cost: 0, NoCell) };
        var queue = new PriorityQueue<int, double>();
        queue.Enqueue(_startCell, priority: 0);
        while (queue.TryDequeue(out var cell, out var cost))
        {
            if (isGoal(cell))
            {
                return PathCost.Straighten(TraceBack(cell, cheapest), CostOf);
            }

            // A cell is queued again whenever a cheaper path to it is found, which outdates its earlier entries.
            if (cost > cheapest[cell].Cost)
            {
                continue;
            }

            foreach (var step in steps)
            {
                var neighbour = cell + step.Offset;
                var newCost = cost + step.Length * CostPerMetre(neighbour);
                var knownCost = cheapest.TryGetValue(neighbour, out var known) ? known.Cost : double.PositiveInfinity;
                if (newCost < knownCost)
                {
                    cheapest[neighbour] = new Arrival(newCost, cell);
                    queue.Enqueue(neighbour, newCost);
                }
            }
        }

        return null;
    }

    /// <summary>The eight steps from a cell. Their order decides between paths of equal cost.</summary>
    private GridStep[] StepsToNeighbours()
    {
        var diagonal = Math.Sqrt(2) * OccupancyGrid.CellSide;
        return
        [
            .. grid.SideNeighbourOffsets().Select(offset => new GridStep(offset, OccupancyGrid.CellSide)),
            .. grid.CornerNeighbourOffsets().Select(offset => new GridStep(offset, diagonal)),
        ];
    }

    /// <summary>The path from the robot through the centres of the cells that lead to a goal.</summary>
    private List<Point2> TraceBack(int goalCell, Dictionary<int, Arrival> cheapest)
    {
        var path = new List<Point2>();
        for (var cell = goalCell; cheapest[cell].PreviousCell != NoCell; cell = cheapest[cell].PreviousCell)
        {
            path.Add(_cells.CentreOf(cell));
        }

        path.Add(start);
        path.Reverse();
        return path;
    }

    /// <summary>The cost of a straight link, from the cells under it at every half of a cell.</summary>
    private double CostOf(Segment link)
    {
        var points = link.SampleEvery(OccupancyGrid.CellSide / 2);
        return link.Length * points.Average(point => CostPerMetre(_cells.CellOf(point)));
    }

    /// <summary>What a metre costs in a cell. It is infinite where the robot must not go.</summary>
    private double CostPerMetre(int cell)
    {
        if (!grid.IsFree(cell))
        {
            return double.PositiveInfinity;
        }

        var clearance = toObstacle[cell] - robot.Radius - obstacleInflation;
        var isSafe = clearance >= PathCost.SafetyMargin && toUnknown[cell] >= robot.Radius + UnknownMargin;
        return isSafe || LeadsAwayFromStart(cell) ? PathCost.PerMetre(clearance) : double.PositiveInfinity;
    }

    private bool LeadsAwayFromStart(int cell) =>
        (_cells.CentreOf(cell) - start).Length < LeavingDistance && toObstacle[cell] >= toObstacle[_startCell];

    /// <summary>A step to a neighbour: what it adds to the cell's number, and its length in metres.</summary>
    private readonly record struct GridStep(int Offset, double Length);

    /// <summary>The cheapest path to a cell that has been found: its cost, and the cell before.</summary>
    private readonly record struct Arrival(double Cost, int PreviousCell);
}
