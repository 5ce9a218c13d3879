using System.Text.RegularExpressions;

namespace VslamEval.Files;

/// <summary>
/// Splits a list of numbers that a person wrote. White space, semicolons and brackets always separate numbers, and so
/// does a comma beside one of those. A comma between two digits may separate them too, or be a decimal mark.
/// </summary>
internal static partial class NumberList
{
    private const string SeparatingMarks = ";()[]";

    /// <summary>The parts between the certain separators. Each may still hold commas.</summary>
    public static string[] Words(string text)
    {
        foreach (var mark in SeparatingMarks)
        {
            text = text.Replace(mark, ' ');
        }

        var parts = text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (!text.Contains(','))
        {
            return parts;
        }

        return [.. parts.Where(part => part != ",").Select(part => part.TrimEnd(','))];
    }

    /// <summary>The numbers' texts, if the commas within words separate them.</summary>
    public static string[] SplitAtCommas(string[] words) => [.. words.SelectMany(word => word.Split(','))];

    /// <summary>
    /// Whether the commas cannot be decimal marks: there is no other separator, or a word would then be no number.
    /// </summary>
    public static bool MustSplitAtCommas(string[] words) =>
        words.Length == 1 || Array.Exists(words, word => word.Contains(',') && !DecimalComma().IsMatch(word));

    /// <summary>The numbers' texts, with a comma taken for a decimal mark wherever all of them can be one.</summary>
    public static string[] Split(string text)
    {
        var words = Words(text);
        return MustSplitAtCommas(words) ? SplitAtCommas(words) : words;
    }

    [GeneratedRegex(@"^[-+\u2212]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?$")]
    private static partial Regex DecimalComma();
}
