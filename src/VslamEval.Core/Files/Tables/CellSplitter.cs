using System.Buffers;

namespace VslamEval.Files.Tables;

/// <summary>Splits a line of a table into cells. Each line shows its own separator and decimal mark.</summary>
internal static class CellSplitter
{
    /// <summary>All that most lines hold besides their separators. Such a line needs no more than splitting.</summary>
    private const string PlainNumberCharacters = "0123456789.+-eE";

    private static readonly SearchValues<char> PlainWithBlanks = SearchValues.Create(PlainNumberCharacters + " \t");
    private static readonly char[] Blanks = [' ', '\t'];

    /// <summary>Splits a line that is no comment. A blank line gives a row without cells.</summary>
    public static TextRow Split(TextLine line)
    {
        if (IsPlainWithBlanks(line.Text))
        {
            var numbers = line.Text.Split(Blanks, StringSplitOptions.RemoveEmptyEntries);
            return new TextRow(line.Place, numbers, HasCommas: false, line.LacksLineBreak);
        }

        var text = Comments.WithoutTrailing(line.Text).Replace(Number.UnicodeMinus, '-');
        var row = SplitOnce(line with { Text = NumberSpelling.WithoutUnusualGroupMarks(text) });

        // A spreadsheet that did not know the separator has put the whole line into its first cell.
        var isInOneCell = row.Cells.Length == 1 && (row.HasCommas || text.Contains('"'));
        if (isInOneCell && row.TryReal(0) is null)
        {
            row = SplitOnce(line with { Text = row.Cells[0] });
        }

        return row with
        {
            Cells = DateStamp.JoinDaysAndTimes(row.Cells),
        };
    }

    /// <summary>A line that has tabs and spaces may group thousands by the spaces.</summary>
    private static bool IsPlainWithBlanks(string text)
    {
        var mixesBlanks = text.Contains('\t') && text.Contains(' ');
        return !mixesBlanks && !text.AsSpan().ContainsAnyExcept(PlainWithBlanks) && !HasTwoPointsInFirstWord(text);
    }

    private static bool HasTwoPointsInFirstWord(ReadOnlySpan<char> text)
    {
        var end = text.IndexOfAny(' ', '\t');
        var firstWord = end < 0 ? text : text[..end];
        return firstWord.Count('.') > 1;
    }

    private static TextRow SplitOnce(TextLine line)
    {
        // Spreadsheets separate cells by semicolons in the locales that have a decimal comma: 1,5;2,5
        if (HasOutsideQuotes(line.Text, ';') && !IsSemicolonInText(line.Text))
        {
            return SplitAt(';', line);
        }

        var words = SplitAtBlanks(line.Text);
        if (HasOutsideQuotes(line.Text, ',') && !AreCommasInsideNumbers(line.Text, words))
        {
            return SplitAt(',', line);
        }

        NumberSpelling.MakePlain(words);
        return new TextRow(line.Place, words, HasCommas: false, line.LacksLineBreak);
    }

    /// <summary>A word among comma-separated cells may hold a semicolon. Then there are far more commas.</summary>
    private static bool IsSemicolonInText(ReadOnlySpan<char> text)
    {
        var semicolonCount = text.TrimEnd("; \t").Count(';');
        return semicolonCount > 0 && text.Count(',') > 2 * (semicolonCount + 1);
    }

    private static bool HasOutsideQuotes(string text, char separator) => IndexOutsideQuotes(text, separator) >= 0;

    private static int IndexOutsideQuotes(ReadOnlySpan<char> text, char separator)
    {
        var start = 0;
        while (text[start..].IndexOfAny(separator, '"') is var offset and >= 0)
        {
            var found = start + offset;
            if (text[found] == separator)
            {
                return found;
            }

            // A quote that is never closed quotes nothing.
            var quotedLength = text[(found + 1)..].IndexOf('"');
            start = found + 1 + quotedLength + 1;
        }

        return -1;
    }

    /// <summary>Splits at tabs alone where that gives one number in each cell, as in "1 600 000 000,5".</summary>
    private static string[] SplitAtBlanks(string quotedText)
    {
        var text = WithoutQuotes(quotedText);
        if (text.Contains('\t') && text.Contains(' '))
        {
            var cells = text.Split('\t', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            if (cells.All(NumberSpelling.IsNumber))
            {
                return cells;
            }
        }

        return text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>
    /// Tells "1,5 2,5" and "1,600.5 2.5", which are two numbers, from "1,5,2,5" and "1, 5, 2, 5", which are four.
    /// </summary>
    private static bool AreCommasInsideNumbers(string text, string[] words)
    {
        if (words.Length < 2)
        {
            return false;
        }

        var wordsWithCommas = Array.FindAll(words, word => word.Contains(','));
        if (wordsWithCommas.All(word => NumberSpelling.IsNumber(word) || DateStamp.Parse(word) is not null))
        {
            return true;
        }

        // Then a word such as "0,5m" is a damaged number, which its error can quote whole.
        return !text.Contains('.') && wordsWithCommas.All(HasOneCommaBetweenDigits);
    }

    private static bool HasOneCommaBetweenDigits(string word) =>
        word.Split(',') is [[.., >= '0' and <= '9'], [>= '0' and <= '9', ..]];

    /// <summary>Keeps the empty cells between others, and counts those at the end of the line.</summary>
    private static TextRow SplitAt(char separator, TextLine line)
    {
        var hasQuotes = line.Text.Contains('"');
        var cells = hasQuotes
            ? SplitOutsideQuotes(separator, line.Text)
            : line.Text.Split(separator, StringSplitOptions.TrimEntries);

        var filledCount = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
        var filledCells = filledCount == cells.Length ? cells : cells[..filledCount];
        if (hasQuotes || separator != ',')
        {
            NumberSpelling.MakePlain(filledCells);
        }

        return new TextRow(line.Place, filledCells, HasCommas: true, line.LacksLineBreak)
        {
            EmptyCellsAtEnd = cells.Length - filledCount,
        };
    }

    private static string[] SplitOutsideQuotes(char separator, ReadOnlySpan<char> text)
    {
        var cells = new List<string>();
        while (IndexOutsideQuotes(text, separator) is var end and >= 0)
        {
            cells.Add(WithoutQuotes(text[..end].ToString()).Trim());
            text = text[(end + 1)..];
        }

        cells.Add(WithoutQuotes(text.ToString()).Trim());
        return [.. cells];
    }

    private static string WithoutQuotes(string text) => text.Replace("\"", "", StringComparison.Ordinal);
}
