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

        // A single line needs no legend.
        var positionedName = unbounded.Count > 0 ? "with a position" : null;
        return new Plot("Map size", TimeSeries.AxisLabel, "landmarks")
            .FromZero()
            .Line(positionedName, positioned, Plot.Blue)
            .Line("depth unbounded", unbounded, Plot.Vermilion);
    }

    /// <summary>The last map, seen along z. Of an outlier, only the true point is drawn.</summary>
    public static Plot TopView(ResultPaths pathOf)
    {
        var file = pathOf(ResultFiles.Landmarks);
        var rows = Thinning.Sample(file, MaxLandmarks, "trueX", "trueY", "x", "y", "outlier");
        var landmarks = rows.ConvertAll(row => new Landmark(
            Truth: new DataPoint(row[0], row[1]),
            Estimate: new DataPoint(row[2], row[3]),
            IsOutlier: row[4] != 0
        ));
        var inliers = landmarks.FindAll(landmark => !landmark.IsOutlier);
        var outliers = landmarks.FindAll(landmark => landmark.IsOutlier);

        return new Plot("Last map from above, aligned", "x (m)", "y (m)")
            .Square()
            .Note(Thinning.SampleNote(landmarks.Count, file))
            .Dots("truth", inliers.ConvertAll(landmark => landmark.Truth), Plot.TruthColour, TruthDotSize)
            .Dots("estimate", inliers.ConvertAll(landmark => landmark.Estimate), Plot.Blue, EstimateDotSize)
            .Dots("truth of an outlier", outliers.ConvertAll(landmark => landmark.Truth), Plot.Vermilion, TruthDotSize);
    }

    /// <summary>A landmark as it is seen from above.</summary>
    private readonly record struct Landmark(DataPoint Truth, DataPoint Estimate, bool IsOutlier);
}
