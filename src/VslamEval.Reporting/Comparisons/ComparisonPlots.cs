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

    /// <summary>The errors and the map's size over time, with a line for each group.</summary>
    public static IEnumerable<NamedPlot> OverTime(IReadOnlyList<RunGroup> groups)
    {
        NamedPlot Overlay(string name, string title, string yLabel, TimeSeries series)
        {
            var plot = new Plot(title, TimeSeries.AxisLabel, yLabel).FromZero();
            foreach (var (index, group) in groups.Index())
            {
                var points = series.Read(group.MedianRun.ResultPath);
                plot.Line(group.Label, points, Plot.Colour(index), Plot.Style(index));
            }

            return new NamedPlot(name, plot);
        }

        yield return Overlay("translation-error", "Translation error", "error (mm)", TimeSeries.TranslationError);
        yield return Overlay("rotation-error", "Rotation error", "angle (degrees)", TimeSeries.RotationError);
        yield return Overlay(
            "map-error",
            "Mean map error after a rigid fit, without outliers",
            "error (mm)",
            TimeSeries.MapError("rigid", withOutliers: false)
        );
        yield return Overlay("map-size", "Map size", "landmarks", TimeSeries.MapSize);
        yield return Overlay("measurement-error", "Mean measurement error", "error (px)", TimeSeries.MeasurementError);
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
