namespace VslamEval.Slam.Vision;

/// <summary>
/// Spreads points over an image, after Mei and others: each new one is taken by going down the quadrants that have the
/// fewest so far. An instance is one node of the tree.
/// </summary>
internal sealed class Quadtree
{
    private const int MaxDepth = 7;

    // A candidate's rank is its index in the caller's list. These two stand for no candidate.
    private const int AlreadyTaken = -1;
    private const int NoneLeft = int.MaxValue;

    private readonly Quadtree[] _children = [];

    // Only a leaf holds ranks, the best first.
    private readonly Queue<int> _ranks = [];
    private int _takenCount;
    private int _bestRank;

    private Quadtree(List<Entry> entries, int depth)
    {
        _takenCount = entries.Count(entry => entry.Rank == AlreadyTaken);
        var candidateCount = entries.Count - _takenCount;
        if (depth < MaxDepth && candidateCount > 1)
        {
            var quadrants = entries.GroupBy(entry => entry.Quadrant, entry => entry.WithinQuadrant());
            _children = [.. quadrants.Select(quadrant => new Quadtree([.. quadrant], depth + 1))];
        }
        else
        {
            _ranks = new Queue<int>(entries.Select(entry => entry.Rank).Where(rank => rank != AlreadyTaken));
        }

        _bestRank = FindBestRank();
    }

    /// <summary>
    /// The candidates in the order that best fills the gaps between the taken pixels. Among equals, the earlier one
    /// comes first. The taken pixels are read at once; the order is worked out as it is read, and can be read once.
    /// </summary>
    public static IEnumerable<T> Spread<T>(
        Camera camera,
        IEnumerable<Pixel> taken,
        IReadOnlyList<T> candidates,
        Func<T, Pixel> pixelOf
    )
    {
        List<Entry> entries =
        [
            .. taken.Select(pixel => Entry.InImage(camera, pixel, AlreadyTaken)),
            .. candidates.Select((candidate, rank) => Entry.InImage(camera, pixelOf(candidate), rank)),
        ];
        var root = new Quadtree(entries, depth: 0);
        return root.TakeAll(candidates);
    }

    private IEnumerable<T> TakeAll<T>(IReadOnlyList<T> candidates)
    {
        for (var i = 0; i < candidates.Count; i++)
        {
            var rank = TakeNext();
            yield return candidates[rank];
        }
    }

    private int TakeNext()
    {
        var child = EmptiestChild();
        var rank = child is null ? _ranks.Dequeue() : child.TakeNext();
        _takenCount++;
        _bestRank = FindBestRank();
        return rank;
    }

    /// <summary>Of the children that still have a candidate, the one with the fewest taken. A leaf has none.</summary>
    private Quadtree? EmptiestChild()
    {
        Quadtree? emptiest = null;
        foreach (var child in _children)
        {
            if (child._bestRank != NoneLeft && (emptiest is null || child.ComesBefore(emptiest)))
            {
                emptiest = child;
            }
        }

        return emptiest;
    }

    private bool ComesBefore(Quadtree other)
    {
        if (_takenCount != other._takenCount)
        {
            return _takenCount < other._takenCount;
        }

        return _bestRank < other._bestRank;
    }

    private int FindBestRank()
    {
        if (_children.Length > 0)
        {
            return _children.Min(child => child._bestRank);
        }

        return _ranks.TryPeek(out var rank) ? rank : NoneLeft;
    }

    /// <summary>A point, with its position scaled to the unit square of the node that holds it.</summary>
    private readonly record struct Entry(int Rank, double U, double V)
    {
        public (bool IsRight, bool IsLower) Quadrant => (U >= 0.5, V >= 0.5);

        public static Entry InImage(Camera camera, Pixel pixel, int rank) =>
            new(rank, (pixel.U + 0.5) / camera.Width, (pixel.V + 0.5) / camera.Height);

        public Entry WithinQuadrant() => new(Rank, WithinHalf(U), WithinHalf(V));

        private static double WithinHalf(double position) => position >= 0.5 ? 2 * position - 1 : 2 * position;
    }
}
