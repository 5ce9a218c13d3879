using System.Runtime.CompilerServices;
using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Planning;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.GridPlanning;

/// <summary>
/// The log odds of occupancy in squares of 10 cm, from the goals' scans. The grid is drawn anew whenever the factor
/// graph has moved a goal, so it is as straight as the graph.
/// </summary>
internal sealed class OccupancyGrid(FactorGraph graph, RobotModel robot)
{
    /// <summary>The side of a cell in metres.</summary>
    public const double CellSide = 0.1;

    // What a beam adds to the cell that it ends in, and to those that it passes. A grazing beam passes through the
    // cells of its wall, so a hit must outweigh many passes.
    private const int HitEvidence = 12;
    private const int PassEvidence = -1;

    // The log odds are kept within what a signed byte holds.
    private const int MinLogOdds = -60;
    private const int MaxLogOdds = 120;

    // The grid reaches at least this many metres beyond the sensor's range, so that every cell that a beam has touched
    // has all its neighbours. A new grid gets spare room too, so that it need not grow at every goal.
    private const double UnknownBorder = 1;
    private const double SpareRoom = 3;

    // The lengths in metres of the steps of the distance transform, and its value for a cell that it has not reached.
    private const float StraightStep = (float)CellSide;
    private const float DiagonalStep = 1.4142f * StraightStep;
    private const float FarAway = 1e3f;

    private readonly List<DrawnScan> _scanOfGoal = [];
    private sbyte[] _logOdds = [];
    private Box _extent;

    /// <summary>The grid's geometry. The cells are numbered anew whenever it is redrawn.</summary>
    public CellGrid Cells { get; private set; }

    /// <summary>The number of cells in the least rectangle about all that is known.</summary>
    public long UsedCellCount
    {
        get
        {
            var knownCentres = AllCells.Where(cell => !IsUnknown(cell)).Select(Cells.CentreOf);
            return new CellGrid(Box.Around(knownCentres), CellSide).Count;
        }
    }

    /// <summary>A byte for each used cell, and a float for each beam that the grid is redrawn from.</summary>
    public long StoredBytes => UsedCellCount + sizeof(float) * _scanOfGoal.Sum(scan => (long)scan.Beams.Length);

    public IEnumerable<int> AllCells => Enumerable.Range(0, Cells.Count);

    public bool IsFree(int cell) => _logOdds[cell] < 0;

    public bool IsOccupied(int cell) => _logOdds[cell] > 0;

    public bool IsUnknown(int cell) => _logOdds[cell] == 0;

    /// <summary>What to add to a cell's number to get its four neighbours across a side.</summary>
    public int[] SideNeighbourOffsets() => [-1, 1, -Cells.Columns, Cells.Columns];

    /// <summary>What to add to a cell's number to get its four neighbours across a corner.</summary>
    public int[] CornerNeighbourOffsets() =>
        [-Cells.Columns - 1, -Cells.Columns + 1, Cells.Columns - 1, Cells.Columns + 1];

    /// <summary>Adds the panorama of the last goal.</summary>
    public void Add(Beam[] panorama)
    {
        _scanOfGoal.Add(new DrawnScan(panorama, graph.Goals[^1].FirstLook));

        var neededExtent = Box.Around(graph.Goals.Select(goal => goal.Position)).Grown(robot.Range + UnknownBorder);
        var isLargeEnough = _logOdds.Length > 0 && _extent.Contains(neededExtent);
        var hasAnyGoalMoved = Enumerable.Range(0, _scanOfGoal.Count).Any(HasMovedSinceDrawn);
        if (isLargeEnough && !hasAnyGoalMoved)
        {
            Draw(_scanOfGoal[^1]);
        }
        else
        {
            Redraw(neededExtent.Grown(SpareRoom));
        }
    }

    /// <summary>
    /// The distance in metres from each cell to the nearest cell of some kind, by the chamfer transform. One sweep
    /// carries distances up the grid from each cell's four earlier neighbours, and a second one carries them back down.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] DistancesFrom(Func<int, bool> isOfKind)
    {
        var distances = new float[_logOdds.Length];
        var width = Cells.Columns;
        for (var cell = 0; cell < distances.Length; cell++)
        {
            if (isOfKind(cell))
            {
                distances[cell] = 0;
            }
            else if (cell <= width)
            {
                distances[cell] = FarAway;
            }
            else
            {
                var acrossSide = Math.Min(distances[cell - 1], distances[cell - width]) + StraightStep;
                var acrossCorner = Math.Min(distances[cell - width - 1], distances[cell - width + 1]) + DiagonalStep;
                distances[cell] = Math.Min(acrossSide, acrossCorner);
            }
        }

        for (var cell = distances.Length - width - 2; cell >= 0; cell--)
        {
            var acrossSide = Math.Min(distances[cell + 1], distances[cell + width]) + StraightStep;
            var acrossCorner = Math.Min(distances[cell + width + 1], distances[cell + width - 1]) + DiagonalStep;
            distances[cell] = Math.Min(distances[cell], Math.Min(acrossSide, acrossCorner));
        }

        return distances;
    }

    /// <summary>
    /// Whether the graph has moved a goal so far that the end of a beam may have moved by half a cell.
    /// </summary>
    private bool HasMovedSinceDrawn(int goal)
    {
        var drawnAt = _scanOfGoal[goal].Pose;
        var estimate = graph.Goals[goal].FirstLook;
        var shift = (drawnAt.Position - estimate.Position).Length;
        var swing = robot.Range * Math.Abs(drawnAt.Heading - estimate.Heading);
        return shift + swing > CellSide / 2;
    }

    private void Redraw(Box extent)
    {
        _extent = extent;
        Cells = new CellGrid(extent, CellSide);
        _logOdds = new sbyte[Cells.Count];
        for (var goal = 0; goal < _scanOfGoal.Count; goal++)
        {
            _scanOfGoal[goal] = _scanOfGoal[goal] with { Pose = graph.Goals[goal].FirstLook };
            Draw(_scanOfGoal[goal]);
        }
    }

    /// <summary>Walks along each beam in steps of half a cell, and stops half a cell before its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(DrawnScan scan)
    {
        var origin = scan.Pose.Position;
        foreach (var beam in scan.Beams)
        {
            var direction = Point2.Polar(1, scan.Pose.Heading + beam.Bearing);
            var freeLength = Math.Min(beam.Range - CellSide / 2, Panorama.UsableRangeFraction * robot.Range);

            var previousCell = -1;
            for (var distance = 0.0; distance < freeLength; distance += CellSide / 2)
            {
                var cell = Cells.CellOf(origin + distance * direction);
                if (cell != previousCell)
                {
                    AddEvidence(cell, PassEvidence);
                    previousCell = cell;
                }
            }

            if (double.IsFinite(beam.Range))
            {
                AddEvidence(Cells.CellOf(origin + beam.Range * direction), HitEvidence);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddEvidence(int cell, int evidence)
    {
        var logOdds = Math.Clamp(_logOdds[cell] + evidence, MinLogOdds, MaxLogOdds);

        // Zero means unknown, so where the evidence cancels, the newest decides.
        _logOdds[cell] = (sbyte)(logOdds == 0 ? evidence : logOdds);
    }

    /// <summary>A goal's panorama, and the pose at which it was last drawn into the grid.</summary>
    private readonly record struct DrawnScan(Beam[] Beams, Pose2 Pose);
}
