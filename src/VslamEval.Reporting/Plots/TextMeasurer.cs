using OxyPlot;

namespace VslamEval.Reporting;

/// <summary>Sizes text generously. The viewer picks the font, and OxyPlot's own estimate lets labels collide and clips legends.</summary>
internal sealed class TextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
{
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(fontSize * (text ?? "").Sum(Width) * (fontWeight > FontWeights.Normal ? 1.08 : 1) + 2, 1.2 * fontSize);

    // In ems: the widest of each class of Helvetica's characters.
    private static double Width(char character) =>
        character switch
        {
            ' ' or '.' or ',' or ':' or '-' or '(' or ')' or 'f' or 'i' or 'j' or 'l' or 'r' or 't' => 0.34,
            'm' or 'M' or 'W' or '%' or '@' or >= '\u2E80' => 1,
            _ => character == 'w' || char.IsUpper(character) ? 0.78 : 0.59,
        };
}
