using VslamEval.Reporting.Formatting;
using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Comparisons;

/// <summary>The unit in which tables and plots show a metric.</summary>
/// <param name="Name">Its symbol. It is empty for a plain number.</param>
/// <param name="Factor">Converts from the summary's unit to this one.</param>
/// <param name="SummaryUnit">The unit of the summary, which <c>table.csv</c> and the JSON keep.</param>
internal sealed record MetricUnit(string Name, double Factor, string? SummaryUnit)
{
    public static readonly MetricUnit Millimetres = new("mm", DisplayUnits.MillimetresPerMetre, "m");
    public static readonly MetricUnit Milliseconds = new("ms", DisplayUnits.MillisecondsPerSecond, "s");
    public static readonly MetricUnit Percent = new("%", DisplayUnits.PercentPerShare, "share");
    public static readonly MetricUnit Seconds = new("s", Factor: 1, "s");
    public static readonly MetricUnit Degrees = new("deg", Factor: 1, "deg");
    public static readonly MetricUnit Pixels = new("px", Factor: 1, "px");
    public static readonly MetricUnit Count = new("", Factor: 1, "count");
    public static readonly MetricUnit None = new("", Factor: 1, SummaryUnit: null);
}

/// <summary>
/// A number of the summary by which runs are compared. <see cref="Metrics"/> lists the built-in ones.
/// </summary>
/// <param name="Key">Its name in <c>table.csv</c>, in <c>comparison.json</c> and in the names of plots.</param>
/// <param name="Label">Its name for people.</param>
/// <param name="Unit">The unit in which tables and plots show it.</param>
/// <param name="Read">Takes it from a summary, and gives null where it could not be computed.</param>
internal sealed record Metric(string Key, string Label, MetricUnit Unit, Func<EvaluationSummary, double?> Read)
{
    public const string Rmse = "rmse";
    public const string Mean = "mean";
    public const string Median = "median";

    /// <summary>How one run's many errors become this number. Null where it is a single value.</summary>
    public string? Statistic { get; init; }

    /// <summary>What the number leaves out of a run, as the object of a sentence.</summary>
    public string? LeavesOut { get; init; }

    public Better Better { get; init; } = Better.Lower;

    /// <summary>
    /// Whether a run gives a reason to show this column to people. Any value does, unless the metric says otherwise.
    /// </summary>
    public Func<EvaluationSummary, bool> IsNotable { get; init; } = summary => Read(summary) is not null;

    /// <summary>The significant digits in tables for people.</summary>
    public int Digits { get; init; } = 3;

    public double Factor => Unit.Factor;

    /// <summary>The label at the start of a plot's title.</summary>
    public string Title => $"{char.ToUpperInvariant(Label[0])}{Label[1..]}";

    /// <summary>As in "ATE RMSE (mm)" or "mean map error (mm)".</summary>
    public string Heading
    {
        get
        {
            var name = Statistic switch
            {
                null => Label,
                Rmse => $"{Label} RMSE",
                _ => $"{Statistic} {Label}",
            };
            return Unit.Name.Length > 0 ? $"{name} ({Unit.Name})" : name;
        }
    }
}
