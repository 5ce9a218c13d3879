using System.Runtime.CompilerServices;

namespace VslamEval.Studies;

/// <summary>Log odds of occupancy in squares of 10 cm, from the goals' scans. It is drawn anew whenever the graph has moved a goal, so it is as straight as the graph.</summary>
internal sealed class OccupancyGrid(FactorGraph graph, Robot robot)
{
    public const double Side = 0.1;

    // A grazing ray passes through the cells of its wall, so a hit must outweigh many passes.
    private const int Hit = 12;
    private const int Pass = -1;

    private readonly List<(Beam[] Beams, Pose2 DrawnAt)> _scans = [];
    private sbyte[] _odds = [];
    private Box _box;

    public Cells Cells { get; private set; }

    /// <summary>A byte a cell, and a float for each beam that it is drawn from.</summary>
    public long Bytes => Known + sizeof(float) * _scans.Sum(scan => (long)scan.Beams.Length);

    /// <summary>The cells of the least rectangle about all that is known.</summary>
    public long Known =>
        new Cells(
            Box.Around(Enumerable.Range(0, _odds.Length).Where(cell => _odds[cell] != 0).Select(Cells.Centre)),
            Side
        ).Count;

    public bool IsFree(int cell) => _odds[cell] < 0;

    public bool IsOccupied(int cell) => _odds[cell] > 0;

    public bool IsUnknown(int cell) => _odds[cell] == 0;

    /// <summary>Takes the last goal's scans.</summary>
    public void Add(Beam[] beams)
    {
        _scans.Add((beams, graph.Goals[^1][0]));
        var needed = Box.Around(graph.Goals.Select(goal => goal.Position)).Grown(robot.Range + 1);
        var hasMoved = _scans
            .Zip(graph.Goals)
            .Any(pair =>
                (pair.First.DrawnAt.Position - pair.Second.Position).Length
                    + robot.Range * Math.Abs(pair.First.DrawnAt.Heading - pair.Second.Headings[0])
                > Side / 2
            );
        var anew = _odds.Length == 0 || hasMoved || Box.Around([_box.Low, _box.High, needed.Low, needed.High]) != _box;
        if (anew)
        {
            Cells = new(_box = needed.Grown(3), Side);
            _odds = new sbyte[Cells.Count];
        }

        for (var i = anew ? 0 : _scans.Count - 1; i < _scans.Count; i++)
        {
            _scans[i] = (_scans[i].Beams, graph.Goals[i][0]);
            Draw(_scans[i].Beams, _scans[i].DrawnAt);
        }
    }

    /// <summary>Each cell's distance in metres from the nearest of a kind, by two chamfer sweeps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] DistancesFrom(Func<int, bool> isOfKind)
    {
        const float Straight = (float)Side,
            Diagonal = 1.4142f * Straight;
        var (distances, width) = (new float[_odds.Length], Cells.Columns);
        for (var i = 0; i < distances.Length; i++)
        {
            distances[i] =
                isOfKind(i) ? 0
                : i <= width ? 1e3f
                : Math.Min(
                    Math.Min(distances[i - 1], distances[i - width]) + Straight,
                    Math.Min(distances[i - width - 1], distances[i - width + 1]) + Diagonal
                );
        }

        for (var i = distances.Length - width - 2; i >= 0; i--)
        {
            distances[i] = Math.Min(
                distances[i],
                Math.Min(
                    Math.Min(distances[i + 1], distances[i + width]) + Straight,
                    Math.Min(distances[i + width + 1], distances[i + width - 1]) + Diagonal
                )
            );
        }

        return distances;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(Beam[] beams, Pose2 pose)
    {
        void Count(int cell, int evidence) =>
            _odds[cell] = (sbyte)(
                Math.Clamp(_odds[cell] + evidence, -60, 120) is var odds && odds == 0 ? evidence : odds
            );
        foreach (var (bearing, range) in beams)
        {
            var (along, last) = (Point2.Polar(1, pose.Heading + bearing), -1);
            for (double way = 0, end = Math.Min(range - Side / 2, 0.95 * robot.Range); way < end; way += Side / 2)
            {
                if (Cells.Of(pose.Position + way * along) is var cell && cell != last)
                {
                    Count(last = cell, Pass);
                }
            }

            if (double.IsFinite(range))
            {
                Count(Cells.Of(pose.Position + range * along), Hit);
            }
        }
    }
}
