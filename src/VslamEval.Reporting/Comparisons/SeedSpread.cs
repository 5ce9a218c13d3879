using VslamEval.Geometry;

namespace VslamEval.Reporting.Comparisons;

/// <summary>Which values of a metric are the good ones.</summary>
internal enum Better
{
    Lower,
    Higher,

    /// <summary>As for a scale, or the number of a user's step.</summary>
    Unknown,
}

/// <summary>
/// The median and the range of a metric over seeds. A run without the metric counts as infinitely bad, so failures make
/// the median worse instead of dropping out. A statistic that falls on such a run is null. Where it is unknown what bad
/// means, one such run makes all three null.
/// </summary>
internal sealed record SeedSpread(double? Median, double? Min, double? Max)
{
    /// <param name="values">One for each run. There must be a run.</param>
    /// <param name="better">Decides at which end a missing value stands.</param>
    public static SeedSpread Of(IReadOnlyList<double?> values, Better better)
    {
        if (better == Better.Unknown && values.Contains(null))
        {
            return new SeedSpread(Median: null, Min: null, Max: null);
        }

        var worst = better == Better.Higher ? double.NegativeInfinity : double.PositiveInfinity;
        var sorted = values.Select(value => value ?? worst).Order().ToArray();
        return new SeedSpread(IfFinite(sorted.Median()), IfFinite(sorted[0]), IfFinite(sorted[^1]));
    }

    private static double? IfFinite(double value) => double.IsFinite(value) ? value : null;
}
