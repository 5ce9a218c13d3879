using VslamEval.Reporting.Formatting;

namespace VslamEval.Cli.Printing;

/// <summary>
/// Lays out a table of results with its notes. One that is too wide goes on below, where its text columns are repeated.
/// </summary>
internal static class TerminalTable
{
    private const int MaxWidth = 120;

    public static string ToText(ResultTable table)
    {
        var parts = table.SplitToWidth(MaxWidth).Select(part => Terminal.Table(part.Cells()));
        var notes = string.Join('\n', table.Notes.Select(Wrap));
        return string.Join("\n\n", parts.Append(notes)).TrimEnd();
    }

    /// <summary>Breaks a note between words, and indents all its lines but the first.</summary>
    private static string Wrap(string note)
    {
        var words = note.Split(' ');
        var lines = new List<string> { words[0] };
        foreach (var word in words.Skip(1))
        {
            if (lines[^1].Length + word.Length < MaxWidth)
            {
                lines[^1] += $" {word}";
            }
            else
            {
                lines.Add($"  {word}");
            }
        }

        return string.Join('\n', lines);
    }
}
