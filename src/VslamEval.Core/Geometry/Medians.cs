namespace VslamEval.Geometry;

/// <summary>The median of at least one value. For an even count it is the mean of the middle two.</summary>
internal static class Medians
{
    public static double Median(this IEnumerable<double> values) => InPlace([.. values]);

    /// <summary>Finds the median without a copy, and leaves the values sorted.</summary>
    public static double InPlace(Span<double> values)
    {
        values.Sort();
        var lowerMiddle = values[(values.Length - 1) / 2];
        var upperMiddle = values[values.Length / 2];

        // Halving before adding cannot overflow.
        return lowerMiddle / 2 + upperMiddle / 2;
    }
}
