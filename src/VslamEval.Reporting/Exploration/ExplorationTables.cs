using VslamEval.Reporting.Formatting;
using VslamEval.Results.Exploration;

namespace VslamEval.Reporting.Exploration;

/// <summary>The tables of <c>explore</c>.</summary>
internal static class ExplorationTables
{
    private const double BytesPerKilobyte = 1000;

    // Collisions are a total over the seeds, and the longest choice is their worst, so neither has a range.
    private static readonly MetricRow[] MetricRows =
    [
        new MetricRow("coverage (%)", metrics => metrics.Coverage, FormatPercent),
        new MetricRow("distance (m)", metrics => metrics.Distance, FormatWhole),
        new MetricRow("goals", metrics => metrics.Goals, FormatWhole),
        new MetricRow("collisions, in all", metrics => metrics.Collisions, FormatWhole, HasRange: false),
        new MetricRow("position error (m)", metrics => metrics.PositionError, Format),
        new MetricRow("orientation error (degrees)", metrics => metrics.OrientationError, Format),
        new MetricRow("landmark error (m)", metrics => metrics.LandmarkError, Format),
        new MetricRow("map entropy (nats)", metrics => metrics.Entropy, FormatWhole),
        new MetricRow("variables", metrics => metrics.Variables, FormatWhole),
        new MetricRow("memory (kB)", metrics => metrics.MemoryBytes / BytesPerKilobyte, FormatWhole),
        new MetricRow("longest choice of a goal (s)", metrics => metrics.LongestPlanSeconds, Format, HasRange: false),
    ];

    /// <summary>
    /// A column for each planner, with each metric's mean over the seeds, and its least and its most.
    /// </summary>
    public static ResultTable Planners(ExplorationSummary summary)
    {
        string[] header = ["", .. summary.Planners.Select(planner => planner.Planner)];
        var rows = new List<string[]>();
        foreach (var metric in MetricRows)
        {
            rows.Add([metric.Label, .. summary.Planners.Select(planner => EntryOf(metric, planner))]);
        }

        return new ResultTable(header, rows, TextColumns: 1);
    }

    /// <summary>A row for each planner at each of the distances at which they are compared.</summary>
    public static ResultTable EqualDistance(ExplorationSummary summary)
    {
        string[] header =
        [
            "after (m)",
            "planner",
            "coverage (%)",
            "map entropy (nats)",
            "landmark error (m)",
            "position error (m)",
        ];
        return new ResultTable(header, [.. summary.EqualDistance.Select(RowOf)], TextColumns: 2);
    }

    private static string[] RowOf(PlannerAtDistance standing)
    {
        return
        [
            FormatWhole(standing.Distance),
            standing.Planner,
            FormatPercent(standing.Coverage),
            FormatWhole(standing.Entropy),
            Format(standing.LandmarkError),
            Format(standing.PositionError),
        ];
    }

    private static string EntryOf(MetricRow metric, PlannerResult planner)
    {
        var value = metric.ValueOf(planner);
        if (!double.IsFinite(value))
        {
            return NumberText.Unknown;
        }

        var text = metric.ToText(value);
        var least = metric.ToText(planner.Runs.Min(metric.ValueOf));
        var most = metric.ToText(planner.Runs.Max(metric.ValueOf));
        return metric.HasRange && least != most ? $"{text} ({least} to {most})" : text;
    }

    private static string Format(double value) =>
        double.IsFinite(value) ? NumberText.Significant(value) : NumberText.Unknown;

    private static string FormatWhole(double value) => FormattableString.Invariant($"{value:F0}");

    /// <summary>A fraction as a percentage, without the sign that the label has.</summary>
    private static string FormatPercent(double fraction) => NumberText.Percent(fraction).TrimEnd('%');

    /// <summary>How one metric is shown in the table of planners.</summary>
    private sealed record MetricRow(
        string Label,
        Func<ExplorationMetrics, double> ValueOf,
        Func<double, string> ToText,
        bool HasRange = true
    );
}
