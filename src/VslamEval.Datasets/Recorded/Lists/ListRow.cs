using System.Globalization;
using System.Text.RegularExpressions;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Lists;

/// <summary>An image that a row of a list names.</summary>
/// <param name="Path">Its file, which need not exist.</param>
/// <param name="NumbersBefore">The numbers between the image before it, or else the row's start, and this one.</param>
internal sealed record ListedFile(string Path, decimal[] NumbersBefore);

/// <summary>
/// A line of an image list, split into its images and its numbers. The images are found first, by their extensions and
/// by which files exist, so that their names may hold spaces and commas.
/// </summary>
/// <param name="Place">The list and the line.</param>
/// <param name="Text">The line, for messages.</param>
/// <param name="Files">The images, from left to right. A header has none.</param>
/// <param name="NumbersAfter">The numbers after the last image.</param>
internal sealed partial record ListRow(Place Place, string Text, List<ListedFile> Files, decimal[] NumbersAfter)
{
    private const int MaxWordsInName = 16;

    /// <summary>Splits a line whose file names start at <paramref name="imageFolder"/>.</summary>
    public static ListRow Split(Place place, string line, string imageFolder)
    {
        var text = WithoutTrailingComment(line);
        var words = Word().Matches(text).Take(Limits.Columns + 1).ToList();
        if (words.Count > Limits.Columns)
        {
            throw Limits.Error(place, "this line", Limits.Columns, "columns", "Put each row on a line of its own.");
        }

        string PathOf(int firstWord, int lastWord)
        {
            var name = text[words[firstWord].Index..EndOf(words[lastWord])];
            return Path.Combine(imageFolder, name.Replace('\\', '/'));
        }

        var hasExtensions = words.Exists(word => ImageExtension().IsMatch(word.Value));
        var files = new List<ListedFile>();
        var nextWord = 0;
        var nextCharacter = 0;
        for (var last = 0; last < words.Count; last++)
        {
            var endsName = hasExtensions
                ? ImageExtension().IsMatch(words[last].Value)
                : last == 1 && File.Exists(PathOf(1, 1));
            if (!endsName)
            {
                continue;
            }

            var earliest = Math.Max(nextWord, last - MaxWordsInName);
            var starts = Enumerable.Range(earliest, last - earliest + 1);
            var first = starts.FirstOrDefault(
                start => File.Exists(PathOf(start, last)),
                FirstWordOfMissingFile(words, earliest, last)
            );

            var before = text[nextCharacter..words[first].Index];
            var separator = Gap().Match(before).Value;
            files.Add(
                new ListedFile(
                    PathOf(first, last),
                    NumbersIn(Unquoted(before, followsName: files.Count > 0), separator)
                )
            );
            nextWord = last + 1;
            nextCharacter = EndOf(words[last]);
        }

        var after = text[nextCharacter..];
        var separatorAfter = LeadingGap().Match(after).Value;
        return new ListRow(place, line, files, NumbersIn(Unquoted(after, followsName: true), separatorAfter));
    }

    private static int EndOf(Match word) => word.Index + word.Length;

    /// <summary>Drops the quote that closes the name before a stretch of the line.</summary>
    private static string Unquoted(string stretch, bool followsName) =>
        followsName && stretch.StartsWith('"') ? stretch[1..] : stretch;

    /// <summary>A # after a space starts a comment, unless it is part of the first image's name.</summary>
    private static string WithoutTrailingComment(string line)
    {
        var image = Word().Matches(line).FirstOrDefault(word => ImageExtension().IsMatch(word.Value));
        var start = image is null ? -1 : line.IndexOf(" #", EndOf(image), StringComparison.Ordinal);
        return start < 0 ? line : line[..start];
    }

    /// <summary>The name of a file that does not exist is taken to start after the number before it.</summary>
    private static int FirstWordOfMissingFile(List<Match> words, int earliest, int last)
    {
        var first = last;
        while (first > earliest + 1 && ToNumber(words[first - 1].Value) is null)
        {
            first--;
        }

        return first;
    }

    /// <summary>
    /// What stands next to an image shows what separates the cells, and so what a comma or a space means.
    /// </summary>
    private static decimal[] NumbersIn(string stretch, string separator)
    {
        Regex cell;
        if (separator.Contains(';') || separator.Contains('\t'))
        {
            cell = CellBetweenSemicolons();
        }
        else
        {
            cell = separator.Contains(',') ? CellBetweenCommas() : CellBetweenSpaces();
        }

        var numbers = new List<decimal>();
        foreach (var text in cell.Matches(stretch).Select(match => match.Value.Trim('"', '\'', ' ')))
        {
            // A cell such as "0 1305031200.1" is one that lacks a separator.
            string[] parts = ToNumber(text) is null ? text.Split(' ') : [text];
            numbers.AddRange(parts.Select(ToNumber).OfType<decimal>());
        }

        return [.. numbers];
    }

    /// <summary>Reads a number to its last digit, with either decimal mark, and also with grouped thousands.</summary>
    private static decimal? ToNumber(string cell)
    {
        var grouped = GroupedThousands().Match(cell);
        var digits = grouped.Success ? cell.Replace(grouped.Groups["mark"].Value, "", StringComparison.Ordinal) : cell;
        var normalised = digits.Replace(',', '.').Replace(Number.UnicodeMinus, '-');
        return decimal.TryParse(normalised, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : null;
    }

    [GeneratedRegex("""[^\s,;|"']+""")]
    private static partial Regex Word();

    [GeneratedRegex(@"\.(png|p[bgpnf]m|jpe?g|bmp|tiff?|webp|exr|npy)$", RegexOptions.IgnoreCase)]
    private static partial Regex ImageExtension();

    [GeneratedRegex("""[\s,;|"']*$""", RegexOptions.RightToLeft)]
    private static partial Regex Gap();

    [GeneratedRegex("""^[\s,;|"']*""")]
    private static partial Regex LeadingGap();

    [GeneratedRegex("""[^;\t]+""")]
    private static partial Regex CellBetweenSemicolons();

    [GeneratedRegex("""\s*"[^"]*"|[^,"]+""")]
    private static partial Regex CellBetweenCommas();

    [GeneratedRegex("""[^\s|]+""")]
    private static partial Regex CellBetweenSpaces();

    /// <summary>One mark alone is a decimal mark, so this needs two that are the same.</summary>
    [GeneratedRegex(@"^[0-9]{1,3}(?<mark>[,.' \u00A0\u202F])[0-9]{3}(\k<mark>[0-9]{3})+([.,][0-9]+)?$")]
    private static partial Regex GroupedThousands();
}
