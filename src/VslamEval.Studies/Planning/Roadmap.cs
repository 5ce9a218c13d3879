namespace VslamEval.Studies;

/// <summary>
/// A probabilistic roadmap with one random sample in each square of the floor, where that is reachable.
/// Dijkstra's search draws and links the samples as it gets to them, so a near goal costs the same in any size of map.
/// </summary>
internal sealed class Roadmap(
    SegmentIndex obstacles,
    FreeSpace free,
    Robot robot,
    Point2 start,
    double spacing,
    double margin,
    Random random
)
{
    private const int LinkedSquares = 2;

    private readonly Dictionary<(int, int), Node?> _samples = [];

    // A robot that stands too near an obstacle may leave, if it gets no nearer.
    private readonly double _startRoom = Math.Clamp(
        0.9 * (obstacles.Clearance(start, robot.Radius + 1) - robot.Radius),
        0.5 * -robot.Radius,
        margin
    );

    /// <summary>The reachable samples, by rising cost.</summary>
    public IEnumerable<Node> Search()
    {
        var open = new PriorityQueue<Node, double>([(new Node(start) { Cost = 0 }, 0)]);
        while (open.TryDequeue(out var node, out var cost))
        {
            if (cost > node.Cost)
            {
                continue;
            }

            if (node.Before is not null)
            {
                yield return node;
            }

            foreach (var next in Around(node.At).Where(next => cost + (next.At - node.At).Length < next.Cost))
            {
                if (cost + Cost(new(node.At, next.At), next.Cost - cost) is var through && through < next.Cost)
                {
                    (next.Cost, next.Before) = (through, node);
                    open.Enqueue(next, through);
                }
            }
        }
    }

    public List<Point2> PathTo(Node goal)
    {
        var path = new List<Point2>();
        for (var node = goal; node is not null; node = node.Before)
        {
            path.Insert(0, node.At);
        }

        return Route.Straighten(path, link => Cost(link, double.PositiveInfinity));
    }

    /// <summary>A link's length, weighed by its least distance from an obstacle. It is infinite where the link is not safe, or costs more than is of use.</summary>
    private double Cost(Segment link, double limit)
    {
        var room = obstacles.Clearance(link, robot.Radius + Route.Comfort) - robot.Radius;
        var cost = link.Length * Route.CostPerMetre(room);
        if (room < (link.From == start ? _startRoom : margin) || cost >= limit)
        {
            return double.PositiveInfinity;
        }

        var side = Math.Min(robot.Radius, robot.Radius + room - 0.05) * link.Along.Normalized().Left;
        return link.Every(0.4).All(point => free.Contains(point + side) && free.Contains(point - side))
            ? cost
            : double.PositiveInfinity;
    }

    private IEnumerable<Node> Around(Point2 point)
    {
        var (column, row) = ((int)Math.Floor(point.X / spacing), (int)Math.Floor(point.Y / spacing));
        for (var i = 0; i < (2 * LinkedSquares + 1) * (2 * LinkedSquares + 1); i++)
        {
            var square = (
                column + i % (2 * LinkedSquares + 1) - LinkedSquares,
                row + i / (2 * LinkedSquares + 1) - LinkedSquares
            );
            if ((_samples.TryGetValue(square, out var known) ? known : _samples[square] = Draw(square)) is { } node)
            {
                yield return node;
            }
        }
    }

    // A few tries, so that a square with little free room, as in a doorway, still gets its sample.
    private Node? Draw((int Column, int Row) square) =>
        Enumerable
            .Range(0, 4)
            .Select(_ => spacing * new Point2(square.Column + random.NextDouble(), square.Row + random.NextDouble()))
            .Where(point =>
                obstacles.Clearance(point, robot.Radius + 1) >= robot.Radius + margin
                && Enumerable
                    .Range(0, 4)
                    .All(i => free.Contains(point + Point2.Polar(robot.Radius + margin / 2, i * Math.PI / 2)))
            )
            .Select(point => new Node(point))
            .FirstOrDefault();

    internal sealed class Node(Point2 at)
    {
        public Point2 At => at;

        public double Cost { get; set; } = double.PositiveInfinity;

        public Node? Before { get; set; }
    }
}
