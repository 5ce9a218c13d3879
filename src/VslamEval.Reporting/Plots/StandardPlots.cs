namespace VslamEval.Reporting.Plots;

/// <summary>The name of a plot's file, and how to draw the plot from the data files of an evaluation.</summary>
internal sealed record PlotRecipe(string Name, Func<ResultPaths, Plot> Draw)
{
    public NamedPlot DrawFrom(ResultPaths pathOf) => new(Name, Draw(pathOf));
}

/// <summary>The list of the plots that every evaluation has. One without data is still written, and says so.</summary>
internal static class StandardPlots
{
    /// <summary>The plots that need nothing but poses, and so are also made by <c>score</c>.</summary>
    public static readonly PlotRecipe[] OfTrajectory =
    [
        new PlotRecipe("translation-error", TrajectoryPlots.TranslationError),
        new PlotRecipe("rotation-error", TrajectoryPlots.RotationError),
        new PlotRecipe("relative-error", TrajectoryPlots.RelativeError),
        new PlotRecipe("rotation-frobenius", TrajectoryPlots.FrobeniusError),
        new PlotRecipe("trajectory", TrajectoryPlots.TopView),
    ];

    public static readonly PlotRecipe[] All =
    [
        .. OfTrajectory,
        new PlotRecipe("map", MapPlots.TopView),
        new PlotRecipe("map-error", pathOf => MapPlots.MeanError(pathOf, withOutliers: false)),
        new PlotRecipe("map-error-unfiltered", pathOf => MapPlots.MeanError(pathOf, withOutliers: true)),
        new PlotRecipe("map-size", MapPlots.Size),
        new PlotRecipe("motion", MotionPlot.Of),
        new PlotRecipe("measurement-error", MeasurementPlots.MeanError),
        new PlotRecipe("measurement-scatter", ErrorScatterPlot.OfAllFeatures),
        new PlotRecipe("feature-scatter", ErrorScatterPlot.OfOneFeature),
        new PlotRecipe("error-by-motion", MeasurementPlots.AgainstImageMotion),
        new PlotRecipe("error-by-angle", MeasurementPlots.AgainstViewingAngle),
        new PlotRecipe("error-by-age", MeasurementPlots.AgainstTrackAge),
        new PlotRecipe("nees-pose", NeesPlots.OfPose),
        new PlotRecipe("nees-landmarks", NeesPlots.OfLandmarks),
        new PlotRecipe("processing-time", ProcessingTime),
    ];

    private static Plot ProcessingTime(ResultPaths pathOf)
    {
        return new Plot("Processing time", TimeSeries.AxisLabel, "time a frame (ms)")
            .FromZero()
            .Line(name: null, TimeSeries.FrameTime.Read(pathOf), Plot.Blue);
    }
}
