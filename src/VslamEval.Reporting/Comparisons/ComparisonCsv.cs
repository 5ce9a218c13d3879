using VslamEval.Files;
using VslamEval.Files.Tables;

namespace VslamEval.Reporting.Comparisons;

/// <summary>
/// A comparison's table for programs: a column for each variable, and every number in full, in the summary's units. It
/// has one header line and no comments, so each row carries its protocol in columns of its own.
/// </summary>
internal static class ComparisonCsv
{
    public static string ToText(Comparison comparison)
    {
        var columns = Columns(comparison);
        var header = columns.Select(column => column.Heading);
        var rows = comparison.Groups.Select(group => columns.Select(column => column.CellOf(group)));
        return string.Concat(rows.Prepend(header).Select(cells => string.Join(',', cells) + "\n"));
    }

    /// <summary>New columns go at the end, so that the released ones keep their places.</summary>
    private static List<Column> Columns(Comparison comparison) =>
        [
            new("rank", group => $"{group.Rank}"),
            .. comparison.DifferingVariables.Select(name => Lookup(name, name, group => group.Variables)),
            Text("oracle", group => group.Oracle),
            new("runs", group => $"{group.Runs.Count}"),
            new("complete", group => $"{group.CompleteRunCount}"),
            .. Spread("coverage", group => group.Coverage),
            .. Metrics.FirstInCsv.Intersect(comparison.Columns).SelectMany(Spread),
            .. comparison.Columns.Except(Metrics.FirstInCsv).SelectMany(Spread),
            .. ProtocolColumns(comparison),
            .. comparison.Columns.SelectMany(DescriptionColumns),
            .. new SettingDifferences(comparison).All.Select(name =>
                Lookup($"settings.{name}", name, group => group.Settings)
            ),
            Text("warnings", group => string.Join(' ', group.Warnings.Select(warning => warning.Code))),
        ];

    private static Column[] ProtocolColumns(Comparison comparison)
    {
        var protocol = comparison.Protocol;
        return
        [
            Text("alignment", _ => protocol?.Alignment),
            new("alignFirst", _ => NumberCell(protocol?.AlignFirst)),
            Text("up", _ => protocol?.Up),
            new("keepStart", _ => protocol is { KeepStart: true } ? "true" : "false"),
            new("rpeStep", _ => NumberCell(protocol?.RpeStep)),
            Text("rpeUnit", _ => protocol?.RpeUnit),
            Text("mapAlignment", group => group.MapAlignment),
            Text("correction", group => string.Join("; ", group.Corrections)),
            new("keyframesOnly", group => group.HasKeyframesOnly ? "true" : "false"),
            Text("overSeeds", _ => Metric.Median),
        ];
    }

    private static IEnumerable<Column> DescriptionColumns(Metric metric)
    {
        if (metric.Statistic is not null)
        {
            yield return Text($"{metric.Key}Statistic", _ => metric.Statistic);
        }

        if (metric.LeavesOut is not null)
        {
            yield return Text($"{metric.Key}LeavesOut", _ => metric.LeavesOut);
        }
    }

    private static Column Text(string heading, Func<RunGroup, string?> textOf) =>
        new(heading, group => CsvCell.Text(textOf(group) ?? ""));

    /// <summary>A column whose heading is the user's text too.</summary>
    private static Column Lookup(
        string heading,
        string name,
        Func<RunGroup, IReadOnlyDictionary<string, string>> valuesOf
    ) => Text(CsvCell.Text(heading), group => valuesOf(group).GetValueOrDefault(name));

    private static Column[] Spread(Metric metric)
    {
        var columns = Spread(metric.Key, group => group.SpreadOf(metric));
        return StepFigures.IsOfStep(metric)
            ? Array.ConvertAll(columns, column => column with { Heading = CsvCell.Text(column.Heading) })
            : columns;
    }

    private static Column[] Spread(string key, Func<RunGroup, SeedSpread> spreadOf) =>
        [
            new(key, group => NumberCell(spreadOf(group).Median)),
            new(key + "Min", group => NumberCell(spreadOf(group).Min)),
            new(key + "Max", group => NumberCell(spreadOf(group).Max)),
        ];

    private static string NumberCell(double? value) => value is null ? "" : Number.Format(value.Value);

    /// <summary>A heading and its cells, both as they stand in the file.</summary>
    private sealed record Column(string Heading, Func<RunGroup, string> CellOf);
}
