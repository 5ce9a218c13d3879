using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Plots;
using VslamEval.Steps;

namespace VslamEval.Reporting.Comparisons;

/// <summary>Sets the groups of a comparison side by side, each represented by its run with the median ATE.</summary>
internal static class ComparisonPlots
{
    /// <summary>Six colours in two line styles can tell this many lines apart.</summary>
    public const int MaxLines = 12;

    /// <summary>A median error of no more pixels is rounding, as with ideal measurements, and has no scatter.</summary>
    private const double NegligibleErrorPixels = 1e-6;

    /// <summary>How far the axes of the scatters reach, in multiples of the largest median error.</summary>
    private const double ScatterReachInMedians = 3.5;

    /// <summary>What a plot of the metric says below its title, so that it can stand alone in a paper.</summary>
    public static string HowMeasured(Metric metric, Comparison comparison)
    {
        if (metric == Metrics.MapError)
        {
            var fits = comparison.Groups.Select(group => group.MapAlignment).OfType<string>().Distinct();
            return $"after the map's own {string.Join(" or ", fits)} fit, without outliers";
        }

        if (metric == Metrics.MeasurementError || comparison.Protocol is not { } protocol)
        {
            return "of all that has a truth";
        }

        var alignment = $"after {ProtocolText.Alignment(protocol)}";
        return metric == Metrics.Rpe ? $"{ProtocolText.RpeStep(protocol)}, {alignment}" : alignment;
    }

    /// <summary>The errors and the map's size over time, with a line for each group.</summary>
    public static IEnumerable<NamedPlot> OverTime(Comparison comparison, IReadOnlyList<RunGroup> groups)
    {
        Plot Overlay(string title, string yLabel, TimeSeries series)
        {
            var plot = new Plot(title, TimeSeries.AxisLabel, yLabel).FromZero();
            foreach (var (index, group) in groups.Index())
            {
                var points = series.Read(group.MedianRun.ResultPath);
                plot.Line(group.Label, points, Plot.Colour(index), Plot.Style(index));
            }

            return plot;
        }

        var alignment = HowMeasured(Metrics.Ate, comparison);
        var translation = Overlay("Translation error", "error (mm)", TimeSeries.TranslationError);
        yield return new NamedPlot("translation-error", translation.Note(alignment));

        var rotation = Overlay("Rotation error", "angle (degrees)", TimeSeries.RotationError);
        yield return new NamedPlot("rotation-error", rotation.Note(alignment));

        // A rigid fit of a map of unknown scale would show that scale, and not the map's error.
        var fitsScale = groups.Any(group => group.MapAlignment == "sim3");
        var mapErrors = TimeSeries.MapError(fitsScale ? "scaled" : "rigid", withOutliers: false);
        var mapNote = $"after the map's own {(fitsScale ? "sim3" : "se3")} fit, without outliers";
        yield return new NamedPlot("map-error", Overlay("Mean map error", "error (mm)", mapErrors).Note(mapNote));

        if (groups.Any(group => group.MedianRun.Summary?.Features.Count > 0))
        {
            yield return new NamedPlot("map-size", Overlay("Map size", "landmarks", TimeSeries.MapSize));
        }

        var measurements = Overlay("Mean measurement error", "error (px)", TimeSeries.MeasurementError);
        yield return new NamedPlot("measurement-error", measurements);
    }

    /// <summary>Each group's measurement errors, all on the same axes, so that their sizes can be compared.</summary>
    public static IEnumerable<NamedPlot> Scatters(IReadOnlyList<RunGroup> groups)
    {
        var groupsWithErrors = groups.Where(group => MedianErrorPixels(group) > NegligibleErrorPixels).ToList();
        if (groupsWithErrors.Count == 0)
        {
            yield break;
        }

        var reachPixels = ScatterReachInMedians * groupsWithErrors.Max(MedianErrorPixels);
        foreach (var (index, group) in groupsWithErrors.Index())
        {
            var file = group.MedianRun.ResultPath(ResultFiles.Measurements);
            yield return new NamedPlot($"scatter-{index + 1:D2}", ErrorScatterPlot.Of(file, group.Label, reachPixels));
        }
    }

    private static double MedianErrorPixels(RunGroup group) =>
        group.MedianRun.Summary?.Measurements?.Error?.Median ?? 0;
}
