namespace VslamEval.Files.Tables;

/// <summary>Splits a line of a table into cells. Each line shows its own separator and decimal mark.</summary>
internal static class CellSplitter
{
    /// <summary>Splits a line that is no comment. A blank line gives a row without cells.</summary>
    public static TextRow Split(TextLine line)
    {
        var text = WithoutTrailingComment(line.Text)
            .Replace("\"", "", StringComparison.Ordinal)
            .Replace(Number.UnicodeMinus, '-');

        // Spreadsheets separate cells by semicolons in the locales that have a decimal comma: 1,5;2,5
        if (text.Contains(';'))
        {
            var cells = WithDecimalPoints(SplitAt(';', text));
            return new TextRow(line.Place, cells, HasCommas: true, line.LacksLineBreak);
        }

        var words = text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (!text.Contains(','))
        {
            return new TextRow(line.Place, words, HasCommas: false, line.LacksLineBreak);
        }

        if (AreCommasDecimalMarks(text, words))
        {
            return new TextRow(line.Place, WithDecimalPoints(words), HasCommas: false, line.LacksLineBreak);
        }

        return new TextRow(line.Place, SplitAt(',', text), HasCommas: true, line.LacksLineBreak);
    }

    /// <summary>A # after a space starts a comment, unless it is a spreadsheet's #N/A for a missing value.</summary>
    private static string WithoutTrailingComment(string text)
    {
        var start = text.IndexOf(" #", StringComparison.Ordinal);
        var hasComment = start >= 0 && !text.AsSpan(start).StartsWith(" #N/A");
        return hasComment ? text[..start] : text;
    }

    /// <summary>Tells "1,5 2,5", which is two numbers, from "1,5,2,5" and "1, 5, 2, 5", which are four.</summary>
    private static bool AreCommasDecimalMarks(string text, string[] words) =>
        !text.Contains('.') && words.Length > 1 && words.All(CouldBeOneNumber);

    private static bool CouldBeOneNumber(string word) =>
        !word.StartsWith(',') && !word.EndsWith(',') && word.AsSpan().Count(',') < 2;

    /// <summary>Drops the empty cells at the end of the line, and keeps those between others.</summary>
    private static string[] SplitAt(char separator, string text)
    {
        var filledPart = text.TrimEnd(separator, ' ', '\t');
        if (filledPart.Length == 0)
        {
            return [];
        }

        return filledPart.Split(separator, StringSplitOptions.TrimEntries);
    }

    private static string[] WithDecimalPoints(string[] cells) =>
        Array.ConvertAll(cells, cell => cell.Replace(',', '.'));
}
