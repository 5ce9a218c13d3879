using System.Text.RegularExpressions;

namespace VslamEval.Files.Tables;

/// <summary>Tells a table's comments from the cells that start with # too, such as a spreadsheet's #DIV/0!.</summary>
internal static partial class Comments
{
    /// <summary>A comment starts with #, % or //, which a spreadsheet may have put in quotes.</summary>
    public static bool IsComment(string line)
    {
        var text = line.AsSpan().TrimStart('"');
        return text switch
        {
            ['#', ..] => !RowWithErrorFirst().IsMatch(text),
            ['%', ..] or ['/', '/', ..] => true,
            _ => false,
        };
    }

    /// <summary>Whether a cell is one of a spreadsheet's errors.</summary>
    public static bool IsErrorCell(string cell) => ErrorCell().IsMatch(cell);

    /// <summary>A # after a space starts a comment.</summary>
    public static string WithoutTrailing(string line)
    {
        var start = line.IndexOf(" #", StringComparison.Ordinal);
        while (start >= 0 && ErrorCell().IsMatch(line.AsSpan(start + 1)))
        {
            start = line.IndexOf(" #", start + 1, StringComparison.Ordinal);
        }

        return start >= 0 ? line[..start] : line;
    }

    /// <summary>Matches the errors of Excel and its kin in several languages: #REF!, #NAME?, #WERT!, #N/A.</summary>
    [GeneratedRegex(@"\A#([\p{Lu}/0¡¿\uFFFD]{3,12}[!?]|N/[ABD]|NV)(?=[\s,;""]|\z)")]
    private static partial Regex ErrorCell();

    /// <summary>
    /// Matches such an error, or the hashes of a column that was too narrow, alone or before a cell that is no word.
    /// </summary>
    [GeneratedRegex(@"\A(#([\p{Lu}/0¡¿\uFFFD]{3,12}[!?]|N/[ABD]|NV)(""?\z|[\s,;""]+[-+.0-9#])|#{3,}[\t,;""]+[-+.0-9])")]
    private static partial Regex RowWithErrorFirst();
}
