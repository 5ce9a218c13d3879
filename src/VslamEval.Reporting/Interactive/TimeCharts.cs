using System.Globalization;
using OxyPlot;
using VslamEval.Reporting.Plots;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Reporting.Interactive;

/// <summary>Reads the charts that follow the report's slider: the errors, the map's size, and logged values.</summary>
internal sealed class TimeCharts
{
    /// <summary>More logged values than this share the points of this many, so that every one is still shown.</summary>
    private const int MaxFullValueCharts = 24;

    private const int TimeDecimals = 4;
    private const string FourSignificantDigits = "G4";

    /// <summary>The most that <see cref="Math.Round(double, int)"/> takes, so that small values survive.</summary>
    private const int MaxDecimals = 15;

    private readonly ResultPaths _pathOf;
    private readonly List<TimeChart> _charts = [];

    private TimeCharts(ResultPaths pathOf) => _pathOf = pathOf;

    /// <summary>The charts that have data. If they are thinned, a remark on that is added to the omissions.</summary>
    public static List<TimeChart> Read(ISummary summary, ResultPaths pathOf, List<string> omissions)
    {
        var reader = new TimeCharts(pathOf);
        reader.AddTrajectoryCharts();

        var valueCount = 0;
        if (summary is EvaluationSummary evaluation)
        {
            reader.AddChartsOfLog(evaluation);
            reader.AddValueCharts(evaluation.Values);
            valueCount = evaluation.Values.Count;
        }

        // Each bucket keeps two points, so a line with no more than that loses nothing.
        var hasLongLines = Thinning.CountRows(pathOf(ResultFiles.Trajectory)) > 2 * Thinning.LineBuckets;
        if (hasLongLines || valueCount > MaxFullValueCharts)
        {
            omissions.Add("the time plots keep the lowest and the highest point of each short stretch");
        }

        return reader._charts;
    }

    private void AddTrajectoryCharts()
    {
        Add("Translation error", "mm", LiveAndFinal(TimeSeries.TranslationError));
        Add("Rotation error", "°", LiveAndFinal(TimeSeries.RotationError));
        Add("Relative translation error", "mm", [ReadLine(TimeSeries.RelativeError)]);
    }

    /// <summary>The charts that need more than the poses of a trajectory file.</summary>
    private void AddChartsOfLog(EvaluationSummary summary)
    {
        Add("Mean measurement error", "px", [ReadLine(TimeSeries.MeasurementError)]);

        var rigid = ReadLine(TimeSeries.MapError("rigid", withOutliers: false), "rigid");
        var byFirstPose = ReadLine(TimeSeries.MapError("origin", withOutliers: false), "first pose");
        var scaled = ReadLine(TimeSeries.MapError("scaled", withOutliers: false), "with scale");
        Add("Mean map error without outliers", "mm", [rigid, byFirstPose, scaled]);

        if (summary.Features.Count > 0)
        {
            var positioned = ReadLine(TimeSeries.MapSize, "with a position");
            var unbounded = new Line("depth unbounded", TimeSeries.ReadUnboundedLandmarks(_pathOf));
            Add("Map size", unit: "", [positioned, unbounded]);
        }

        var poseNees = ReadLine(TimeSeries.PoseNees);
        Add("Pose NEES and its 95% band", unit: "", [poseNees], summary.Nees.Pose?.Band);

        var landmarkNees = ReadLine(TimeSeries.LandmarkNees);
        Add("Median landmark NEES and its 95% band", unit: "", [landmarkNees], summary.Nees.Landmarks?.Band);

        Add("Processing time", "ms", [ReadLine(TimeSeries.FrameTime)]);
    }

    private void AddValueCharts(IReadOnlyList<ValueStatistics> values)
    {
        var bucketsPerLine = Thinning.LineBuckets * MaxFullValueCharts / Math.Max(values.Count, MaxFullValueCharts);
        var lines = Thinning.ValueLines(_pathOf, values, bucketsPerLine);
        foreach (var (value, points) in values.Zip(lines))
        {
            Add(value.Name, unit: "", [new Line(Label: "", points)]);
        }
    }

    private Line[] LiveAndFinal(TimeSeries error) =>
        [ReadLine(error, "live"), ReadLine(error.OfFinalTrajectory(), "final")];

    private Line ReadLine(TimeSeries series, string label = "") => new(label, series.Read(_pathOf));

    /// <summary>Adds a chart of those lines that have a known point, unless none has.</summary>
    private void Add(string title, string unit, Line[] lines, IReadOnlyList<double>? band = null)
    {
        var knownLines = Array.FindAll(lines, line => line.Points.Exists(point => point.IsDefined()));
        if (knownLines.Length == 0)
        {
            return;
        }

        var needsLabels = knownLines.Length > 1;
        var chartLines = new List<TimeChartLine>();
        foreach (var line in knownLines)
        {
            chartLines.Add(new TimeChartLine(needsLabels ? line.Label : "", line.Points.ConvertAll(Shorten)));
        }

        _charts.Add(new TimeChart(title, unit, band, chartLines));
    }

    /// <summary>A value may be of any size, so it is rounded to significant digits rather than to decimals.</summary>
    private static double?[] Shorten(DataPoint point)
    {
        var time = Math.Round(point.X, TimeDecimals);
        var valueText = point.Y.ToString(FourSignificantDigits, CultureInfo.InvariantCulture);
        var value = double.Parse(valueText, CultureInfo.InvariantCulture);
        return Rounded.Row([time, value], MaxDecimals);
    }

    /// <summary>A line as it is read, before rounding.</summary>
    private sealed record Line(string Label, List<DataPoint> Points);
}
