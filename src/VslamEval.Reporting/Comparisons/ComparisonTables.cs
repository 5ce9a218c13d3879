using System.Globalization;
using VslamEval.Files;
using VslamEval.Reporting.Formatting;

namespace VslamEval.Reporting.Comparisons;

/// <summary>The tables of a comparison for people, with rounded numbers.</summary>
internal static class ComparisonTables
{
    /// <summary>About this many characters fit across both columns of a paper.</summary>
    private const int PaperWidth = 110;

    /// <summary>This many columns of numbers fit across the report without scrolling.</summary>
    private const int PageColumns = 11;

    /// <summary>
    /// The ranking, the settings if they differ, and the split of the ATE if any group had ideal measurements.
    /// </summary>
    public static List<ResultTable> All(Comparison comparison)
    {
        var tables = new List<ResultTable> { Ranking(comparison) };
        var differences = new SettingDifferences(comparison);
        if (differences.GoBeyondLabels)
        {
            tables.Add(Settings(comparison, differences));
        }

        if (comparison.ErrorSplits.Count > 0)
        {
            tables.Add(Splits(comparison.ErrorSplits) with { Notes = [TableNotes.OfSplits(comparison)] });
        }

        return tables;
    }

    /// <summary>
    /// A table as several that each fit on a page. The last has all the notes. The others repeat the first note, which
    /// names the protocol.
    /// </summary>
    public static List<ResultTable> ForPaper(ResultTable table)
    {
        var parts = table.SplitToWidth(PaperWidth).ConvertAll(part => part with { Notes = [.. table.Notes.Take(1)] });
        parts[^1] = parts[^1] with { Notes = table.Notes };
        return parts;
    }

    /// <summary>A table as several that each fit on the report's page, with the notes below the last.</summary>
    public static List<ResultTable> ForPage(ResultTable table)
    {
        var parts = table.SplitToColumns(PageColumns);
        parts[^1] = parts[^1] with { Notes = table.Notes };
        return parts;
    }

    private static ResultTable Ranking(Comparison comparison)
    {
        var metricHeadings = comparison.NotableColumns.Select(metric => metric.Heading);
        string[] header = ["rank", "run", "complete", "coverage (%)", .. metricHeadings];
        var rows = comparison.Groups.Select(group => RankingRow(group, comparison.NotableColumns)).ToList();
        return new ResultTable(header, rows, TextColumns: 2)
        {
            Notes = TableNotes.OfRanking(comparison),
            PreferredBreak = Array.IndexOf(header, Metrics.MapError.Heading),
        };
    }

    private static string[] RankingRow(RunGroup group, IReadOnlyList<Metric> metrics)
    {
        var cells = new List<string>
        {
            group.Rank?.ToString(CultureInfo.InvariantCulture) ?? "-",
            group.Label,
            $"{group.CompleteRunCount}/{group.Runs.Count}",
            SpreadCell(group.Coverage, PercentCell),
        };
        foreach (var metric in metrics)
        {
            cells.Add(SpreadCell(group.SpreadOf(metric), value => NumberCell(metric, value)));
        }

        return [.. cells];
    }

    private static string PercentCell(double? share) => NumberText.Percent(share).TrimEnd('%');

    private static string NumberCell(Metric metric, double? value)
    {
        if (metric == Metrics.Tracked)
        {
            return PercentCell(value);
        }

        var mayBeCount = metric.Unit == MetricUnit.Count || StepFigures.IsOfStep(metric);
        if (mayBeCount && value is { } count && double.IsInteger(count))
        {
            return Number.Format(count);
        }

        return NumberText.Significant(metric.Factor * value, digits: metric.Digits);
    }

    /// <summary>"median (min to max)", or the median alone where the range is lost in rounding.</summary>
    private static string SpreadCell(SeedSpread spread, Func<double?, string> format)
    {
        var median = format(spread.Median);
        var min = format(spread.Min);
        var max = format(spread.Max);
        return min == max ? median : $"{median} ({min} to {max})";
    }

    /// <summary>A system that ran with the same settings on several sequences has one row.</summary>
    private static ResultTable Settings(Comparison comparison, SettingDifferences differences)
    {
        var rows = new List<string[]>();
        var notes = new List<string> { "The settings are those that each log records, defaults included." };
        foreach (var group in comparison.Groups)
        {
            var system = group.Variables[RunVariable.System];
            var conflicting = SettingDifferences.Describe(group, differences.Conflicting);
            rows.Add([system, conflicting.Length > 0 ? conflicting : "-"]);

            var unshared = SettingDifferences.Describe(group, differences.Unshared);
            if (unshared.Length > 0)
            {
                notes.Add($"{system} has settings that others lack: {unshared}.");
            }
        }

        string[] header = ["system", "settings that differ"];
        var distinctRows = rows.DistinctBy(row => string.Join('\0', row)).ToList();
        return new ResultTable(header, distinctRows, TextColumns: header.Length) { Notes = [.. notes.Distinct()] };
    }

    private static ResultTable Splits(IReadOnlyList<ErrorSplit> splits)
    {
        string[] header = ["where the ATE comes from", "ATE (mm)", "estimation (mm)", "matching (mm)"];
        return new ResultTable(header, [.. splits.Select(SplitRow)], TextColumns: 1);
    }

    private static string[] SplitRow(ErrorSplit split)
    {
        var ate = DisplayUnits.MillimetresPerMetre * split.Ate;
        var estimation = DisplayUnits.MillimetresPerMetre * split.Estimation;
        var matching = ate - estimation;
        return
        [
            split.Label,
            NumberText.Significant(ate),
            NumberText.Significant(estimation),
            NumberText.Significant(matching),
        ];
    }
}
