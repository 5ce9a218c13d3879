namespace VslamEval.Files.Tables;

/// <summary>Writes the cells of a CSV file.</summary>
internal static class CsvCell
{
    /// <summary>Quotes a user's text, so that it stays one cell and stays text.</summary>
    public static string Text(string text)
    {
        // A spreadsheet would run a cell that starts as a formula does. An apostrophe before it keeps it text.
        var startsLikeFormula = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
        var isNumber = Number.TryParse(text, out double _);
        var prefix = startsLikeFormula && !isNumber ? "'" : "";

        var escaped = text.Replace("\"", "\"\"", StringComparison.Ordinal);
        return $"\"{prefix}{escaped}\"";
    }
}
