using System.Text.Json.Nodes;
using OxyPlot;

namespace VslamEval.Reporting;

/// <summary>Gives the path of a result file.</summary>
internal delegate string ResultPaths(string name);

/// <summary>The standard plots, from the data files alone.</summary>
internal sealed class PlotStep()
    : BuiltInStep("plots", Data, [.. All.Select(plot => FileOf(plot.Name)), FileOf("value-*")])
{
    private const string Time = "time (s)";
    private const int MaxDots = 3000;
    private const int MaxValues = 100;

    public static readonly string[] Data =
    [
        ResultFiles.Trajectory,
        ResultFiles.FinalTrajectory,
        ResultFiles.Map,
        ResultFiles.Landmarks,
        ResultFiles.Measurements,
        ResultFiles.MeasurementsByFrame,
        ResultFiles.OneFeature,
        ResultFiles.Timing,
        ResultFiles.Values,
        ResultFiles.Figures("values"),
        ResultFiles.Nees,
        ResultFiles.Figures("consistency"),
        ResultFiles.Motion,
        Sequence,
    ];

    /// <summary>Those that need nothing but poses.</summary>
    public static (string Name, Func<ResultPaths, Plot> Draw)[] OfTrajectory =>
        [
            ("translation-error", pathOf =>
                TrajectoryError(pathOf, "Translation error", "translation", "error (mm)", 1000)
            ),
            ("rotation-error", pathOf => TrajectoryError(pathOf, "Rotation error", "rotation", "angle (degrees)", 1)),
            ("relative-error", pathOf =>
                TrajectoryError(pathOf, "Relative translation error", "rpeTranslation", "error (mm)", 1000)
            ),
            ("rotation-frobenius", pathOf =>
                TrajectoryError(pathOf, "Rotation error as a Frobenius norm", "frobenius", "|R - R true|", 1)
            ),
            ("trajectory", TopView),
        ];

    public static (string Name, Func<ResultPaths, Plot> Draw)[] All =>
        [
            .. OfTrajectory,
            ("map", MapView),
            ("map-error", pathOf => MapError(pathOf, "Mean map error, without outliers", "Filtered")),
            ("map-error-unfiltered", pathOf => MapError(pathOf, "Mean map error, with outliers", "")),
            ("map-size", MapSize),
            ("motion", MotionPlot.Of),
            ("measurement-error", pathOf =>
                OverTime(pathOf(ResultFiles.MeasurementsByFrame), "Mean measurement error", "mean", "error (px)", 1)
            ),
            ("measurement-scatter", pathOf =>
                MeasurementPlots.Scatter(pathOf(ResultFiles.Measurements), "Measured minus ideal, all features")
            ),
            ("feature-scatter", OneFeature),
            ("error-by-motion", pathOf =>
                MeasurementPlots.AgainstMotion(
                    pathOf(ResultFiles.Measurements),
                    VslamEval.Sequence.Load(pathOf(Sequence)).Camera
                )
            ),
            ("error-by-angle", pathOf => MeasurementPlots.AgainstAngle(pathOf(ResultFiles.Measurements))),
            ("error-by-age", pathOf => MeasurementPlots.AgainstAge(pathOf(ResultFiles.Measurements))),
            ("nees-pose", pathOf => Nees(pathOf, "pose")),
            ("nees-landmarks", pathOf => Nees(pathOf, "landmarks")),
            ("processing-time", pathOf =>
                OverTime(pathOf(ResultFiles.Timing), "Processing time", "seconds", "time a frame (ms)", 1000)
            ),
        ];

    public static string FileOf(string name) => $"plots/{name}.svg";

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        foreach (var (name, draw) in All)
        {
            cancellation.ThrowIfCancellationRequested();
            File.WriteAllText(context.Output(FileOf(name)), draw(context.Input).ToSvg());
        }

        var values = JsonNode.Parse(File.ReadAllText(context.Input(ResultFiles.Figures("values"))))![
            "values"
        ]!.AsArray();
        var lines = Thinning.Values(
            context.Input(ResultFiles.Values),
            [.. values.Select(value => (long)value!["count"]!)]
        );
        foreach (var (index, (value, line)) in values.Zip(lines).Take(MaxValues).Index())
        {
            File.WriteAllText(
                context.Output(FileOf($"value-{index:D2}")),
                new Plot((string)value!["name"]!, Time, "value").Line(null, line, Plot.Colour(0)).ToSvg()
            );
        }
    }

    private static Plot OverTime(string file, string title, string column, string label, double factor) =>
        new Plot(title, Time, label).FromZero().Line(null, Thinning.Line(file, "time", column, factor), Plot.Colour(0));

    private static Plot TrajectoryError(ResultPaths pathOf, string title, string column, string label, double factor)
    {
        var final = File.Exists(pathOf(ResultFiles.FinalTrajectory))
            ? Thinning.Line(pathOf(ResultFiles.FinalTrajectory), "time", column, factor)
            : [];
        return new Plot(title, Time, label)
            .FromZero()
            .Line(
                final.Count > 0 ? "live" : null,
                Thinning.Line(pathOf(ResultFiles.Trajectory), "time", column, factor),
                Plot.Colour(0)
            )
            .Line("final", final, Plot.Colour(1));
    }

    private static Plot MapSize(ResultPaths pathOf)
    {
        var unbounded =
            Thinning.Line(pathOf(ResultFiles.Map), "time", "unbounded") is var line && line.Exists(point => point.Y > 0)
                ? line
                : [];
        return new Plot("Map size", Time, "landmarks")
            .FromZero()
            .Line(
                unbounded.Count > 0 ? "with a position" : null,
                Thinning.Line(pathOf(ResultFiles.Map), "time", "size"),
                Plot.Colour(0)
            )
            .Line("depth unbounded", unbounded, Plot.Colour(1));
    }

    private static Plot MapError(ResultPaths pathOf, string title, string suffix)
    {
        List<DataPoint> Column(string name) => Thinning.Line(pathOf(ResultFiles.Map), "time", name + suffix, 1000);
        return new Plot(title, Time, "error (mm)")
            .FromZero()
            .Line("aligned by the first pose", Column("origin"), Plot.Colour(1))
            .Line("rigid fit", Column("rigid"), Plot.Colour(0))
            .Line("fit with scale", Column("scaled"), Plot.Colour(2), LineStyle.Dash);
    }

    private static Plot TopView(ResultPaths pathOf)
    {
        // Not every truth has z up, so the axis left out is the one along which the path moves least.
        var rows = Thinning.Rows(pathOf(ResultFiles.Trajectory), MaxDots, "trueX", "trueY", "trueZ", "x", "y", "z");
        double Extent(int axis) => rows.Count == 0 ? 0 : rows.Max(row => row[axis]) - rows.Min(row => row[axis]);
        var dropped = ((int[])[2, 1, 0]).MinBy(axis => Extent(axis) * (axis == 2 ? 1 : 2));
        var (across, up) = (dropped == 0 ? 1 : 0, dropped == 2 ? 1 : 2);
        return new Plot("Trajectory, aligned", $"{"xyz"[across]} (m)", $"{"xyz"[up]} (m)")
            .Square()
            .Line("truth", rows.ConvertAll(row => new DataPoint(row[across], row[up])), Plot.TruthColour, thickness: 4)
            .Line("estimate", rows.ConvertAll(row => new DataPoint(row[3 + across], row[3 + up])), Plot.Colour(0));
    }

    private static Plot MapView(ResultPaths pathOf)
    {
        var file = pathOf(ResultFiles.Landmarks);
        var rows = Thinning.Rows(file, MaxDots / 2, "trueX", "trueY", "x", "y", "outlier");
        var inliers = rows.FindAll(row => row[4] == 0);
        return new Plot("Last map from above, aligned", "x (m)", "y (m)")
            .Square()
            .Note(Thinning.Note(rows.Count, file))
            .Dots("truth", inliers.ConvertAll(row => new DataPoint(row[0], row[1])), Plot.TruthColour, 3.5)
            .Dots("estimate", inliers.ConvertAll(row => new DataPoint(row[2], row[3])), Plot.Colour(0), 1.6)
            .Dots(
                "truth of an outlier",
                [.. rows.Where(row => row[4] != 0).Select(row => new DataPoint(row[0], row[1]))],
                Plot.Colour(1),
                3.5
            );
    }

    private static Plot OneFeature(ResultPaths pathOf)
    {
        var file = pathOf(ResultFiles.OneFeature);
        return MeasurementPlots.Scatter(
            file,
            DataFile.Read(file, "id").FirstOrDefault() is [var id]
                ? $"Measured minus ideal, feature {(long)id}"
                : "Measured minus ideal, one feature"
        );
    }

    private static Plot Nees(ResultPaths pathOf, string kind)
    {
        var plot = new Plot(
            $"NEES of the {kind}{(kind == "pose" ? "" : ", median")}, and its 95% band",
            Time,
            "NEES"
        ).Line(null, Thinning.Line(pathOf(ResultFiles.Nees), "time", kind), Plot.Colour(0));
        return
            Headline.At(
                JsonNode.Parse(File.ReadAllText(pathOf(ResultFiles.Figures("consistency")))),
                $"nees.{kind}.band"
            )
                is { } band
            ? plot.Band((double)band[0]!, (double)band[1]!)
            : plot;
    }
}
