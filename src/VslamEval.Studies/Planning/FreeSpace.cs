namespace VslamEval.Studies;

/// <summary>A short piece of the border between what has been seen and what has not.</summary>
/// <param name="goal">In whose frame it is kept, so that it moves when a loop closes.</param>
/// <param name="local">A little way into the unknown. Two outlooks with the same border can then never clear each other's pieces.</param>
/// <param name="outward">Towards the unknown, as long as the piece is.</param>
internal sealed class Frontier(int goal, Point2 local, Point2 outward)
{
    public Point2 At { get; private set; }

    public Point2 Outward { get; private set; }

    /// <summary>The goals that should have seen past it, and did not.</summary>
    public int Strikes { get; set; }

    public void Place(FactorGraph graph) =>
        (At, Outward) = (graph.Goals[goal][0] * local, outward.Turned(graph.Goals[goal][0].Forward));
}

/// <summary>The space that some goal has seen to be free, which is where goals may be, and its frontier.</summary>
internal sealed class FreeSpace(FactorGraph graph, Robot robot)
{
    private const double PieceLength = 0.3;
    private const double Beyond = 0.15;
    private const int MaxStrikes = 3;

    private readonly List<Outlook> _outlooks = [];
    private readonly List<Frontier> _frontier = [];
    private readonly Dictionary<(int, int), List<(Point2 At, Point2 Back, Outlook Outlook)>> _near = [];

    public IReadOnlyList<Frontier> Frontier => _frontier;

    public long Numbers => 4L * _outlooks.Sum(outlook => outlook.Count) + 5 * _frontier.Count;

    /// <summary>Takes the last goal's outlook, with the obstacles as they now stand.</summary>
    public void Add(Outlook outlook, SegmentIndex obstacles)
    {
        _outlooks.Add(outlook);
        _near.Clear();
        foreach (var (side, _) in outlook.Sides.Where(side => !side.IsSurface && side.Side.Length > 2 * robot.Radius))
        {
            var (outward, points) = (side.Normal, side.Every(PieceLength).ToList());
            _frontier.AddRange(
                points.Select(point => new Frontier(
                    _outlooks.Count - 1,
                    point + Beyond * outward,
                    side.Length / points.Count * outward
                ))
            );
        }

        _frontier.ForEach(piece => piece.Place(graph));
        _frontier.RemoveAll(piece =>
            piece.Strikes >= MaxStrikes || Contains(piece.At) || obstacles.Clearance(piece.At, 1) < Beyond + 0.07
        );
    }

    public bool Contains(Point2 point)
    {
        const double Side = 2;
        var cell = ((int)Math.Floor(point.X / Side), (int)Math.Floor(point.Y / Side));
        if (!_near.TryGetValue(cell, out var near))
        {
            var centre = Side * new Point2(cell.Item1 + 0.5, cell.Item2 + 0.5);
            near = _near[cell] = [
                .. graph
                    .Goals.Zip(_outlooks)
                    .Where(entry => (entry.First.Position - centre).Length < robot.Range + Side)
                    .OrderBy(entry => (entry.First.Position - centre).Length)
                    .Select(entry => (entry.First.Position, Point2.Polar(1, -entry.First.Headings[0]), entry.Second)),
            ];
        }

        for (var i = 0; i < near.Count; i++)
        {
            if (near[i].Outlook.Contains((point - near[i].At).Turned(near[i].Back)))
            {
                // The next point asked for is likely in the same outlook.
                (near[0], near[i]) = (near[i], near[0]);
                return true;
            }
        }

        return false;
    }
}
