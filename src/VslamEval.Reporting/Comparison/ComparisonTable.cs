using System.Text.RegularExpressions;

namespace VslamEval.Reporting;

/// <summary>A table of text, in each of the forms that people paste into papers and spreadsheets.</summary>
internal sealed partial record ComparisonTable(string[] Header, List<string[]> Rows, int TextColumns)
{
    public static IEnumerable<ComparisonTable> All(Comparison comparison) =>
        comparison.Splits.Any() ? [Main(comparison), Split(comparison)] : [Main(comparison)];

    /// <summary>Each figure as median (least to most) over seeds.</summary>
    public static ComparisonTable Main(Comparison comparison) =>
        new(
            ["rank", "run", "complete", "coverage (%)", .. comparison.Metrics.Select(metric => metric.Heading)],
            [
                .. comparison.Groups.Select(group =>
                    (string[])
                        [
                            $"{group.Rank?.ToString(provider: null) ?? "-"}",
                            group.Label,
                            $"{group.Runs.Count(run => run.IsComplete)}/{group.Runs.Count}",
                            Cell(group.Coverage, share => Headline.Percent(share).TrimEnd('%')),
                            .. comparison.Metrics.Select(metric =>
                                Cell(group[metric], value => Headline.Figure(metric.Factor * value))
                            ),
                        ]
                ),
            ],
            2
        );

    public static ComparisonTable Split(Comparison comparison) =>
        new(
            ["where the ATE comes from", "ATE (mm)", "estimation (mm)", "matching (mm)"],
            [
                .. comparison
                    .Splits.Select(split =>
                        (
                            split.Real.Label,
                            Total: 1000 * split.Real[Metric.Ate].Median,
                            Left: 1000 * split.Ideal[Metric.Ate].Median
                        )
                    )
                    .Select(split =>
                        (string[])
                            [
                                split.Label,
                                Headline.Figure(split.Total),
                                Headline.Figure(split.Left),
                                Headline.Figure(split.Total - split.Left),
                            ]
                    ),
            ],
            1
        );

    /// <summary>For programs: a column for each variable, and every figure in full, in the summary's units.</summary>
    public static string Csv(Comparison comparison)
    {
        static IEnumerable<string> Numbers(Spread spread) =>
            ((double?[])[spread.Median, spread.Min, spread.Max]).Select(value =>
                value is { } known ? Number.Format(known) : ""
            );

        // A spreadsheet would run a cell that starts as a formula does.
        static string Text(string cell) =>
            $"\"{(cell is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !Number.TryParse(cell, out double _) ? "'" : "")}{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        string[] header =
        [
            "rank",
            .. comparison.Differing.Select(Text),
            "oracle",
            "runs",
            "complete",
            .. comparison
                .Metrics.Select(metric => metric.Key)
                .Prepend("coverage")
                .SelectMany(key => (string[])[key, key + "Min", key + "Max"]),
        ];
        var rows = comparison.Groups.Select(group =>
            (string[])
                [
                    $"{group.Rank}",
                    .. comparison.Differing.Select(name => Text(group.Variables.GetValueOrDefault(name, ""))),
                    Text(group.Oracle ?? ""),
                    $"{group.Runs.Count}",
                    $"{group.Runs.Count(run => run.IsComplete)}",
                    .. Numbers(group.Coverage),
                    .. comparison.Metrics.SelectMany(metric => Numbers(group[metric])),
                ]
        );
        return string.Concat(rows.Prepend(header).Select(row => string.Join(',', row) + "\n"));
    }

    public IEnumerable<string[]> Cells() => Rows.Prepend(Header);

    public string ToMarkdown()
    {
        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";
        var lines = Cells()
            .Select(row => Line(row.Select(cell => MarkdownSpecial().Replace(cell.ReplaceLineEndings(" "), @"\$0"))))
            .ToList();
        lines.Insert(1, Line(Header.Select((_, column) => column < TextColumns ? "---" : "---:")));
        return string.Concat(lines);
    }

    public string ToLatex()
    {
        static string Escape(string cell) =>
            string.Concat(
                cell.Select(c =>
                    c switch
                    {
                        '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{c}",
                        '\\' => "\\textbackslash{}",
                        '~' => "\\textasciitilde{}",
                        '^' => "\\textasciicircum{}",
                        '<' => "\\textless{}",
                        '>' => "\\textgreater{}",
                        '|' => "\\textbar{}",
                        _ => char.IsControl(c) ? " " : $"{c}",
                    }
                )
            );
        static string Line(string[] row) => $"{{}}{string.Join(" & ", row.Select(Escape))} \\\\\n";
        return $"\\begin{{tabular}}{{{new string('l', TextColumns)}{new string('r', Header.Length - TextColumns)}}}\n\\hline\n{Line(Header)}\\hline\n{string.Concat(Rows.Select(Line))}\\hline\n\\end{{tabular}}\n";
    }

    public Html ToHtml()
    {
        Html Row(string[] row, bool heading) =>
            $"""<tr>{row.Select((cell, column) => heading
            ? Html.Of($"""<th class="{(column < TextColumns ? "text" : "")}">{cell}</th>""")
            : column < TextColumns || cell.Split(" (") is not [var median, var spread] ? Html.Of($"""<td class="{(column < TextColumns ? "text" : "")}">{cell}</td>""")
            : Html.Of($"""<td>{median}<br><span class="quiet">{spread.TrimEnd(')')}</span></td>"""))}</tr>""";
        return $"""<div class="scroll"><table>{Row(Header, heading: true)}{Rows.Select(row => Row(row, heading: false))}</table></div>""";
    }

    private static string Cell(Spread spread, Func<double, string> format)
    {
        string Text(double? value) => value is { } known ? format(known) : "n/a";
        return Text(spread.Min) == Text(spread.Max)
            ? Text(spread.Median)
            : $"{Text(spread.Median)} ({Text(spread.Min)} to {Text(spread.Max)})";
    }

    [GeneratedRegex(@"[\\`*_\[\]<>|&~$]")]
    private static partial Regex MarkdownSpecial();
}
