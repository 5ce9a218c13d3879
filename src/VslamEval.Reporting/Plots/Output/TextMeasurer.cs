using OxyPlot;

namespace VslamEval.Reporting.Plots.Output;

/// <summary>
/// Estimates the size of text generously. The viewer of an SVG picks the font, and OxyPlot's own estimate lets labels
/// collide and clips legends. Nothing is drawn with it; the base class only supplies the rest of the interface.
/// </summary>
internal sealed class TextMeasurer() : PdfRenderContext(width: 1, height: 1, OxyColors.White)
{
    // These are the widths of the widest of each class of characters, in ems. They allow for DejaVu Sans, which
    // Linux takes where it has no Helvetica.
    private const double NarrowWidth = 0.36;
    private const double NormalWidth = 0.63;
    private const double CapitalWidth = 0.78;
    private const double FullWidth = 1;

    private const char FirstEastAsianCharacter = '\u2E80';
    private const double BoldWidening = 1.08;
    private const double MarginPixels = 2;
    private const double LineHeightEms = 1.2;

    /// <summary>The width of a text's longest line.</summary>
    public static double WidthOf(string text, double fontSize) =>
        fontSize * text.Split('\n').Max(line => line.Sum(WidthInEms));

    /// <summary>Breaks a text into lines of at most the given width, at spaces where it has any.</summary>
    public static string Wrap(string text, double fontSize, double maxWidth)
    {
        var lines = new List<string>();
        var line = "";
        foreach (var character in text.EnumerateRunes())
        {
            line += character.ToString();
            if (WidthOf(line, fontSize) > maxWidth)
            {
                var lastSpace = line.LastIndexOf(' ');
                var end = lastSpace > 0 ? lastSpace : line.Length - character.Utf16SequenceLength;
                lines.Add(line[..end]);
                line = line[end..].TrimStart();
            }
        }

        return string.Join('\n', lines.Append(line)).TrimEnd('\n');
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        text ??= "";
        var widening = fontWeight > FontWeights.Normal ? BoldWidening : 1;
        var lineCount = 1 + text.Count('\n');
        return new OxySize(WidthOf(text, fontSize) * widening + MarginPixels, lineCount * LineHeightEms * fontSize);
    }

    private static double WidthInEms(char character) =>
        character switch
        {
            ' ' or '.' or ',' or ':' or '-' or '(' or ')' or 'f' or 'i' or 'j' or 'l' or 'r' or 't' => NarrowWidth,
            'm' or 'M' or 'W' or '%' or '@' or '=' or '+' or >= FirstEastAsianCharacter => FullWidth,
            'w' => CapitalWidth,
            _ when char.IsUpper(character) => CapitalWidth,
            _ => NormalWidth,
        };
}
