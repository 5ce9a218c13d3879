using OxyPlot;
using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>
/// Each measurement's error as a dot in the image plane. A bias shows as a cloud that is off centre, and motion blur as
/// one that is stretched.
/// </summary>
internal static class ErrorScatterPlot
{
    private const int MaxDots = 3000;

    // A few mismatches would shrink the rest to a dot, so the axes are fitted to this share of the errors.
    private const double ShareWithinAxes = 0.98;
    private const double AxisMargin = 1.3;
    private const double MinReachPixels = 0.1;

    // Many dots are drawn small and faint, so that their density shows.
    private const int MaxSparseDots = 500;
    private const double SparseDotSize = 2.5;
    private const double DenseDotSize = 1.5;
    private const double OccludedExtraSize = 0.5;
    private const byte StrongOpacity = 200;
    private const byte FaintOpacity = 90;

    public static Plot OfAllFeatures(ResultPaths pathOf) =>
        Of(pathOf(ResultFiles.Measurements), "Measured minus ideal, all features");

    public static Plot OfOneFeature(ResultPaths pathOf)
    {
        var file = pathOf(ResultFiles.OneFeature);
        var feature = DataFile.Read(file, "id").FirstOrDefault() is [var id] ? $"feature {(long)id}" : "one feature";
        return Of(file, $"Measured minus ideal, {feature}");
    }

    /// <param name="file">A data file with a row for each measurement.</param>
    /// <param name="title">The plot's title.</param>
    /// <param name="reachPixels">How far the axes reach from zero, or null to fit them to the errors.</param>
    public static Plot Of(string file, string title, double? reachPixels = null)
    {
        var rows = Thinning.Sample(file, MaxDots, "du", "dv", "occluded");
        var errors = rows.ConvertAll(row => new PixelError(U: row[0], V: row[1], IsOccluded: row[2] != 0));

        var reach = reachPixels ?? FitReach(errors);
        var shown = errors.FindAll(error => error.Reach <= reach);
        var visible = shown.Where(error => !error.IsOccluded).Select(error => error.Point).ToList();
        var occluded = shown.Where(error => error.IsOccluded).Select(error => error.Point).ToList();

        var isDense = errors.Count > MaxSparseDots;
        var dotSize = isDense ? DenseDotSize : SparseDotSize;
        var opacity = isDense ? FaintOpacity : StrongOpacity;
        var visibleName = occluded.Count > 0 ? "visible" : null;
        return new Plot(title, "u (px)", "v (px)")
            .Square(reach)
            .LikeAnImage()
            .Note(DescribeOmissions(file, errors.Count, shown.Count))
            .Dots(visibleName, visible, Plot.Blue, dotSize, opacity)
            .Dots("occluded", occluded, Plot.Vermilion, dotSize + OccludedExtraSize, StrongOpacity);
    }

    private static double FitReach(List<PixelError> errors)
    {
        var sortedReaches = errors.Select(error => error.Reach).Order();
        var quantile = sortedReaches.ElementAtOrDefault((int)(ShareWithinAxes * errors.Count));
        return Math.Max(MinReachPixels, AxisMargin * quantile);
    }

    private static string DescribeOmissions(string file, int sampledCount, int shownCount)
    {
        var notes = new List<string>();
        if (Thinning.SampleNote(sampledCount, file) is { } sampleNote)
        {
            notes.Add(sampleNote);
        }

        if (shownCount < sampledCount)
        {
            notes.Add($"{sampledCount - shownCount} lie beyond the axes");
        }

        return string.Join("; ", notes);
    }

    /// <summary>A measured position minus the ideal one.</summary>
    private readonly record struct PixelError(double U, double V, bool IsOccluded)
    {
        public DataPoint Point => new(U, V);

        /// <summary>How far square axes must reach to hold it.</summary>
        public double Reach => Math.Max(Math.Abs(U), Math.Abs(V));
    }
}
