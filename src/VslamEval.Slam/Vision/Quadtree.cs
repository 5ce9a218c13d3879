namespace VslamEval.Slam;

/// <summary>Spreads points over an image, after Mei and others: each new one goes down the quadrants that have the fewest so far.</summary>
internal sealed class Quadtree
{
    private const int MaxDepth = 7;

    private readonly Quadtree[] _children = [];
    private readonly Queue<int> _candidates = [];
    private int _taken;
    private int _best = int.MaxValue;

    // The pixels are scaled to the unit square of this node.
    private Quadtree(List<(int Rank, double U, double V)> points, int depth)
    {
        _taken = points.Count(point => point.Rank < 0);
        if (depth < MaxDepth && points.Count - _taken > 1)
        {
            _children =
            [
                .. points
                    .GroupBy(point => (point.U >= 0.5, point.V >= 0.5))
                    .Select(quadrant => new Quadtree([.. quadrant.Select(Zoomed)], depth + 1)),
            ];
        }
        else
        {
            _candidates = new(points.Select(point => point.Rank).Where(rank => rank >= 0));
        }

        FindBest();
    }

    /// <summary>The candidates in the order that fills the gaps between the taken pixels best. Among equals, the earlier one comes first.</summary>
    public static IEnumerable<T> Spread<T>(
        Camera camera,
        IEnumerable<Pixel> taken,
        IReadOnlyList<T> candidates,
        Func<T, Pixel> pixelOf
    )
    {
        (int, double, double) Entry(int rank, Pixel pixel) =>
            (rank, (pixel.U + 0.5) / camera.Width, (pixel.V + 0.5) / camera.Height);
        var root = new Quadtree(
            [
                .. taken.Select(pixel => Entry(-1, pixel)),
                .. candidates.Select((candidate, rank) => Entry(rank, pixelOf(candidate))),
            ],
            0
        );
        return candidates.Select(_ => candidates[root.Take()]);
    }

    private static (int, double, double) Zoomed((int Rank, double U, double V) point) =>
        (point.Rank, 2 * point.U - (point.U >= 0.5 ? 1 : 0), 2 * point.V - (point.V >= 0.5 ? 1 : 0));

    private int Take()
    {
        Quadtree? emptiest = null;
        foreach (var child in _children)
        {
            emptiest =
                child._best < int.MaxValue
                && (emptiest is null || (child._taken, child._best).CompareTo((emptiest._taken, emptiest._best)) < 0)
                    ? child
                    : emptiest;
        }

        var rank = emptiest?.Take() ?? _candidates.Dequeue();
        _taken++;
        FindBest();
        return rank;
    }

    private void FindBest() =>
        _best =
            _children.Length > 0 ? _children.Min(child => child._best)
            : _candidates.TryPeek(out var next) ? next
            : int.MaxValue;
}
