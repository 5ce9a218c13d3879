using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.Worlds;

/// <summary>
/// Where a robot's centre can go from its start, found by flooding a fine grid over the true floor plan.
/// </summary>
internal sealed class ReachableArea
{
    // In metres. A cell is also no larger than the robot's radius, so that a step between two free cells is too short
    // to cross a wall, however thin.
    private const double MaxCellSide = 0.1;

    // A band of this many metres holds a few cells. The grid has one beyond where the robot could touch the outer
    // walls, and a landmark's first viewpoints are sought in one.
    private const double BandWidth = 0.3;

    // The flood starts from all cells this near the start. In a corner, the start's own cell and its four neighbours
    // may all be too near a wall.
    private const int SeedRadiusInCells = 2;

    private readonly SegmentIndex _faces;
    private readonly RobotModel _robot;
    private readonly CellGrid _grid;
    private readonly bool[] _isReached;

    public ReachableArea(SegmentIndex faces, Box extent, Point2 start, RobotModel robot)
    {
        _faces = faces;
        _robot = robot;
        _grid = new CellGrid(extent.Grown(robot.Radius + BandWidth), Math.Min(MaxCellSide, robot.Radius));
        _isReached = new bool[_grid.Count];

        var seeds = _grid
            .CellsIn(Box.Square(start, SeedRadiusInCells * _grid.Side))
            .Where(cell => HasRoomForRobot(cell) && faces.IsClear(start, _grid.CentreOf(cell)))
            .ToList();
        IsEmpty = seeds.Count == 0;
        Escape = Flood(seeds);
    }

    /// <summary>Whether the robot has no room to move at its start.</summary>
    public bool IsEmpty { get; }

    /// <summary>A position outside all walls that the robot can get to, or null if it is enclosed.</summary>
    public Point2? Escape { get; }

    /// <summary>Whether a landmark is visible from anywhere in the area.</summary>
    public bool CanSee(Tag tag)
    {
        // The cells right before the landmark are tried first, since one of those nearly always sees it.
        return HasViewpointWithin(_robot.Radius + BandWidth, tag) || HasViewpointWithin(_robot.Range, tag);
    }

    private bool HasViewpointWithin(double distance, Tag tag)
    {
        return _grid
            .CellsIn(Box.Square(tag.Position, distance))
            .Any(cell => _isReached[cell] && tag.IsVisibleFrom(_grid.CentreOf(cell), _robot.Range, _faces));
    }

    private bool HasRoomForRobot(int cell) => _faces.Clearance(_grid.CentreOf(cell), _robot.Radius) >= _robot.Radius;

    /// <summary>
    /// Marks the reachable cells, breadth first. It stops if it gets to the grid's border, and returns where.
    /// </summary>
    private Point2? Flood(List<int> seeds)
    {
        var queue = new Queue<int>(seeds);
        var isTested = new bool[_grid.Count];
        while (queue.TryDequeue(out var cell))
        {
            _isReached[cell] = true;
            if (_grid.IsOnBorder(cell))
            {
                return _grid.CentreOf(cell);
            }

            ReadOnlySpan<int> neighbours = [cell - 1, cell + 1, cell - _grid.Columns, cell + _grid.Columns];
            foreach (var neighbour in neighbours)
            {
                if (!isTested[neighbour] && HasRoomForRobot(neighbour))
                {
                    queue.Enqueue(neighbour);
                }

                isTested[neighbour] = true;
            }
        }

        return null;
    }
}
