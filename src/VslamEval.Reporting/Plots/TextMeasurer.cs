using OxyPlot;

namespace VslamEval.Reporting;

/// <summary>Sizes text generously. The viewer picks the font, and OxyPlot's own estimate lets labels collide and clips legends.</summary>
internal sealed class TextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
{
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(1.04 * base.MeasureText(text, "Arial", fontSize, fontWeight).Width + 2, 1.2 * fontSize);
}
