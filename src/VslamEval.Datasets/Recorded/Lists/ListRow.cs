using System.Text.RegularExpressions;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Lists;

/// <summary>An image that a row of a list names.</summary>
/// <param name="Name">What the row calls it.</param>
/// <param name="Path">Its file, which need not exist.</param>
/// <param name="NumbersBefore">The numbers between the image before it, or else the row's start, and this one.</param>
internal sealed record ListedFile(string Name, string Path, decimal[] NumbersBefore);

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
        if (line.Contains('\0'))
        {
            throw place.Error("this line holds a zero byte, as a damaged file does. Correct it, or remove it.");
        }

        var text = WithoutTrailingComment(line);
        var words = Word().Matches(text).Take(Limits.Columns + 1).ToList();
        if (words.Count > Limits.Columns)
        {
            throw Limits.Error(place, "this line", Limits.Columns, "columns", "Put each row on a line of its own.");
        }

        string NameOf(int firstWord, int lastWord) => text[words[firstWord].Index..EndOf(words[lastWord])];
        string PathOf(int firstWord, int lastWord) =>
            Path.Combine(imageFolder, NameOf(firstWord, lastWord).Replace('\\', '/'));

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

            var numbers = ListNumbers.Before(text[nextCharacter..words[first].Index]);
            files.Add(new ListedFile(NameOf(first, last), PathOf(first, last), numbers));

            var isQuoted = text.AsSpan(EndOf(words[last])).StartsWith('"');
            nextWord = last + 1;
            nextCharacter = EndOf(words[last]) + (isQuoted ? 1 : 0);
        }

        return new ListRow(place, line, files, ListNumbers.After(text[nextCharacter..]));
    }

    private static int EndOf(Match word) => word.Index + word.Length;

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
        while (first > earliest + 1 && ListNumbers.Parse(words[first - 1].Value) is null)
        {
            first--;
        }

        return first;
    }

    [GeneratedRegex("""[^\s,;|"']+""")]
    private static partial Regex Word();

    [GeneratedRegex(@"\.(png|p[bgpnf]m|jpe?g|bmp|tiff?|webp|exr|npy)$", RegexOptions.IgnoreCase)]
    private static partial Regex ImageExtension();
}
