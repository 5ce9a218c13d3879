using OxyPlot;
using VslamEval.Reporting.Plots;
using VslamEval.Results.WhyFilter;
using static VslamEval.Reporting.Formatting.DisplayUnits;

namespace VslamEval.Reporting.WhyFilter;

/// <summary>
/// Plots after figures 3 to 11 of Strasdat et al. The paper's surfaces over M and N are lines here, with a colour for
/// each M: solid for bundle adjustment, and dashed for the filter.
/// </summary>
internal static class WhyFilterPlots
{
    private const string PointsLabel = "points N";
    private const double DotSize = 2.5;
    private const double SmallDotSize = 1.5;
    private const double ThinLine = 0.8;
    private const byte ScatterOpacity = 170;

    // The third pose update, the exact one, lies on top of the approximate one, so its line is dashed.
    private const int DashedMethod = 2;

    /// <summary>After figures 3 and 5d: each trial's error across the direction of motion.</summary>
    /// <param name="pair">The cell.</param>
    /// <param name="errorsOf">Gives the errors of a method's trials in metres.</param>
    /// <param name="axisLimit">How many millimetres the axes reach to each side.</param>
    public static Plot Errors(MethodPair pair, Func<StudyCell, IEnumerable<Vector3d>> errorsOf, double axisLimit)
    {
        var title = $"({pair.Ba.Setting}) {pair.Ba.Camera}, M = {pair.Ba.Frames}, N = {pair.Ba.Points}";
        var plot = new Plot(title, "error across, in depth (mm)", "error across, downwards (mm)").Square(axisLimit);
        var beyondAxes = 0;

        void AddDots(StudyCell cell, OxyColor colour, double size)
        {
            var points = errorsOf(cell)
                .Select(error => new DataPoint(MillimetresPerMetre * error.Z, MillimetresPerMetre * error.Y))
                .ToList();
            beyondAxes += points.RemoveAll(point => Math.Max(Math.Abs(point.X), Math.Abs(point.Y)) > axisLimit);
            plot.Dots(NameOfMethod(cell), points, colour, size, ScatterOpacity);
        }

        // The filter's dots are smaller, so that both show where the methods agree.
        AddDots(pair.Ba, Plot.Vermilion, size: 3);
        AddDots(pair.Filter, Plot.Green, size: 1.6);
        return plot.Note(beyondAxes > 0 ? $"{beyondAxes} lie beyond the axes" : null);
    }

    /// <summary>After figures 4, 5 and 7.</summary>
    public static Plot Entropy(StudyPanel panel)
    {
        var plot = OverPoints(panel, "entropy reduction", "bits");
        AddLines(plot, panel.Cells, cell => new DataPoint(cell.Points, cell.EntropyBits), cell => cell.EntropyInterval);
        return plot;
    }

    /// <summary>After figure 4e and f, with the bound in grey.</summary>
    public static Plot Rmse(StudyPanel panel)
    {
        var plot = LogarithmicOverPoints($"{panel.Label}: end-position RMSE", "mm");
        foreach (var (index, cells) in panel.CellsOf(StudyCell.Ba).GroupBy(cell => cell.Frames).Index())
        {
            var bounds = cells.Select(cell => new DataPoint(cell.Points, MillimetresPerMetre * cell.Bound)).ToList();
            plot.Line(index == 0 ? "Cramér-Rao bound" : null, bounds, Plot.TruthColour, thickness: ThinLine);
        }

        static StudyInterval? IntervalOf(StudyCell cell) =>
            cell.RmseInterval is { } metres
                ? new StudyInterval(MillimetresPerMetre * metres.Low, MillimetresPerMetre * metres.High)
                : null;

        AddLines(plot, panel.Cells, cell => new DataPoint(cell.Points, MillimetresPerMetre * cell.Rmse), IntervalOf);
        return plot;
    }

    public static Plot Failures(StudyPanel panel)
    {
        var plot = OverPoints(panel, "failures", "% of trials");
        AddLines(plot, panel.Cells, cell => new DataPoint(cell.Points, 100.0 * cell.Failures / cell.Trials));
        return plot;
    }

    /// <summary>After figure 10.</summary>
    public static Plot Efficiency(StudyPanel panel)
    {
        var plot = OverPoints(panel, "accuracy for its cost", "bits a second");
        AddLines(plot, panel.Cells, cell => new DataPoint(cell.Points, cell.BitsPerSecond));
        return plot;
    }

    public static Plot Nees(StudyPanel panel)
    {
        var plot = LogarithmicOverPoints($"{panel.Label}: the filter's NEES", "mean NEES");
        AddLines(plot, [.. panel.CellsOf(StudyCell.Filter)], cell => new DataPoint(cell.Points, cell.Nees));

        var scoredAxes = panel.Camera == StudyCell.Stereo ? 3 : 2;
        return plot.Note($"a consistent filter has {scoredAxes}");
    }

    /// <summary>After figure 11.</summary>
    public static Plot ErrorAgainstCost(StudyPanel panel)
    {
        var plot = new Plot($"{panel.Label}: error against cost, as N grows", "CPU time (ms)", "RMSE (mm)");
        plot.Logarithmic(x: true, y: true);
        static DataPoint PointOf(StudyCell cell) =>
            new(MillisecondsPerSecond * cell.Seconds, MillimetresPerMetre * cell.Rmse);
        AddLines(plot, panel.Cells, PointOf);
        return plot;
    }

    /// <summary>
    /// After figure 6a: the bits that bundle adjustment gains from twice the frames, as a mean over N.
    /// </summary>
    public static Plot GainFromFrames(IEnumerable<StudyPanel> panels) =>
        GainFromDoubling(panels, "frames", "M", doubled: cell => cell.Frames, held: cell => cell.Points);

