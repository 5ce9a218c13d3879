using OxyPlot;
using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>The map's error and size over time, and its last state beside the true points.</summary>
internal static class MapPlots
{
    private const int MaxLandmarks = 1500;

    // A good estimate shows as a small dot inside the large one of its truth.
    private const double TruthDotSize = 3.5;
    private const double EstimateDotSize = 1.6;

    public static Plot MeanError(ResultPaths pathOf, bool withOutliers)
    {
        var byFirstPose = TimeSeries.MapError("origin", withOutliers).Read(pathOf);
        var rigid = TimeSeries.MapError("rigid", withOutliers).Read(pathOf);
        var scaled = TimeSeries.MapError("scaled", withOutliers).Read(pathOf);

        var title = withOutliers ? "Mean map error, with outliers" : "Mean map error, without outliers";
        return new Plot(title, TimeSeries.AxisLabel, "error (mm)")
            .FromZero()
            .Line("aligned by the first pose", byFirstPose, Plot.Vermilion)
            .Line("rigid fit", rigid, Plot.Blue)
            .Line("fit with scale", scaled, Plot.Green, LineStyle.Dash);
    }

    public static Plot Size(ResultPaths pathOf)
    {
        var positioned = TimeSeries.MapSize.Read(pathOf);
        var unbounded = TimeSeries.ReadUnboundedLandmarks(pathOf);

        var plot = new Plot("Map size", TimeSeries.AxisLabel, "landmarks").FromZero();
        var hasLandmarks = positioned.Exists(point => point.Y > 0) || unbounded.Count > 0;
        if (!hasLandmarks)
        {
            return plot;
        }

        // A single line needs no legend.
        var positionedName = unbounded.Count > 0 ? "with a position" : null;
        return plot.Line(positionedName, positioned, Plot.Blue).Line("depth unbounded", unbounded, Plot.Vermilion);
    }

    /// <summary>The last map, seen from above. Of an outlier, only the true point is drawn.</summary>
    public static Plot TopView(PlottedRun run)
    {
        var view = ViewFromAbove.Of(run, PathPoint.ReadPath(run.PathOf, PathPlots.MaxBuckets));
        var file = run.PathOf(ResultFiles.Landmarks);
        var rows = Thinning.Sample(file, MaxLandmarks, "trueX", "trueY", "trueZ", "x", "y", "z", "outlier");
        var landmarks = rows.ConvertAll(row => new Landmark(
            Truth: view.Project(new Vector3d(row[0], row[1], row[2])),
            Estimate: view.Project(new Vector3d(row[3], row[4], row[5])),
            IsOutlier: row[6] != 0
        ));
        var inliers = landmarks.FindAll(landmark => !landmark.IsOutlier);
        var outliers = landmarks.FindAll(landmark => landmark.IsOutlier);

        return new Plot("Last map from above, after its own best fit", view.RightLabel, view.AheadLabel)
            .Square()
            .Note(Thinning.SampleNote(landmarks.Count, file))
            .Dots("truth", inliers.ConvertAll(landmark => landmark.Truth), Plot.TruthColour, TruthDotSize)
            .Dots("estimate", inliers.ConvertAll(landmark => landmark.Estimate), Plot.Blue, EstimateDotSize)
            .Dots("truth of an outlier", outliers.ConvertAll(landmark => landmark.Truth), Plot.Vermilion, TruthDotSize);
    }

    /// <summary>A landmark as it is seen from above.</summary>
    private readonly record struct Landmark(DataPoint Truth, DataPoint Estimate, bool IsOutlier);
}
