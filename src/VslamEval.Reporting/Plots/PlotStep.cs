using OxyPlot;

namespace VslamEval.Reporting;

/// <summary>The standard plots, from the data files alone.</summary>
internal sealed class PlotStep() : BuiltInStep("plots", Data, [.. All.Select(plot => FileOf(plot.Name)), FileOf("value-*")])
{
    private const string Time = "time (s)";
    private const int MaxDots = 3000;
    private const int MaxValues = 100;

    private static readonly string[] Data =
    [
        ResultFiles.Trajectory, ResultFiles.FinalTrajectory, ResultFiles.Map, ResultFiles.Landmarks,
        ResultFiles.Measurements, ResultFiles.MeasurementsByFrame, ResultFiles.OneFeature, ResultFiles.Timing, ResultFiles.Values, ResultFiles.Figures("values"),
    ];

    /// <summary>In the order of the report.</summary>
    public static (string Name, Func<StepContext, Plot> Draw)[] All =>
    [
        ("translation-error", context => TrajectoryError(context, "Translation error", "translation", "error (mm)", 1000)),
        ("rotation-error", context => TrajectoryError(context, "Rotation error", "rotation", "angle (degrees)", 1)),
        ("relative-error", context => TrajectoryError(context, "Relative translation error, frame to frame", "rpeTranslation", "error (mm)", 1000)),
        ("rotation-frobenius", context => TrajectoryError(context, "Rotation error as a Frobenius norm", "frobenius", "|R - R true|", 1)),
        ("trajectory", TopView),
        ("map", MapView),
        ("map-error", context => MapError(context, "Mean map error, without outliers", "Filtered")),
        ("map-error-unfiltered", context => MapError(context, "Mean map error, with outliers", "")),
        ("map-size", context => OverTime(context.Input(ResultFiles.Map), "Map size", "size", "landmarks", 1)),
        ("measurement-error", context => OverTime(context.Input(ResultFiles.MeasurementsByFrame), "Mean measurement error", "mean", "error (px)", 1)),
        ("measurement-scatter", context => Scatter(context.Input(ResultFiles.Measurements), "Measured minus ideal, all features")),
        ("feature-scatter", OneFeature),
        ("processing-time", context => OverTime(context.Input(ResultFiles.Timing), "Processing time", "seconds", "time a frame (ms)", 1000)),
    ];

    public static string FileOf(string name) => $"plots/{name}.svg";

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        foreach (var (name, draw) in All)
        {
            cancellation.ThrowIfCancellationRequested();
            File.WriteAllText(context.Output(FileOf(name)), draw(context).ToSvg());
        }

        var values = System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(context.Input(ResultFiles.Figures("values"))))!["values"]!.AsArray();
        foreach (var (index, value) in values.Take(MaxValues).Index())
        {
            var rows = DataFile.Read(context.Input(ResultFiles.Values), "value", "time", "number").Where(row => row[0] == index);
            var line = Thinning.Line(rows.Select(row => new DataPoint(row[1], row[2])), (long)value!["count"]!);
            File.WriteAllText(context.Output(FileOf($"value-{index:D2}")), new Plot((string)value["name"]!, Time, "value").Line(null, line, Plot.Colours[0]).ToSvg());
        }
    }

    private static Plot OverTime(string file, string title, string column, string label, double factor) =>
        new Plot(title, Time, label).FromZero().Line(null, Thinning.Line(file, "time", column, factor), Plot.Colours[0]);

    private static Plot TrajectoryError(StepContext context, string title, string column, string label, double factor)
    {
        var final = Thinning.Line(context.Input(ResultFiles.FinalTrajectory), "time", column, factor);
        return new Plot(title, Time, label).FromZero()
            .Line(final.Count > 0 ? "live" : null, Thinning.Line(context.Input(ResultFiles.Trajectory), "time", column, factor), Plot.Colours[0])
            .Line("final", final, Plot.Colours[1]);
    }

    private static Plot MapError(StepContext context, string title, string suffix)
    {
        List<DataPoint> Column(string name) => Thinning.Line(context.Input(ResultFiles.Map), "time", name + suffix, 1000);
        return new Plot(title, Time, "error (mm)").FromZero()
            .Line("aligned by the first pose", Column("origin"), Plot.Colours[1])
            .Line("rigid fit", Column("rigid"), Plot.Colours[0])
            .Line("fit with scale", Column("scaled"), Plot.Colours[2], LineStyle.Dash);
    }

    private static Plot TopView(StepContext context)
    {
        var rows = Thinning.Rows(context.Input(ResultFiles.Trajectory), MaxDots, "trueX", "trueY", "x", "y");
        return new Plot("Trajectory from above, aligned", "x (m)", "y (m)").Square()
            .Line("truth", rows.ConvertAll(row => new DataPoint(row[0], row[1])), Plot.TruthColour, thickness: 4)
            .Line("estimate", rows.ConvertAll(row => new DataPoint(row[2], row[3])), Plot.Colours[0]);
    }

    private static Plot MapView(StepContext context)
    {
        var file = context.Input(ResultFiles.Landmarks);
        var rows = Thinning.Rows(file, MaxDots / 2, "trueX", "trueY", "x", "y", "outlier");
        var inliers = rows.FindAll(row => row[4] == 0);
        return new Plot("Last map from above, aligned", "x (m)", "y (m)").Square().Note(Shown(rows.Count, file))
            .Dots("truth", inliers.ConvertAll(row => new DataPoint(row[0], row[1])), Plot.TruthColour, 3.5)
            .Dots("estimate", inliers.ConvertAll(row => new DataPoint(row[2], row[3])), Plot.Colours[0], 1.6)
            .Dots("truth of an outlier", [.. rows.Where(row => row[4] != 0).Select(row => new DataPoint(row[0], row[1]))], Plot.Colours[1], 3.5);
    }

    private static Plot OneFeature(StepContext context)
    {
        var file = context.Input(ResultFiles.OneFeature);
        return Scatter(file, DataFile.Read(file, "id").FirstOrDefault() is [var id] ? $"Measured minus ideal, feature {(long)id}" : "Measured minus ideal, one feature");
    }

    private static Plot Scatter(string file, string title)
    {
        static double Reach(double[] row) => Math.Max(Math.Abs(row[0]), Math.Abs(row[1]));
        var rows = Thinning.Rows(file, MaxDots, "du", "dv", "occluded");

        // A few mismatches would shrink the rest to a dot, so the axes hold 98%, and the note counts what they leave out.
        var reach = Math.Max(0.1, 1.3 * rows.Select(Reach).Order().ElementAtOrDefault((int)(0.98 * rows.Count)));
        var inside = rows.FindAll(row => Reach(row) <= reach);
        List<DataPoint> Points(bool occluded) => [.. inside.Where(row => row[2] != 0 == occluded).Select(row => new DataPoint(row[0], row[1]))];
        string?[] notes = [Shown(rows.Count, file), inside.Count < rows.Count ? $"{rows.Count - inside.Count} lie beyond the axes" : null];
        var (size, opacity) = rows.Count > 500 ? (1.5, (byte)90) : (2.5, (byte)200);
        return new Plot(title, "u (px)", "v (px)").Square(reach).LikeAnImage().Note(string.Join("; ", notes.OfType<string>()))
            .Dots("visible", Points(occluded: false), Plot.Colours[0], size, opacity)
            .Dots("occluded", Points(occluded: true), Plot.Colours[1], size + 0.5, 200);
    }

    private static string? Shown(int shown, string file) => Thinning.Count(file) is var all && shown < all ? $"a sample of {shown} from {all}" : null;
}
