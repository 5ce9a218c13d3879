namespace VslamEval;

/// <summary>The middle value, or the mean of the middle two. There must be a value.</summary>
internal static class Medians
{
    public static double Median(this IEnumerable<double> values) => InPlace([.. values]);

    /// <summary>Sorts the values.</summary>
    public static double InPlace(Span<double> values)
    {
        values.Sort();
        return values[(values.Length - 1) / 2] / 2 + values[values.Length / 2] / 2;
    }
}
