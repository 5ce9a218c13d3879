namespace VslamEval.Studies;

/// <summary>Yamauchi's baseline: go to the nearest free cells that border on unknown ones, by the same costs as the other planner's paths.</summary>
internal sealed class FrontierPlanner(FactorGraph graph, Robot robot) : IPlanner
{
    // A frontier that stays after the robot has looked from this near cannot be cleared.
    private const double Tried = 0.7;

    private readonly OccupancyGrid _grid = new(graph, robot);
    private readonly List<List<int>> _clusters = [];

    public long Variables => _grid.Known;

    public long Bytes => _grid.Bytes;

    public (IEnumerable<Segment> Obstacles, IEnumerable<Point2> Frontier) Picture =>
        (
            Enumerable
                .Range(0, _grid.Cells.Count)
                .Where(_grid.IsOccupied)
                .Select(_grid.Cells.Centre)
                .Select(centre => new Segment(centre, centre)),
            Frontier(0).Order().Select(_grid.Cells.Centre)
        );

    private int[] Neighbours =>
        _grid.Cells.Columns is var width ? [-1, 1, -width, width, -width - 1, -width + 1, width - 1, width + 1] : [];

    public void Observe(IReadOnlyList<Look> looks)
    {
        _grid.Add(Outlook.Panorama(looks, graph.Goals[^1]));
        var (neighbours, width) = (Neighbours, _grid.Cells.Columns);
        var open = Enumerable
            .Range(0, _grid.Cells.Count)
            .Where(cell =>
                _grid.IsFree(cell)
                && (
                    _grid.IsUnknown(cell - 1)
                    || _grid.IsUnknown(cell + 1)
                    || _grid.IsUnknown(cell - width)
                    || _grid.IsUnknown(cell + width)
                )
            )
            .Where(cell => !neighbours.Any(step => _grid.IsOccupied(cell + step)))
            .ToHashSet();

        _clusters.Clear();
        foreach (var first in open.ToList().Where(open.Remove))
        {
            List<int> cluster = [first];
            for (var i = 0; i < cluster.Count; i++)
            {
                cluster.AddRange([.. neighbours.Select(step => cluster[i] + step).Where(open.Remove)]);
            }

            _clusters.Add(cluster);
        }
    }

    /// <summary>
    /// Cells make a wall up to one of them thicker, so before it gives up it tries with that much less room.
    /// In a tight place, the way on may count as tried or lose its end cells to the walls, so at last it goes to any new spot near such a frontier.
    /// </summary>
    public Route? Plan()
    {
        var untried = Frontier(0).Where(cell => !IsNearAGoal(cell, robot.Radius + Tried)).ToHashSet();
        var (toObstacle, toUnknown, toUntried) = (
            _grid.DistancesFrom(_grid.IsOccupied),
            _grid.DistancesFrom(_grid.IsUnknown),
            _grid.DistancesFrom(untried.Contains)
        );
        return Plan(toObstacle, toUnknown, toUntried, OccupancyGrid.Side / 2, 0.3)
            ?? Plan(toObstacle, toUnknown, toUntried, -OccupancyGrid.Side / 2, 0.3)
            ?? Plan(
                toObstacle,
                toUnknown,
                _grid.DistancesFrom(Frontier(3).ToHashSet().Contains),
                -OccupancyGrid.Side / 2,
                0.5
            );
    }

    // A frontier narrower than the robot needs leads nowhere.
    private IEnumerable<int> Frontier(int lostCells) =>
        _clusters
            .Where(cluster => (cluster.Count + lostCells) * OccupancyGrid.Side >= 2 * (robot.Radius + Route.Margin))
            .SelectMany(cluster => cluster);

    private bool IsNearAGoal(int cell, double distance) =>
        graph.Goals.Any(goal => (goal.Position - _grid.Cells.Centre(cell)).Length < distance);

    private Route? Plan(float[] toObstacle, float[] toUnknown, float[] toFrontier, double cellReach, double approach)
    {
        var (cells, start, neighbours) = (_grid.Cells, graph.Goals[^1].Position, Neighbours);

        // A robot that stands too near an obstacle may leave, if it gets no nearer.
        double CostPerMetre(int cell) =>
            toObstacle[cell] - robot.Radius - cellReach is var room
            && _grid.IsFree(cell)
            && (
                (room >= Route.Margin && toUnknown[cell] >= robot.Radius + 0.05)
                || ((cells.Centre(cell) - start).Length < 0.5 && toObstacle[cell] >= toObstacle[cells.Of(start)])
            )
                ? Route.CostPerMetre(room)
                : double.PositiveInfinity;
        var (open, best) = (
            new PriorityQueue<int, double>([(cells.Of(start), 0)]),
            new Dictionary<int, (double Cost, int Before)> { [cells.Of(start)] = (0, -1) }
        );
        while (open.TryDequeue(out var cell, out var cost))
        {
            if (toFrontier[cell] <= robot.Radius + approach && !IsNearAGoal(cell, 0.3))
            {
                var path = new List<Point2>();
                for (; best[cell].Before >= 0; cell = best[cell].Before)
                {
                    path.Add(cells.Centre(cell));
                }

                return new(
                    Route.Straighten([start, .. path.AsEnumerable().Reverse()], link =>
                        link.Length * link.Every(OccupancyGrid.Side / 2).Average(point => CostPerMetre(cells.Of(point)))
                    ),
                    []
                );
            }

            foreach (var (i, step) in cost > best[cell].Cost ? [] : neighbours.Index())
            {
                var through = cost + (i < 4 ? 1 : Math.Sqrt(2)) * OccupancyGrid.Side * CostPerMetre(cell + step);
                if (through < (best.TryGetValue(cell + step, out var known) ? known.Cost : double.PositiveInfinity))
                {
                    best[cell + step] = (through, cell);
                    open.Enqueue(cell + step, through);
                }
            }
        }

        return null;
    }
}
