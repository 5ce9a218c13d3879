using OxyPlot;
using VslamEval.Reporting.Formatting;
using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>A column of a data file over time. The plots, the report and comparisons all draw the same ones.</summary>
/// <param name="DataFileName">The file's name in <see cref="ResultFiles"/>.</param>
/// <param name="Column">The column's name in the file's header.</param>
/// <param name="Factor">Converts from the file's unit to the one that is shown.</param>
internal sealed record TimeSeries(string DataFileName, string Column, double Factor = 1)
{
    public const string AxisLabel = "time (s)";

    public static readonly TimeSeries TranslationError = InMillimetres(ResultFiles.Trajectory, "translation");
    public static readonly TimeSeries RelativeError = InMillimetres(ResultFiles.Trajectory, "rpeTranslation");
    public static readonly TimeSeries RotationError = new(ResultFiles.Trajectory, "rotation");
    public static readonly TimeSeries FrobeniusError = new(ResultFiles.Trajectory, "frobenius");
    public static readonly TimeSeries MeasurementError = new(ResultFiles.MeasurementsByFrame, "mean");
    public static readonly TimeSeries MapSize = new(ResultFiles.Map, "size");
    public static readonly TimeSeries PoseNees = new(ResultFiles.Nees, "pose");
    public static readonly TimeSeries LandmarkNees = new(ResultFiles.Nees, "landmarks");
    public static readonly TimeSeries FrameTime = new(
        ResultFiles.Timing,
        "seconds",
        DisplayUnits.MillisecondsPerSecond
    );

    /// <summary>The same error of the trajectory that the system optimised at its end.</summary>
    public TimeSeries OfFinalTrajectory() => this with { DataFileName = ResultFiles.FinalTrajectory };

    /// <summary>The mean error of the landmarks, in millimetres.</summary>
    /// <param name="alignment">How the map is placed: <c>origin</c>, <c>rigid</c> or <c>scaled</c>.</param>
    /// <param name="withOutliers">Whether the outliers count.</param>
    public static TimeSeries MapError(string alignment, bool withOutliers) =>
        InMillimetres(ResultFiles.Map, withOutliers ? alignment : alignment + "Filtered");

    /// <summary>
    /// The number of landmarks whose depth is unbounded. It is empty for a system that never has any.
    /// </summary>
    public static List<DataPoint> ReadUnboundedLandmarks(ResultPaths pathOf)
    {
        var points = new TimeSeries(ResultFiles.Map, "unbounded").Read(pathOf);
        return points.Exists(point => point.Y > 0) ? points : [];
    }

    /// <summary>The thinned line. It is empty if the file is missing, as most are for <c>score</c>.</summary>
    public List<DataPoint> Read(ResultPaths pathOf)
    {
        var path = pathOf(DataFileName);
        return File.Exists(path) ? Thinning.Line(path, "time", Column, Factor) : [];
    }

    private static TimeSeries InMillimetres(string dataFileName, string column) =>
        new(dataFileName, column, DisplayUnits.MillimetresPerMetre);
}
