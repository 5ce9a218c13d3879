namespace VslamEval.Slam.Estimation;

/// <summary>The median that is always one of the values: of an even number, the larger of the middle two.</summary>
internal static class UpperMedian
{
    /// <summary>Returns zero if there are no values.</summary>
    public static T Of<T>(IEnumerable<T> values)
        where T : struct
    {
        List<T> sorted = [.. values.Order()];
        return sorted.ElementAtOrDefault(sorted.Count / 2);
    }
}
