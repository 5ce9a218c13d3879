using VslamEval.Results.Summaries;
using static VslamEval.Reporting.Comparisons.MetricUnit;

namespace VslamEval.Reporting.Comparisons;

/// <summary>The built-in columns of a comparison.</summary>
internal static class Metrics
{
    private const string UnscoredFrames = "the frames without a pose or a truth";
    private const int ScaleDigits = 5;

    public static readonly Metric Tracked = new("trackedShare", "tracked", Percent, summary =>
        summary.Trajectory?.TrackedShare
    )
    {
        Better = Better.Higher,
        IsNotable = summary => summary.Trajectory?.TrackedShare != summary.Trajectory?.Coverage,
    };

    public static readonly Metric TimeToStart = new("timeToStart", "time to start", Seconds, summary =>
        summary.Trajectory?.TimeToStart
    )
    {
        IsNotable = summary => summary.Trajectory?.TimeToStart > 0,
    };

    public static readonly Metric UnscoredPoses = Omitted("unscoredPoses", "poses not scored", summary =>
        summary.Trajectory?.UnscoredPoses
    );

    public static readonly Metric Ate = OfPoses("ate", "ATE", Millimetres, summary => summary.Trajectory?.Ate);

    public static readonly Metric FinalAte = OfPoses("finalAte", "final ATE", Millimetres, summary =>
        summary.FinalTrajectory?.Ate
    );

    public static readonly Metric Scale = new("scale", "scale", None, summary => summary.Trajectory?.Scale)
    {
        Better = Better.Unknown,
        IsNotable = summary => summary.Trajectory?.Alignment == "sim3",
        Digits = ScaleDigits,
    };

    public static readonly Metric RotationError = OfPoses("rotation", "rotation", Degrees, summary =>
        summary.Trajectory?.Rotation
    );

    public static readonly Metric RotationAfterOwnFit = OfPoses(
        "rotationAfterOwnFit",
        "own-fit rotation",
        Degrees,
        summary => summary.Trajectory?.RotationAfterOwnFit
    );

    public static readonly Metric Rpe = OfPoses("rpe", "RPE", Millimetres, summary =>
        summary.Trajectory?.Rpe.Translation
    );

    public static readonly Metric MapError = OfMap("map", "map error", map => map.Error) with
    {
        LeavesOut =
            "the outliers beyond ten times the median error, "
            + "and the landmarks that were removed or have no truth or depth",
    };

    public static readonly Metric MapOutliers = new("mapOutliers", "outliers left out", Count, summary =>
        summary.Map is { Landmarks: > 0 } map ? map.Outliers : null
    );

    public static readonly Metric UnfilteredMapError = OfMap("mapUnfiltered", "map error with outliers", map =>
        map.UnfilteredError
    ) with
    {
        LeavesOut = "the landmarks that were removed or have no truth or depth",
    };

    public static readonly Metric RemovedLandmarks = Omitted("mapRemoved", "landmarks removed", summary =>
        summary.Map?.Removed
    );

    public static readonly Metric MapErrorWithRemoved = OfMap("mapWithRemoved", "map error with removed", map =>
        map.ErrorWithRemoved
    ) with
    {
        LeavesOut = "the landmarks that have no truth or depth",
        IsNotable = summary => summary.Map?.Removed > 0,
    };

    public static readonly Metric UnscoredLandmarks = Omitted("mapUnscored", "landmarks not scored", summary =>
        summary.Map is { } map ? map.WithoutTruth + map.Unbounded + map.InEarlierMaps : null
    );

    public static readonly Metric MeasurementError = new("measurement", "measurement error", Pixels, summary =>
        summary.Measurements?.Error?.Mean
    )
    {
        Statistic = Metric.Mean,
        LeavesOut = "the measurements without a truth",
    };

    public static readonly Metric UnscoredMeasurements = Omitted(
        "measurementUnscored",
        "measurements not scored",
        summary => summary.Measurements?.WithoutTruth
    );

    public static readonly Metric FrameTime = new("seconds", "frame time", Milliseconds, summary =>
        summary.Timing.Seconds?.Mean
    )
    {
        Statistic = Metric.Mean,
    };

    public static readonly Metric MotionAgreement = new("motion", "true kind of motion", Percent, summary =>
        summary.Motion?.Agreement
    )
    {
        Better = Better.Higher,
    };

    public static readonly Metric Unbounded = new("unbounded", "unbounded before translation", Percent, summary =>
        summary.Motion?.UnboundedBeforeTranslation
    )
    {
        Better = Better.Higher,
    };

    /// <summary>The median of the value of that name, which a system may log.</summary>
    public static readonly Metric SearchArea = new("searchArea", "search area", Pixels, summary =>
        summary.Values.FirstOrDefault(value => value.Name == "searchArea")?.Median
    )
    {
        Statistic = Metric.Median,
    };

    /// <summary>In the order of the columns for people.</summary>
    public static readonly Metric[] All =
    [
        Tracked,
        TimeToStart,
        UnscoredPoses,
        Ate,
        FinalAte,
        Scale,
        RotationError,
        RotationAfterOwnFit,
        Rpe,
        MapError,
        MapOutliers,
        UnfilteredMapError,
        RemovedLandmarks,
        MapErrorWithRemoved,
        UnscoredLandmarks,
        MeasurementError,
        UnscoredMeasurements,
        FrameTime,
        MotionAgreement,
        Unbounded,
        SearchArea,
    ];

    /// <summary>These come first in <c>table.csv</c>, in this order, since scripts may read it by position.</summary>
    public static readonly Metric[] FirstInCsv =
    [
        Ate,
        FinalAte,
        RotationError,
        Rpe,
        MapError,
        MeasurementError,
        FrameTime,
        MotionAgreement,
        Unbounded,
        SearchArea,
    ];

    private static Metric OfPoses(
        string key,
        string label,
        MetricUnit unit,
        Func<EvaluationSummary, SummaryStatistics?> read
    ) => new(key, label, unit, summary => read(summary)?.Rmse) { Statistic = Metric.Rmse, LeavesOut = UnscoredFrames };

    private static Metric OfMap(string key, string label, Func<MapMetrics, SummaryStatistics?> read) =>
        new(key, label, Millimetres, summary => summary.Map is { } map ? read(map)?.Mean : null)
        {
            Statistic = Metric.Mean,
        };

    /// <summary>A count of what an error leaves out. People see it only where it is not 0.</summary>
    private static Metric Omitted(string key, string label, Func<EvaluationSummary, double?> read) =>
        new(key, label, Count, read) { IsNotable = summary => read(summary) > 0 };
}
