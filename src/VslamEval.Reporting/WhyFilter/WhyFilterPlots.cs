using OxyPlot;

namespace VslamEval.Reporting;

/// <summary>Plots after the paper's figures 3 to 11. Its surfaces over M and N are lines here: a colour for each M, solid for BA and dashed for the filter.</summary>
internal static class WhyFilterPlots
{
    private const string Points = "points N";

    /// <summary>Figures 3 and 5d, across the direction of motion.</summary>
    public static Plot Errors(
        IReadOnlyList<StudyCell> methods,
        Func<StudyCell, IEnumerable<Vector3d>> errorsOf,
        double reach
    )
    {
        var (first, beyond) = (methods[0], 0);
        var plot = new Plot(
            $"({first.Setting}) {first.Camera}, M = {first.Frames}, N = {first.Points}",
            "error across, in depth (mm)",
            "error across, downwards (mm)"
        ).Square(reach);
        foreach (var cell in methods)
        {
            var points = errorsOf(cell).Select(error => new DataPoint(1000 * error.Z, 1000 * error.Y)).ToList();
            beyond += points.RemoveAll(point => Math.Max(Math.Abs(point.X), Math.Abs(point.Y)) > reach);
            plot.Dots(
                cell.MethodName,
                points,
                Plot.Colour(cell.Method == "ba" ? 1 : 2),
                cell.Method == "ba" ? 3 : 1.6,
                170
            );
        }

        return plot.Note(beyond > 0 ? $"{beyond} lie beyond the axes" : null);
    }

    /// <summary>Figures 4, 5 and 7.</summary>
    public static Plot Entropy(IReadOnlyList<StudyCell> cells) =>
        OverPoints(
            cells,
            "entropy reduction",
            "bits",
            cell => cell["entropyBits"],
            cell => cell.Interval("entropyInterval")
        );

    /// <summary>Figure 4e and f, with the bound in grey.</summary>
    public static Plot Rmse(IReadOnlyList<StudyCell> cells)
    {
        var plot = new Plot($"{Name(cells)}: end-position RMSE", Points, "mm").Logarithmic(
            x: true,
            y: true,
            doublingX: true
        );
        foreach (var (index, row) in cells.Where(cell => cell.Method == "ba").GroupBy(cell => cell.Frames).Index())
        {
            plot.Line(
                index == 0 ? "Cramér-Rao bound" : null,
                [.. row.Select(cell => new DataPoint(cell.Points, 1000 * cell["bound"]))],
                Plot.TruthColour,
                thickness: 0.8
            );
        }

        return Lines(
            plot,
            cells,
            cell => new(cell.Points, 1000 * cell["rmse"]),
            cell => cell.Interval("rmseInterval") is var (low, high) ? (1000 * low, 1000 * high) : default
        );
    }

    public static Plot Failures(IReadOnlyList<StudyCell> cells) =>
        OverPoints(cells, "failures", "% of trials", cell => 100 * cell["failures"] / cell["trials"]);

    /// <summary>Figure 10.</summary>
    public static Plot Efficiency(IReadOnlyList<StudyCell> cells) =>
        OverPoints(cells, "accuracy for its cost", "bits a second", cell => cell["bitsPerSecond"]);

    public static Plot Nees(IReadOnlyList<StudyCell> cells) =>
        OverPoints([.. cells.Where(cell => cell.Method == "filter")], "the filter's NEES", "mean NEES", cell =>
                cell["nees"]
            )
            .Logarithmic(x: true, y: true, doublingX: true)
            .Note($"a consistent filter has {(cells[0].Camera == "stereo" ? 3 : 2)}");

    /// <summary>Figure 11.</summary>
    public static Plot ErrorAgainstCost(IReadOnlyList<StudyCell> cells) =>
        Lines(
            new Plot($"{Name(cells)}: error against cost, as N grows", "CPU time (ms)", "RMSE (mm)").Logarithmic(
                x: true,
                y: true
            ),
            cells,
            cell => new(1000 * cell["seconds"], 1000 * cell["rmse"])
        );

