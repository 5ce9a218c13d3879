using System.Text;
using System.Text.RegularExpressions;

namespace VslamEval.Reporting.Formatting;

/// <summary>
/// A table of results whose cells are already text, in each of the forms that people paste into pages and papers. Each
/// form escapes the cells, since they hold users' names for their systems.
/// </summary>
/// <param name="Header">The heading of each column.</param>
/// <param name="Rows">The cells of each row.</param>
/// <param name="TextColumns">How many first columns are aligned left. The others hold numbers.</param>
internal sealed partial record ResultTable(string[] Header, List<string[]> Rows, int TextColumns)
{
    /// <summary>Sentences that say how the numbers were made. They stand below the table in every form.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The column at which another topic begins, so that a wide table is best cut before it.</summary>
    public int? PreferredBreak { get; init; }

    /// <summary>All rows, with the header first.</summary>
    public IEnumerable<string[]> Cells() => Rows.Prepend(Header);

    public string ToMarkdown()
    {
        var alignments = Header.Select((_, column) => IsText(column) ? "---" : "---:");

        var markdown = new StringBuilder();
        markdown.Append(MarkdownRow(Header.Select(EscapeMarkdown)));
        markdown.Append(MarkdownRow(alignments));
        foreach (var row in Rows)
        {
            markdown.Append(MarkdownRow(row.Select(EscapeMarkdown)));
        }

        foreach (var note in Notes)
        {
            markdown.Append('\n').Append(EscapeMarkdown(note)).Append('\n');
        }

        return markdown.ToString();
    }

    public string ToLatex()
    {
        var alignments = new string('l', TextColumns) + new string('r', Header.Length - TextColumns);
        string[] lines =
        [
            @"\begin{tabular}{" + alignments + "}",
            @"\hline",
            LatexRow(Header),
            @"\hline",
            .. Rows.Select(LatexRow),
            @"\hline",
            .. Notes.Select(LatexNote),
            @"\end{tabular}",
        ];
        return string.Join('\n', lines) + "\n";
    }

    public Html ToHtml()
    {
        var headings = Header.Select(HtmlHeading);
        var rows = Rows.Select(row => Html.Of($"<tr>{row.Select(HtmlCell)}</tr>"));
        var notes = Notes.Select(note => Html.Of($"""<p class="quiet">{note}</p>"""));
        return $"""<div class="scroll"><table><tr>{headings}</tr>{rows}</table></div>{notes}""";
    }

    private bool IsText(int column) => column < TextColumns;

    private static string MarkdownRow(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";

    private static string EscapeMarkdown(string cell) =>
        MarkdownSpecialCharacter().Replace(cell.ReplaceLineEndings(" "), @"\$0");

    [GeneratedRegex(@"[\\`*_\[\]<>|&~$]")]
    private static partial Regex MarkdownSpecialCharacter();

    /// <summary>The empty group keeps the line break before the row from reading a [ or a * as its argument.</summary>
    private static string LatexRow(string[] row)
    {
        var cells = row.Select(cell => string.Concat(cell.Select(EscapeLatex)));
        return "{}" + string.Join(" & ", cells) + @" \\";
    }

    /// <summary>
    /// A note is a row, so that it stays with the table wherever that is set. Its dashes are not joined.
    /// </summary>
    private string LatexNote(string note)
    {
        var text = string.Concat(note.Select(EscapeLatex)).Replace("--", "-{}-", StringComparison.Ordinal);
        return @"\multicolumn{" + Header.Length + @"}{p{0.95\linewidth}}{\footnotesize " + text + @"} \\";
    }

    private static string EscapeLatex(char character) =>
        character switch
        {
            '&' or '%' or '$' or '#' or '_' or '{' or '}' => $@"\{character}",
            '\\' => @"\textbackslash{}",
            '~' => @"\textasciitilde{}",
            '^' => @"\textasciicircum{}",
            '<' => @"\textless{}",
            '>' => @"\textgreater{}",
            '|' => @"\textbar{}",
            _ when char.IsControl(character) => " ",
            _ => character.ToString(),
        };

    private Html HtmlHeading(string heading, int column) => $"""<th class="{CssClassOf(column)}">{heading}</th>""";

    private Html HtmlCell(string cell, int column)
    {
        // A cell such as "12 (10 to 15)" shows its range on a second line.
        if (!IsText(column) && cell.Split(" (") is [var median, var range])
        {
            return $"""<td>{median}<br><span class="quiet">{range.TrimEnd(')')}</span></td>""";
        }

        return $"""<td class="{CssClassOf(column)}">{cell}</td>""";
    }

    private string CssClassOf(int column) => IsText(column) ? "text" : "";
}
