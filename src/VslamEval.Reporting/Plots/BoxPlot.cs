using OxyPlot;

namespace VslamEval.Reporting.Plots;

/// <summary>The values of one row of a box plot, such as the ATE of each seed, in the unit of its axis.</summary>
internal sealed record BoxGroup(string Label, IReadOnlyList<double> Values);

/// <summary>
/// A row for each group: a box from the first to the third quartile, a stroke at the median, whiskers to the extremes,
/// and a dot for each value. The boxes lie flat, which leaves room for long names.
/// </summary>
internal static class BoxPlot
{
    // Rows are 1 apart.
    private const double HalfBoxHeight = 0.3;
    private const double HalfCapHeight = 0.12;

    private const byte FillOpacity = 70;
    private const double OutlineThickness = 1;
    private const double MedianThickness = 2.5;
    private const double DotSize = 2.2;

    public static Plot Of(string title, string valueLabel, IReadOnlyList<BoxGroup> groups)
    {
        var plot = new Plot(title, valueLabel, yLabel: "");
        var names = new List<string>();
        foreach (var (row, group) in groups.Index())
        {
            double[] sorted = [.. group.Values.Where(double.IsFinite).Order()];
            names.Add(sorted.Length > 0 ? group.Label : $"{group.Label} (no value)");
            if (sorted.Length > 0)
            {
                DrawBox(plot, sorted, y: -row, Plot.Colour(row));
            }
        }

        var hasNegativeValues = groups.Any(group => group.Values.Any(value => value < 0));
        return plot.Rows(names).ValuesAlongX(fromZero: !hasNegativeValues);
    }

    /// <summary>Interpolates between the sorted values, as numpy's <c>quantile</c> does.</summary>
    public static double Quantile(double[] sorted, double share)
    {
        var position = share * (sorted.Length - 1);
        var below = (int)position;
        var above = Math.Min(below + 1, sorted.Length - 1);
        return double.Lerp(sorted[below], sorted[above], position - below);
    }

    private static void DrawBox(Plot plot, double[] sorted, double y, OxyColor colour)
    {
        var lowerQuartile = Quantile(sorted, 0.25);
        var upperQuartile = Quantile(sorted, 0.75);
        var bottom = y - HalfBoxHeight;
        var top = y + HalfBoxHeight;
        AreaPoint[] box = [new(lowerQuartile, bottom, top), new(upperQuartile, bottom, top)];
        plot.Area(name: null, [box], colour, FillOpacity);

        DataPoint[] Across(double x, double halfHeight) =>
            [new(x, y - halfHeight), new(x, y + halfHeight), DataPoint.Undefined];
        DataPoint[] Along(double from, double to, double height) =>
            [new(from, height), new(to, height), DataPoint.Undefined];

        DataPoint[] outline =
        [
            .. Across(sorted[0], HalfCapHeight),
            .. Along(sorted[0], lowerQuartile, y),
            .. Across(lowerQuartile, HalfBoxHeight),
            .. Along(lowerQuartile, upperQuartile, bottom),
            .. Along(lowerQuartile, upperQuartile, top),
            .. Across(upperQuartile, HalfBoxHeight),
            .. Along(upperQuartile, sorted[^1], y),
            .. Across(sorted[^1], HalfCapHeight),
        ];
        plot.Line(name: null, outline, Plot.Ink, thickness: OutlineThickness);
        plot.Line(name: null, Across(Quantile(sorted, 0.5), HalfBoxHeight), Plot.Ink, thickness: MedianThickness);
        plot.Dots(name: null, Array.ConvertAll(sorted, value => new DataPoint(value, y)), colour, DotSize);
    }
}
