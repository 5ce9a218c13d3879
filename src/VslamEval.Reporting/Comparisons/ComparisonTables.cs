using System.Globalization;
using VslamEval.Reporting.Formatting;

namespace VslamEval.Reporting.Comparisons;

/// <summary>The tables of a comparison for people, with rounded numbers.</summary>
internal static class ComparisonTables
{
    /// <summary>The ranking, and the split of the ATE if any group had ideal measurements.</summary>
    public static List<ResultTable> All(Comparison comparison)
    {
        var tables = new List<ResultTable> { Ranking(comparison) };
        if (comparison.ErrorSplits.Count > 0)
        {
            tables.Add(Splits(comparison.ErrorSplits));
        }

        return tables;
    }

    private static ResultTable Ranking(Comparison comparison)
    {
        var metricHeadings = comparison.Metrics.Select(metric => metric.Heading);
        string[] header = ["rank", "run", "complete", "coverage (%)", .. metricHeadings];
        var rows = comparison.Groups.Select(group => RankingRow(group, comparison.Metrics)).ToList();
        return new ResultTable(header, rows, TextColumns: 2);
    }

    private static string[] RankingRow(RunGroup group, IReadOnlyList<Metric> metrics)
    {
        var cells = new List<string>
        {
            group.Rank?.ToString(CultureInfo.InvariantCulture) ?? "-",
            group.Label,
            $"{group.CompleteRunCount}/{group.Runs.Count}",
            SpreadCell(group.Coverage, share => NumberText.Percent(share).TrimEnd('%')),
        };
        foreach (var metric in metrics)
        {
            cells.Add(SpreadCell(group.SpreadOf(metric), value => NumberText.Significant(metric.Factor * value)));
        }

        return [.. cells];
    }

    /// <summary>"median (min to max)", or the median alone where the range is lost in rounding.</summary>
    private static string SpreadCell(SeedSpread spread, Func<double?, string> format)
    {
        var median = format(spread.Median);
        var min = format(spread.Min);
        var max = format(spread.Max);
        return min == max ? median : $"{median} ({min} to {max})";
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
