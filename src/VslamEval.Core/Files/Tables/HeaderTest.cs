using System.Globalization;
using System.Text.RegularExpressions;

namespace VslamEval.Files.Tables;

/// <summary>
/// Tells a table's first row from the titles and column names above it, which may have no comment mark.
/// </summary>
/// <remarks>
/// A title that is taken for a row ends in an error that names it, but a damaged row that is taken for a title is lost
/// in silence. So a line is data when in doubt.
/// </remarks>
internal static partial class HeaderTest
{
    /// <summary>Fewer cells than this may count 0, 1, 2, 3 by chance.</summary>
    private const int MinNumberedColumns = 7;

    public static bool IsData(TextRow row)
    {
        if (NumbersTheColumns(row.Cells))
        {
            return false;
        }

        var first = row.Cells[0];
        var startsWithValue =
            row.TryReal(0) is not null || StartsWithStamp().IsMatch(first) || DateStamp.StartsWithDay(first);
        var isImageAndTime = row.Cells.Length <= 2 && ImageName().IsMatch(first);
        return startsWithValue || isImageAndTime || IsMostlyNumbers(row.Cells);
    }

    /// <summary>Pandas names columns 0, 1, 2 and so on, if they have no names. Its index gets an empty name.</summary>
    private static bool NumbersTheColumns(string[] cells)
    {
        var hasIndex = cells[0].Length == 0;
        var names = hasIndex ? cells[1..] : cells;
        var numbers = Enumerable.Range(0, names.Length).Select(number => number.ToString(CultureInfo.InvariantCulture));
        return (hasIndex || names.Length >= MinNumberedColumns) && names.SequenceEqual(numbers);
    }

    /// <summary>The cells are split further, since a stray separator may have made one cell of many numbers.</summary>
    private static bool IsMostlyNumbers(string[] cells)
    {
        var words = cells.SelectMany(cell => cell.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries));
        var wordsAreNumbers = words.Select(IsNumberLike).ToList();
        return 2 * wordsAreNumbers.Count(isNumber => isNumber) > wordsAreNumbers.Count;
    }

    private static bool IsNumberLike(string word) =>
        StartsWithDigit().IsMatch(word) || Comments.IsErrorCell(word) || Number.ParsePrinted(word) is not null;

    [GeneratedRegex(@"\A[-+\[(]*\.?[0-9]")]
    private static partial Regex StartsWithDigit();

    /// <summary>Matches the start of a damaged stamp, such as "0.1s", but not of a name such as "3d_x".</summary>
    [GeneratedRegex(@"\A-?([0-9]+\.[0-9]|[0-9]{9})")]
    private static partial Regex StartsWithStamp();

    [GeneratedRegex(@"[0-9]\.(png|jpe?g|p[gpn]m|bmp|tiff?)\z", RegexOptions.IgnoreCase)]
    private static partial Regex ImageName();
}
