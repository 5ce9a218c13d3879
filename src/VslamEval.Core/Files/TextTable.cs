using System.Globalization;

namespace VslamEval;

/// <summary>A line of a table.</summary>
/// <param name="Place">Its file and line.</param>
/// <param name="Cells">With decimal commas turned into points.</param>
/// <param name="HasCommas">Whether commas set the cells apart.</param>
/// <param name="IsUnended">Whether the file stops here without a line break.</param>
internal readonly record struct TextRow(Place Place, string[] Cells, bool HasCommas, bool IsUnended)
{
    /// <summary>A cell as a number, with NaN for the ways in which programs print what is not finite; null for anything else.</summary>
    public double? TryReal(int column) =>
        double.TryParse(Cells[column], NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value
        : Cells[column].TrimStart('-', '+').ToLowerInvariant()
            is "nan"
                or "nan(ind)"
                or "inf"
                or "1.#ind"
                or "1.#inf"
                or "1.#qnan"
                or "na"
                or "#n/a"
            ? double.NaN
        : null;

    public double Real(int column) => TryReal(column) ?? throw NoNumber(column);

    public double Finite(int column) =>
        TryReal(column) is { } value && double.IsFinite(value) ? value : throw NoNumber(column);

    /// <summary>A cell to its last digit, as nanoseconds since 1970 need.</summary>
    public decimal Exact(int column) =>
        decimal.TryParse(Cells[column], NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw NoNumber(column);

    public double[] Finite(int first, int count)
    {
        var row =
            Cells.Length >= first + count
                ? this
                : throw Place.Error($"this line has {Cells.Length} columns, and needs {first + count}. Complete it.");
        return [.. Enumerable.Range(first, count).Select(column => row.Finite(column))];
    }

    private InputException NoNumber(int column) =>
        Place.Error(
            $"column {column + 1} is \"{Cells[column]}\", where a number is needed. Correct the line, or comment it out with #."
        );
}

/// <summary>
/// A file of numbers in rows, as programs and spreadsheets write them: cells set apart by spaces, tabs, commas, or semicolons with
/// decimal commas; comments; blank lines; and titles or column names above, with or without a #.
/// </summary>
internal sealed class TextTable(string path)
{
    private const int MaxLineLength = 1 << 20;

    private readonly List<string> _header = [];

    /// <summary>The lines before the first row, without their comment marks. Known once that row is read.</summary>
    public IReadOnlyList<string> Header => _header;

    /// <summary>A row starts with a number or holds mostly numbers; with <paramref name="labelled"/>, every line that is no comment is one.</summary>
    public IEnumerable<TextRow> Rows(bool labelled = false)
    {
        using var reader = TextFile.Open(path);
        var started = false;
        foreach (var (number, text, isUnended) in Lines(reader))
        {
            var line = text.AsSpan().Trim(" \t\0\x1A\uFEFF");
            var isComment = line.TrimStart('"') is ['#' or '%', ..] or ['/', '/', ..];
            var row = isComment ? default : Split(new(path, number), line, isUnended);
            if (!isComment && row.Cells.Length == 0)
            {
                continue;
            }

            started |=
                !isComment
                && (
                    labelled
                    || row.TryReal(0) is not null && row.Cells.Length <= 2
                    || 2 * Enumerable.Range(0, row.Cells.Length).Count(i => row.TryReal(i) is not null)
                        > row.Cells.Length
                );
            if (!started)
            {
                _header.Add(line.TrimStart("\"#%/ ").ToString());
            }
            else if (!isComment)
            {
                yield return row;
            }
        }
    }

    private static TextRow Split(Place place, ReadOnlySpan<char> span, bool isUnended)
    {
        var line = (
            span.IndexOf(" #") is >= 0 and var comment && !span[comment..].StartsWith(" #N/A") ? span[..comment] : span
        )
            .ToString()
            .Replace("\"", "", StringComparison.Ordinal)
            .Replace('\u2212', '-');
        var words = line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        var decimalCommas =
            line.Contains(';')
            || (
                line.Contains(',')
                && !line.Contains('.')
                && words.Length > 1
                && words.All(word => word[0] != ',' && word[^1] != ',' && word.AsSpan().Count(',') < 2)
            );
        if (!line.Contains(',') && !decimalCommas)
        {
            return new(place, words, HasCommas: false, isUnended);
        }

        var separator =
            line.Contains(';') ? ';'
            : decimalCommas ? ' '
            : ',';
        var cells =
            separator == ' ' ? words
            : line.TrimEnd(separator, ' ', '\t') is { Length: > 0 } rest
                ? rest.Split(separator, StringSplitOptions.TrimEntries)
            : [];
        return new(
            place,
            decimalCommas ? Array.ConvertAll(cells, cell => cell.Replace(',', '.')) : cells,
            separator != ' ',
            isUnended
        );
    }

    // ReadLine does not tell whether the last line had its break, and that is what shows a file cut off.
    private IEnumerable<(int Number, string Text, bool IsUnended)> Lines(TextReader reader)
    {
        var (buffer, start, end, number, afterReturn) = (new char[MaxLineLength], 0, 0, 1, false);
        while (true)
        {
            if (buffer.AsSpan(start..end).IndexOfAny('\n', '\r') is >= 0 and var length)
            {
                if (!(afterReturn && length == 0 && buffer[start] == '\n'))
                {
                    yield return (number++, new(buffer, start, length), false);
                }

                (afterReturn, start) = (buffer[start + length] == '\r', start + length + 1);
                continue;
            }

            Array.Copy(buffer, start, buffer, 0, end -= start);
            start = 0;
            var read =
                end < buffer.Length
                    ? reader.Read(buffer, end, buffer.Length - end)
                    : throw new Place(path, number).Error(
                        "this line is over a million characters long. Name a text file with a row on each line."
                    );
            if (read == 0)
            {
                yield return (number, new(buffer, 0, end), true);
                yield break;
            }

            end += read;
        }
    }
}