    /// <summary>Figure 6: what BA gains by twice the frames or twice the points, averaged over the other.</summary>
    public static Plot Doubling(IReadOnlyList<StudyCell> cells, bool frames)
    {
        var plot = new Plot(
            $"BA's gain from twice the {(frames ? "frames" : "points")}",
            frames ? "frames M, before" : "points N, before",
            "bits"
        )
            .Logarithmic(x: true, y: false, doublingX: true)
            .FromZero(padded: true);
        foreach (
            var (index, series) in cells
                .Where(cell => cell.Method == "ba" && cell.Setting is "i" or "ii")
                .GroupBy(cell => $"({cell.Setting}) {cell.Camera}")
                .Index()
        )
        {
            var gains = series.SelectMany(cell =>
                series
                    .Where(other =>
                        (other.Frames, other.Points)
                        == (frames ? (2 * cell.Frames, cell.Points) : (cell.Frames, 2 * cell.Points))
                    )
                    .Select(other =>
                        (At: frames ? cell.Frames : cell.Points, Bits: other["entropyBits"] - cell["entropyBits"])
                    )
            );
            List<DataPoint> points =
            [
                .. gains
                    .GroupBy(gain => gain.At)
                    .Select(group => new DataPoint(group.Key, group.Average(gain => gain.Bits))),
            ];
            plot.Line(series.Key, points, Plot.Colour(index)).Dots(null, points, Plot.Colour(index), 2.5);
        }

        return plot;
    }

    /// <summary>Figures 8 and 9: a line for each method, at one M.</summary>
    public static Plot ByMethod(string title, IEnumerable<StudyCell> cells, string key, string unit)
    {
        var plot = new Plot(title, Points, unit).Logarithmic(x: true, y: true, doublingX: true);
        foreach (var (index, series) in cells.GroupBy(cell => cell.MethodName).Index())
        {
            List<DataPoint> points = [.. series.Select(cell => new DataPoint(cell.Points, 1000 * cell[key]))];
            plot.Line(series.Key, points, Plot.Colour(index), index == 2 ? LineStyle.Dash : LineStyle.Solid)
                .Dots(null, points, Plot.Colour(index), 2.5);
        }

        return plot;
    }

    private static string Name(IReadOnlyList<StudyCell> cells) => $"({cells[0].Setting}) {cells[0].Camera}";

    private static Plot OverPoints(
        IReadOnlyList<StudyCell> cells,
        string title,
        string unit,
        Func<StudyCell, double> value,
        Func<StudyCell, (double, double)>? interval = null
    ) =>
        Lines(
            new Plot($"{Name(cells)}: {title}", Points, unit).Logarithmic(x: true, y: false, doublingX: true),
            cells,
            cell => new(cell.Points, value(cell)),
            interval
        );

    private static Plot Lines(
        Plot plot,
        IReadOnlyList<StudyCell> cells,
        Func<StudyCell, DataPoint> point,
        Func<StudyCell, (double Low, double High)>? interval = null
    )
    {
        var (methods, frames) = (
            cells.Select(cell => cell.Method).Distinct().ToList(),
            cells.Select(cell => cell.Frames).Distinct().ToList()
        );
        foreach (var series in cells.GroupBy(cell => (cell.Method, cell.Frames)))
        {
            var (colour, isFirst) = (Plot.Colour(frames.IndexOf(series.Key.Frames)), series.Key.Method == methods[0]);
            List<DataPoint> points = [.. series.Select(point)];
            plot.Line(
                    isFirst ? $"M = {series.Key.Frames}" : null,
                    points,
                    colour,
                    isFirst ? LineStyle.Solid : LineStyle.Dash
                )
                .Dots(null, points.FindAll(each => each.IsDefined()), colour, isFirst ? 2.5 : 1.5);
            foreach (var cell in series.Where(_ => interval is not null && isFirst))
            {
                plot.Line(
                    null,
                    [new(point(cell).X, interval!(cell).Low), new(point(cell).X, interval(cell).High)],
                    colour,
                    thickness: 0.8
                );
            }
        }

        return plot.Note(
            methods.Count > 1 ? $"BA solid{(interval is null ? "" : " with 95% intervals")}, filter dashed" : null
        );
    }
}
