using System.Text.RegularExpressions;

namespace VslamEval.Calibrations.Documents;

/// <summary>
/// Turns what OpenCV reads and what people type into the YAML that the standard allows. Every line keeps its number.
/// </summary>
internal static partial class YamlDialects
{
    private const int MaxTabWidth = 4;

    private const char NoBreakSpace = '\u00A0';
    private const string ByteOrderMark = "\uFEFF";

    /// <summary>Deeper than any key of a calibration is indented.</summary>
    private static readonly string DeepIndentation = new(' ', 32);

    public static string ToStandard(string text)
    {
        // Files that were joined have a byte-order mark each, and text from a web page has no-break spaces.
        text = text.TrimEnd('\0')
            .ReplaceLineEndings("\n")
            .Replace(ByteOrderMark, "", StringComparison.Ordinal)
            .Replace(NoBreakSpace, ' ');
        text = text.Replace("\t", new string(' ', TabWidth(text)), StringComparison.Ordinal);

        text = Directive().Replace(text, "---");
        text = KeyWithoutSpace().Replace(text, "$0 ");
        text = ContinuedList().Replace(text, DeepIndentation);
        return FreeComment().Replace(text, "${key} text");
    }

    /// <summary>
    /// YAML forbids tabs in indentation. One stands for a level, as wide as the file's other lines have it.
    /// </summary>
    private static int TabWidth(string text) =>
        IndentationOfKey().Matches(text).Select(spaces => spaces.Length).Append(MaxTabWidth).Min();

    [GeneratedRegex("^ +(?=[A-Za-z_])", RegexOptions.Multiline)]
    private static partial Regex IndentationOfKey();

    /// <summary>Matches OpenCV's <c>%YAML:1.0</c>, which is no legal directive, and the legal ones too.</summary>
    [GeneratedRegex("^ *%YAML.*", RegexOptions.Multiline)]
    private static partial Regex Directive();

    /// <summary>Matches the key in <c>data:[1, 2]</c> or <c>Camera.fx:500</c>. OpenCV needs no space there.</summary>
    [GeneratedRegex(@"^ *[A-Za-z_][\w.]*:(?=[^\s/:\\])", RegexOptions.Multiline)]
    private static partial Regex KeyWithoutSpace();

    /// <summary>
    /// Matches the start of a line that goes on with a list in brackets. YAML wants it indented more than the list's
    /// key, and people align a matrix's rows as they please.
    /// </summary>
    [GeneratedRegex(@"^(?= *([-+.]?[0-9]|[\[\],])[^:#\n]*(#|$))", RegexOptions.Multiline)]
    private static partial Regex ContinuedList();

    /// <summary>Matches the unquoted comment of a <c>sensor.yaml</c>, in which people write colons.</summary>
    [GeneratedRegex("""^(?<key> *comment:) +[^\s"'|>].*""", RegexOptions.Multiline)]
    private static partial Regex FreeComment();
}
