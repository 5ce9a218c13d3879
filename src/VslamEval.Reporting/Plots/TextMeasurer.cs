using OxyPlot;

namespace VslamEval.Reporting.Plots;

/// <summary>
/// Estimates the size of text generously. The viewer of an SVG picks the font, and OxyPlot's own estimate lets labels
/// collide and clips legends. Nothing is drawn with it; the base class only supplies the rest of the interface.
/// </summary>
internal sealed class TextMeasurer() : PdfRenderContext(width: 1, height: 1, OxyColors.White)
{
    // These are the widths of the widest of each class of Helvetica's characters, in ems.
    private const double NarrowWidth = 0.34;
    private const double NormalWidth = 0.59;
    private const double CapitalWidth = 0.78;
    private const double FullWidth = 1;

    private const char FirstEastAsianCharacter = '\u2E80';
    private const double BoldWidening = 1.08;
    private const double MarginPixels = 2;
    private const double LineHeightEms = 1.2;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        var widthEms = (text ?? "").Sum(WidthInEms);
        var widening = fontWeight > FontWeights.Normal ? BoldWidening : 1;
        return new OxySize(fontSize * widthEms * widening + MarginPixels, LineHeightEms * fontSize);
    }

    private static double WidthInEms(char character) =>
        character switch
        {
            ' ' or '.' or ',' or ':' or '-' or '(' or ')' or 'f' or 'i' or 'j' or 'l' or 'r' or 't' => NarrowWidth,
            'm' or 'M' or 'W' or '%' or '@' or >= FirstEastAsianCharacter => FullWidth,
            'w' => CapitalWidth,
            _ when char.IsUpper(character) => CapitalWidth,
            _ => NormalWidth,
        };
}
