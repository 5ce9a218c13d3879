using VslamEval.Reporting.Formatting;
using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Comparisons;

/// <summary>A number of the summary by which runs are compared.</summary>
/// <param name="Key">Its name in <c>table.csv</c> and in the names of plots.</param>
/// <param name="Label">Its name for people.</param>
/// <param name="Unit">The unit in which tables and plots show it.</param>
/// <param name="Factor">Converts from the summary's unit to that one.</param>
/// <param name="Read">Takes it from a summary, and gives null where it could not be computed.</param>
internal sealed record Metric(
    string Key,
    string Label,
    string Unit,
    double Factor,
    Func<EvaluationSummary, double?> Read
)
{
    public static readonly Metric Ate = InMillimetres("ate", "ATE", summary => summary.Trajectory?.Ate?.Rmse);

    public static readonly Metric FinalAte = InMillimetres("finalAte", "final ATE", summary =>
        summary.FinalTrajectory?.Ate?.Rmse
    );

    public static readonly Metric RotationError = new("rotation", "rotation", "deg", Factor: 1, summary =>
        summary.Trajectory?.Rotation?.Rmse
    );

    public static readonly Metric Rpe = InMillimetres("rpe", "RPE", summary =>
        summary.Trajectory?.Rpe.Translation?.Rmse
    );

    public static readonly Metric MapError = InMillimetres("map", "map error", summary => summary.Map?.Error?.Mean);

    public static readonly Metric MeasurementError = InPixels("measurement", "measurement error", summary =>
        summary.Measurements?.Error?.Mean
    );

    public static readonly Metric FrameTime = new(
        "seconds",
        "time",
        "ms",
        DisplayUnits.MillisecondsPerSecond,
        summary => summary.Timing.Seconds?.Mean
    );

    public static readonly Metric MotionAgreement = InPercent("motion", "true kind of motion", summary =>
        summary.Motion?.Agreement
    );

    public static readonly Metric Unbounded = InPercent("unbounded", "unbounded before translation", summary =>
        summary.Motion?.UnboundedBeforeTranslation
    );

    /// <summary>The median of the value of that name, which a system may log.</summary>
    public static readonly Metric SearchArea = InPixels("searchArea", "search area", summary =>
        summary.Values.FirstOrDefault(value => value.Name == "searchArea")?.Median
    );

    /// <summary>In the order of the tables' columns.</summary>
    public static readonly Metric[] All =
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

    public string Heading => $"{Label} ({Unit})";

    private static Metric InMillimetres(string key, string label, Func<EvaluationSummary, double?> readMetres) =>
        new(key, label, "mm", DisplayUnits.MillimetresPerMetre, readMetres);

    private static Metric InPixels(string key, string label, Func<EvaluationSummary, double?> readPixels) =>
        new(key, label, "px", Factor: 1, readPixels);

    private static Metric InPercent(string key, string label, Func<EvaluationSummary, double?> readShare) =>
        new(key, label, "%", DisplayUnits.PercentPerShare, readShare);
}
