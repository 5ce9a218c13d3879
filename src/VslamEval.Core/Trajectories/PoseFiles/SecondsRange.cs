namespace VslamEval.Trajectories.PoseFiles;

/// <summary>The first and the last time of a series, in exact seconds.</summary>
internal readonly record struct SecondsRange(decimal First, decimal Last)
{
    /// <summary>
    /// The length of the intersection over that of the union: 1 for equal ranges, 0 for disjoint ones.
    /// </summary>
    public decimal OverlapWith(SecondsRange other)
    {
        var union = Math.Max(Last, other.Last) - Math.Min(First, other.First);
        if (union <= 0)
        {
            return 0;
        }

        var intersection = Math.Max(0, Math.Min(Last, other.Last) - Math.Max(First, other.First));
        return intersection / union;
    }
}
