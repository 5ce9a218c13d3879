using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Plots;

/// <summary>
/// The normalised estimation error squared (NEES) over time, with the band in which a consistent estimator has 95% of
/// its values. A line above the band shows a system that is overconfident.
/// </summary>
internal static class NeesPlots
{
    public static Plot OfPose(ResultPaths pathOf)
    {
        var statistics = StepMetrics.LoadConsistency(pathOf).Pose;
        return Draw("NEES of the pose, and its 95% band", TimeSeries.PoseNees, statistics, pathOf);
    }

    public static Plot OfLandmarks(ResultPaths pathOf)
    {
        var statistics = StepMetrics.LoadConsistency(pathOf).Landmarks;
        return Draw("NEES of the landmarks, median, and its 95% band", TimeSeries.LandmarkNees, statistics, pathOf);
    }

    private static Plot Draw(string title, TimeSeries series, NeesStatistics? statistics, ResultPaths pathOf)
    {
        var plot = new Plot(title, TimeSeries.AxisLabel, "NEES");
        plot.Line(name: null, series.Read(pathOf), Plot.Blue);
        if (statistics?.Band is [var low, var high])
        {
            plot.Band(low, high);
        }

        return plot;
    }
}
