using System.Globalization;
using System.Text.RegularExpressions;
using VslamEval.Files;
using VslamEval.Files.Tables;

namespace VslamEval.Datasets.Recorded.Lists;

/// <summary>
/// Reads the numbers in the text beside an image of a list. A date counts as a number, in seconds. What stands next to
/// the image shows what separates the cells, and so what a comma or a space means.
/// </summary>
internal static partial class ListNumbers
{
    /// <summary>The numbers in the text that leads up to an image.</summary>
    public static decimal[] Before(string text) => Read(text, separator: GapAtEnd().Match(text).Value);

    /// <summary>The numbers in the text that follows the last image.</summary>
    public static decimal[] After(string text) => Read(text, separator: GapAtStart().Match(text).Value);

    /// <summary>Reads a cell to its last digit, with either decimal mark, and also with grouped thousands.</summary>
    public static decimal? Parse(string cell)
    {
        var plain = NumberSpelling.ToPlain(cell.Replace(Number.UnicodeMinus, '-'), trustsPoints: true);
        var isNumber = decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        return isNumber ? value : DateStamp.Parse(cell);
    }

    private static decimal[] Read(string text, string separator)
    {
        var matches = CellPattern(separator).Matches(NumberSpelling.WithoutUnusualGroupMarks(text));
        string[] cells = [.. matches.SelectMany(match => SplitIfNoNumber(match.Value.Trim('"', '\'', ' ')))];
        cells = DateStamp.JoinDaysAndTimes(cells);

        // No other number of the row may stand in for a date that cannot be read.
        var hasUnreadDate = Array.Exists(cells, cell => DateStamp.StartsWithDay(cell) && Parse(cell) is null);
        return hasUnreadDate ? [] : [.. cells.Select(Parse).OfType<decimal>()];
    }

    /// <summary>A row may have spaces between some cells, and another separator between others.</summary>
    private static string[] SplitIfNoNumber(string cell) => Parse(cell) is null ? cell.Split(' ') : [cell];

    private static Regex CellPattern(string separator)
    {
        if (separator.AsSpan().ContainsAny(';', '\t'))
        {
            return CellBetweenSemicolonsOrTabs();
        }

        return separator.Contains(',') ? CellBetweenCommas() : CellBetweenSpaces();
    }

    [GeneratedRegex("""[\s,;|"']*$""", RegexOptions.RightToLeft)]
    private static partial Regex GapAtEnd();

    [GeneratedRegex("""^[\s,;|"']*""")]
    private static partial Regex GapAtStart();

    [GeneratedRegex(@"[^;\t]+")]
    private static partial Regex CellBetweenSemicolonsOrTabs();

    [GeneratedRegex("""(?>"[^"]*")|[^,"]+""")]
    private static partial Regex CellBetweenCommas();

    [GeneratedRegex(@"[^\s|]+")]
    private static partial Regex CellBetweenSpaces();
}
