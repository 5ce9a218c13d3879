namespace VslamEval.Reporting.Plots;

/// <summary>The list of the plots of one run. Those that turn out to have no data are not saved.</summary>
internal static class StandardPlots
{
    private const int MaxValuePlots = 100;

    /// <summary>The plots that need nothing but poses, and so are also made by <c>score</c>.</summary>
    private static readonly Recipe[] TrajectoryRecipes =
    [
        new Recipe("trajectory", PathPlots.ColouredByError),
        new Recipe("translation-error", TrajectoryPlots.TranslationError),
        new Recipe("rotation-error", TrajectoryPlots.RotationError),
        new Recipe("relative-error", TrajectoryPlots.RelativeError),
        new Recipe("rotation-frobenius", TrajectoryPlots.FrobeniusError),
    ];

    private static readonly Recipe[] AllRecipes =
    [
        .. TrajectoryRecipes,
        new Recipe("map", MapPlots.TopView),
        new Recipe("map-error", run => MapPlots.MeanError(run.PathOf, withOutliers: false)),
        new Recipe("map-error-unfiltered", run => MapPlots.MeanError(run.PathOf, withOutliers: true)),
        new Recipe("map-size", run => MapPlots.Size(run.PathOf)),
        new Recipe("motion", run => MotionPlot.Of(run.PathOf)),
        new Recipe("measurement-error", run => MeasurementPlots.MeanError(run.PathOf)),
        new Recipe("measurement-scatter", run => ErrorScatterPlot.OfAllFeatures(run.PathOf)),
        new Recipe("feature-scatter", run => ErrorScatterPlot.OfOneFeature(run.PathOf)),
        new Recipe("error-by-motion", run => MeasurementPlots.AgainstImageMotion(run.PathOf)),
        new Recipe("error-by-angle", run => MeasurementPlots.AgainstViewingAngle(run.PathOf)),
        new Recipe("error-by-age", run => MeasurementPlots.AgainstTrackAge(run.PathOf)),
        new Recipe("nees-pose", run => NeesPlots.OfPose(run.PathOf)),
        new Recipe("nees-landmarks", run => NeesPlots.OfLandmarks(run.PathOf)),
        new Recipe("processing-time", run => ProcessingTime(run.PathOf)),
    ];

    /// <summary>The names of an evaluation's plots. The last is a pattern for those of the logged values.</summary>
    public static IEnumerable<string> Names => AllRecipes.Select(recipe => recipe.Name).Append("value-*");

    public static IEnumerable<NamedPlot> OfTrajectory(PlottedRun run) =>
        TrajectoryRecipes.Select(recipe => recipe.DrawFrom(run));

    public static IEnumerable<NamedPlot> OfEvaluation(PlottedRun run) =>
        AllRecipes.Select(recipe => recipe.DrawFrom(run)).Concat(OfValues(run.PathOf));

    private static Plot ProcessingTime(ResultPaths pathOf)
    {
        return new Plot("Processing time", TimeSeries.AxisLabel, "time a frame (ms)")
            .FromZero()
            .Line(name: null, TimeSeries.FrameTime.Read(pathOf), Plot.Blue);
    }

    /// <summary>The files are numbered, since a value's name may be any text.</summary>
    private static IEnumerable<NamedPlot> OfValues(ResultPaths pathOf)
    {
        var values = StepMetrics.LoadValues(pathOf);
        var lines = Thinning.ValueLines(pathOf, values);
        for (var index = 0; index < Math.Min(values.Count, MaxValuePlots); index++)
        {
            var plot = new Plot(values[index].Name, TimeSeries.AxisLabel, "value");
            plot.Line(name: null, lines[index], Plot.Blue);
            yield return new NamedPlot($"value-{index:D2}", plot);
        }
    }

    /// <summary>The name of a plot's file, and how to draw the plot.</summary>
    private sealed record Recipe(string Name, Func<PlottedRun, Plot> Draw)
    {
        public NamedPlot DrawFrom(PlottedRun run) => new(Name, Draw(run));
    }
}
