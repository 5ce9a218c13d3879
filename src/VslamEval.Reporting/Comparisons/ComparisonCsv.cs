using VslamEval.Files;

namespace VslamEval.Reporting.Comparisons;

/// <summary>
/// A comparison's table for programs: a column for each variable, and every number in full, in the summary's units.
/// </summary>
internal static class ComparisonCsv
{
    public static string ToText(Comparison comparison)
    {
        var rows = comparison.Groups.Select(group => Row(group, comparison)).Prepend(Header(comparison));
        return string.Concat(rows.Select(cells => string.Join(',', cells) + "\n"));
    }

    private static string[] Header(Comparison comparison)
    {
        var variables = comparison.DifferingVariables.Select(Quote);
        var metrics = comparison.Metrics.SelectMany(metric => SpreadHeadings(metric.Key));
        return ["rank", .. variables, "oracle", "runs", "complete", .. SpreadHeadings("coverage"), .. metrics];
    }

    private static string[] Row(RunGroup group, Comparison comparison)
    {
        return
        [
            $"{group.Rank}",
            .. comparison.DifferingVariables.Select(name => Quote(group.Variables.GetValueOrDefault(name, ""))),
            Quote(group.Oracle ?? ""),
            $"{group.Runs.Count}",
            $"{group.CompleteRunCount}",
            .. SpreadCells(group.Coverage),
            .. comparison.Metrics.SelectMany(metric => SpreadCells(group.SpreadOf(metric))),
        ];
    }

    private static string[] SpreadHeadings(string key) => [key, key + "Min", key + "Max"];

    private static string[] SpreadCells(SeedSpread spread) =>
        [NumberCell(spread.Median), NumberCell(spread.Min), NumberCell(spread.Max)];

    private static string NumberCell(double? value) => value is null ? "" : Number.Format(value.Value);

    private static string Quote(string text)
    {
        // A spreadsheet would run a cell that starts as a formula does. An apostrophe before it keeps it text.
        var startsLikeFormula = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
        var isNumber = Number.TryParse(text, out double _);
        var prefix = startsLikeFormula && !isNumber ? "'" : "";

        var escaped = text.Replace("\"", "\"\"", StringComparison.Ordinal);
        return $"\"{prefix}{escaped}\"";
    }
}
