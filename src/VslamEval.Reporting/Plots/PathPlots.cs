using OxyPlot;
using VslamEval.Reporting.Formatting;
using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Plots;

/// <summary>One of several runs in a plot, with its name in the legend.</summary>
internal sealed record LabelledRun(string Label, ISummary Summary, ResultPaths PathOf);

/// <summary>Aligned paths over the true one, seen from above at one scale on both axes.</summary>
internal static class PathPlots
{
    public const int MaxBuckets = 1500;

    /// <summary>The true path is drawn wide and pale, so that it still shows where an estimate lies on it.</summary>
    private const double TruthThickness = 5.5;

    private static readonly OxyColor TruthColour = OxyColor.Parse("#D8DBDF");

    /// <summary>One run's path, in colours that give the distance from the truth.</summary>
    public static Plot ColouredByError(PlottedRun run)
    {
        var path = PathPoint.ReadPath(run.PathOf, MaxBuckets);
        var view = ViewFromAbove.Of(run, path);
        var plot = NewPlot("Path from above", view).Note($"after {ProtocolText.Alignment(run.Protocol)}");
        if (!path.Exists(point => point.HasEstimate))
        {
            return plot;
        }

        var isInMillimetres = path.Max(point => point.Error) < 1;
        var factor = isInMillimetres ? DisplayUnits.MillimetresPerMetre : 1;
        var points = new List<ValuedPoint>();
        foreach (var point in path)
        {
            if (point.BreaksEstimate)
            {
                points.Add(new ValuedPoint(DataPoint.Undefined, double.NaN));
            }

            points.Add(new ValuedPoint(view.Project(point.Estimate), factor * point.Error));
        }

        var truth = run.ReadTruePath(path).ConvertAll(view.Project);
        DrawTruth(plot, truth);
        plot.ColouredLine($"translation error ({(isInMillimetres ? "mm" : "m")})", points);
        return plot.Mark("start", truth[0]);
    }

    /// <summary>The paths of several runs on one sequence, each in the colour of its index.</summary>
    public static Plot Overlaid(string title, IReadOnlyList<LabelledRun> runs)
    {
        var paths = runs.Select(run => PathPoint.ReadPath(run.PathOf, MaxBuckets)).ToList();
        var firstWithEstimate = paths.FindIndex(path => path.Exists(point => point.HasEstimate));
        if (firstWithEstimate < 0)
        {
            return new Plot(title, "", "");
        }

        var first = PlottedRun.Of(runs[firstWithEstimate].Summary, runs[firstWithEstimate].PathOf);
        var view = ViewFromAbove.Of(first, paths[firstWithEstimate]);
        var truth = first.ReadTruePath(paths[firstWithEstimate]).ConvertAll(view.Project);
        var alignments = runs.Select(run => ProtocolText.Alignment(PlottedRun.ProtocolOf(run.Summary))).Distinct();
        var plot = NewPlot(title, view).Note($"after {string.Join(" or ", alignments)}");

        DrawTruth(plot, truth);
        foreach (var (index, path) in paths.Index())
        {
            plot.Line(runs[index].Label, EstimatedLine(path, view), Plot.Colour(index), Plot.Style(index));
        }

        return plot.Mark("start", truth[0]);
    }

    private static Plot NewPlot(string title, ViewFromAbove view) =>
        new Plot(title, view.RightLabel, view.AheadLabel).Square();

    private static void DrawTruth(Plot plot, List<DataPoint> truth) =>
        plot.Line("truth", truth, TruthColour, thickness: TruthThickness);

    private static List<DataPoint> EstimatedLine(List<PathPoint> path, ViewFromAbove view)
    {
        var line = new List<DataPoint>();
        foreach (var point in path)
        {
            if (point.BreaksEstimate)
            {
                line.Add(DataPoint.Undefined);
            }

            line.Add(view.Project(point.Estimate));
        }

        return line;
    }
}