    /// <summary>
    /// After figure 6b: the bits that bundle adjustment gains from twice the points, as a mean over M.
    /// </summary>
    public static Plot GainFromPoints(IEnumerable<StudyPanel> panels) =>
        GainFromDoubling(panels, "points", "N", doubled: cell => cell.Points, held: cell => cell.Frames);

    /// <summary>After figure 8a: a line for each method, from cells with the same M.</summary>
    public static Plot RmseByMethod(string title, IEnumerable<StudyCell> cells) =>
        ByMethod(title, "mm", cells, cell => MillimetresPerMetre * cell.Rmse);

    /// <summary>After figures 8b and 9: a line for each method, from cells with the same M.</summary>
    public static Plot CostByMethod(string title, IEnumerable<StudyCell> cells) =>
        ByMethod(title, "CPU time (ms)", cells, cell => MillisecondsPerSecond * cell.Seconds);

    private static string NameOfMethod(StudyCell cell) => cell.Method == StudyCell.Ba ? "BA" : cell.Method;

    private static Plot OverPoints(StudyPanel panel, string title, string unit) =>
        new Plot($"{panel.Label}: {title}", PointsLabel, unit).Logarithmic(x: true, y: false, doublingX: true);

    private static Plot LogarithmicOverPoints(string title, string unit) =>
        new Plot(title, PointsLabel, unit).Logarithmic(x: true, y: true, doublingX: true);

    private static Plot ByMethod(
        string title,
        string unit,
        IEnumerable<StudyCell> cells,
        Func<StudyCell, double> valueOf
    )
    {
        var plot = LogarithmicOverPoints(title, unit);
        foreach (var (index, series) in cells.GroupBy(NameOfMethod).Index())
        {
            var points = series.Select(cell => new DataPoint(cell.Points, valueOf(cell))).ToList();
            var style = index == DashedMethod ? LineStyle.Dash : LineStyle.Solid;
            plot.Line(series.Key, points, Plot.Colour(index), style);
            plot.Dots(name: null, points, Plot.Colour(index), DotSize);
        }

        return plot;
    }

    private static Plot GainFromDoubling(
        IEnumerable<StudyPanel> panels,
        string quantity,
        string symbol,
        Func<StudyCell, int> doubled,
        Func<StudyCell, int> held
    )
    {
        var plot = new Plot($"BA's gain from twice the {quantity}", $"{quantity} {symbol}, before", "bits");
        plot.Logarithmic(x: true, y: false, doublingX: true).FromZero(padded: true);

        // The paper compares only the two settings that move sideways without turning.
        foreach (var (index, panel) in panels.Where(panel => panel.Setting is "i" or "ii").Index())
        {
            var points = MeanGainsFromDoubling([.. panel.CellsOf(StudyCell.Ba)], doubled, held);
            plot.Line(panel.Label, points, Plot.Colour(index));
            plot.Dots(name: null, points, Plot.Colour(index), DotSize);
        }

        return plot;
    }

    /// <summary>For each value whose double is in the grid too, the mean of the bits gained by that doubling.</summary>
    private static List<DataPoint> MeanGainsFromDoubling(
        List<StudyCell> cells,
        Func<StudyCell, int> doubled,
        Func<StudyCell, int> held
    )
    {
        var gains = new List<DataPoint>();
        foreach (var cell in cells)
        {
            var twice = cells.Find(other => doubled(other) == 2 * doubled(cell) && held(other) == held(cell));
            if (twice is not null)
            {
                gains.Add(new DataPoint(doubled(cell), twice.EntropyBits - cell.EntropyBits));
            }
        }

        var gainsByValue = gains.GroupBy(gain => gain.X);
        return [.. gainsByValue.Select(group => new DataPoint(group.Key, group.Average(gain => gain.Y)))];
    }

    /// <summary>
    /// Adds a line for each method and M. The first method's are solid, and have the legend and any intervals.
    /// </summary>
    private static void AddLines(
        Plot plot,
        IReadOnlyList<StudyCell> cells,
        Func<StudyCell, DataPoint> pointOf,
        Func<StudyCell, StudyInterval?>? intervalOf = null
    )
    {
        var methods = cells.Select(cell => cell.Method).Distinct().ToList();
        var frameCounts = cells.Select(cell => cell.Frames).Distinct().ToList();
        foreach (var series in cells.GroupBy(cell => (cell.Method, cell.Frames)))
        {
            var colour = Plot.Colour(frameCounts.IndexOf(series.Key.Frames));
            var points = series.Select(pointOf).ToList();
            var knownPoints = points.FindAll(point => point.IsDefined());
            if (series.Key.Method != methods[0])
            {
                plot.Line(name: null, points, colour, LineStyle.Dash);
                plot.Dots(name: null, knownPoints, colour, SmallDotSize);
                continue;
            }

            plot.Line($"M = {series.Key.Frames}", points, colour, LineStyle.Solid);
            plot.Dots(name: null, knownPoints, colour, DotSize);
            if (intervalOf is not null)
            {
                foreach (var cell in series)
                {
                    AddErrorBar(plot, pointOf(cell).X, intervalOf(cell), colour);
                }
            }
        }

        if (methods.Count > 1)
        {
            plot.Note(intervalOf is null ? "BA solid, filter dashed" : "BA solid with 95% intervals, filter dashed");
        }
    }

    /// <summary>An unknown interval has undefined ends, and so draws nothing.</summary>
    private static void AddErrorBar(Plot plot, double x, StudyInterval? interval, OxyColor colour)
    {
        var low = new DataPoint(x, interval?.Low ?? double.NaN);
        var high = new DataPoint(x, interval?.High ?? double.NaN);
        plot.Line(name: null, [low, high], colour, thickness: ThinLine);
    }
}
