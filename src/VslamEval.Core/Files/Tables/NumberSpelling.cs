using System.Text.RegularExpressions;

namespace VslamEval.Files.Tables;

/// <summary>Undoes the decimal commas and the grouped thousands that spreadsheets write into a table's cells.</summary>
internal static partial class NumberSpelling
{
    /// <summary>Whether a cell is one number, in any locale.</summary>
    public static bool IsNumber(string cell) => Number.ParsePrinted(ToPlain(cell, trustsPoints: true)) is not null;

    /// <summary>Rewrites the numbers of a row with decimal points and without groups. Other cells stay.</summary>
    public static void MakePlain(string[] cells)
    {
        var hasDecimalPoints = Array.Exists(cells, cell => WithDecimalPoint().IsMatch(cell));
        var hasOnlyDecimalCommas = !hasDecimalPoints && Array.Exists(cells, cell => cell.Contains(','));
        for (var i = 0; i < cells.Length; i++)
        {
            // Beside decimal points, 1,234 is as likely to be a thousand. It stays, and is refused if it is read.
            var isAmbiguous = hasDecimalPoints && Number.HasAmbiguousComma(cells[i]);
            if (!isAmbiguous)
            {
                cells[i] = ToPlain(cells[i], trustsPoints: i == 0 || hasOnlyDecimalCommas);
            }
        }
    }

    /// <summary>Writes a number as programs do. A text that is no number stays as it is.</summary>
    /// <param name="cell">The cell, without quotes.</param>
    /// <param name="trustsPoints">
    /// Whether to take 1.400.000 for a whole number. A spreadsheet that expects decimal commas makes just that of
    /// 1.400000, which changes no more than the unit of a stamp, but ruins a coordinate. It leaves 0.5 as it is,
    /// though.
    /// </param>
    public static string ToPlain(string cell, bool trustsPoints)
    {
        // A comma at either end separates cells, as in "1, 2".
        if (cell.StartsWith(',') || cell.EndsWith(','))
        {
            return cell;
        }

        var plain = cell.Replace(',', '.');
        if (Number.ParsePrinted(plain) is not null)
        {
            return plain;
        }

        var grouped = GroupedNumber().Match(cell);
        var groupMark = grouped.Groups["mark"].Value;
        var isDoubtful = groupMark == "." && !cell.Contains(',') && !trustsPoints;
        if (!grouped.Success || isDoubtful)
        {
            return cell;
        }

        return cell.Replace(groupMark, "", StringComparison.Ordinal).Replace(',', '.');
    }

    /// <summary>Removes apostrophes and no-break spaces between thousands, where they cannot separate cells.</summary>
    public static string WithoutUnusualGroupMarks(string line)
    {
        var hasMarks = line.AsSpan().ContainsAny("'\u2019\u00A0\u202F");
        var hasOtherSeparators = line.AsSpan().ContainsAny(" \t;,");
        return hasMarks && hasOtherSeparators ? UnusualGroupMark().Replace(line, "") : line;
    }

    [GeneratedRegex(@"\A[-+]?[1-9][0-9]{0,2}(?<mark>[,. ])[0-9]{3}(\k<mark>[0-9]{3})*((?!\k<mark>)[.,][0-9]+)?\z")]
    private static partial Regex GroupedNumber();

    [GeneratedRegex(@"\A[-+]?[0-9]*\.[0-9]+([eE][-+]?[0-9]+)?\z")]
    private static partial Regex WithDecimalPoint();

    /// <summary>Matches such a mark between up to three digits that are no decimals, and exactly three more.</summary>
    [GeneratedRegex(@"(?<=(?<![0-9]|[0-9][.,])[0-9]{1,3})['\u2019\u00A0\u202F](?=[0-9]{3}(?![0-9]))")]
    private static partial Regex UnusualGroupMark();
}
