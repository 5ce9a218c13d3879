using VslamEval.Geometry;

namespace VslamEval.Reporting.Comparisons;

/// <summary>
/// The median and the range of a metric over seeds. A run without the metric counts as infinitely bad, so failures push
/// the median up instead of dropping out. A statistic that falls on such a run is null.
/// </summary>
internal sealed record SeedSpread(double? Median, double? Min, double? Max)
{
    /// <param name="values">One for each run. There must be a run.</param>
    public static SeedSpread Of(IEnumerable<double?> values)
    {
        var sorted = values.Select(value => value ?? double.PositiveInfinity).Order().ToArray();
        return new SeedSpread(IfFinite(sorted.Median()), IfFinite(sorted[0]), IfFinite(sorted[^1]));
    }

    private static double? IfFinite(double value) => double.IsFinite(value) ? value : null;
}
