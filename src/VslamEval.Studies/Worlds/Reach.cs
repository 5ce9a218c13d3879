namespace VslamEval.Studies;

/// <summary>Where a robot can go from its start, by flooding a fine grid.</summary>
internal sealed class Reach
{
    private readonly SegmentIndex _faces;
    private readonly Robot _robot;
    private readonly Cells _cells;
    private readonly bool[] _reached;

    public Reach(SegmentIndex faces, Box extent, Point2 start, Robot robot)
    {
        // A step between two free cells is too short to cross a wall, however thin.
        (_faces, _robot, _cells) = (faces, robot, new(extent.Grown(robot.Radius + 0.3), Math.Min(0.1, robot.Radius)));
        _reached = new bool[_cells.Count];
        bool IsFree(int cell) => faces.Clearance(_cells.Centre(cell), robot.Radius) >= robot.Radius;

        // In a corner, the start's own cell and its four neighbours may all be too near a wall.
        var (open, tried) = (
            new Queue<int>(
                _cells
                    .In(new Box(start, start).Grown(2 * _cells.Side))
                    .Where(cell => IsFree(cell) && faces.Sees(start, _cells.Centre(cell)))
            ),
            new bool[_cells.Count]
        );
        IsWedged = open.Count == 0;
        while (Escape is null && open.TryDequeue(out var cell))
        {
            (_reached[cell], Escape) = (true, _cells.IsOnRim(cell) ? _cells.Centre(cell) : null);
            foreach (
                var next in Escape is null
                    ? (ReadOnlySpan<int>)[cell - 1, cell + 1, cell - _cells.Columns, cell + _cells.Columns]
                    : []
            )
            {
                if (!tried[next] && IsFree(next))
                {
                    open.Enqueue(next);
                }

                tried[next] = true;
            }
        }
    }

    public bool IsWedged { get; }

    /// <summary>Where the robot gets outside all walls, if it does.</summary>
    public Point2? Escape { get; }

    /// <summary>Tries the places right before the landmark first, since one of those nearly always sees it.</summary>
    public bool Sees(Tag tag) =>
        ((double[])[_robot.Radius + 0.3, _robot.Range]).Any(range =>
            _cells
                .In(new Box(tag.Position, tag.Position).Grown(range))
                .Any(cell => _reached[cell] && tag.IsSeenFrom(_cells.Centre(cell), _robot.Range, _faces))
        );
}
