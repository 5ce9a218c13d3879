using OxyPlot;
using SkiaSharp;

namespace VslamEval.Reporting.Plots.Output;

/// <summary>
/// Lets OxyPlot draw on a canvas of Skia, with the one font that comes with this tool. The context of the package
/// OxyPlot.SkiaSharp takes its fonts from the machine, and so writes no text on one that has none.
/// </summary>
internal sealed class SkiaContext(SKCanvas canvas) : ClippingRenderContext
{
    private const double LineHeightEms = 1.2;

    /// <summary>How far the baseline lies below the top of its line.</summary>
    private const double BaselineEms = 0.95;

    private static readonly Lazy<SKTypeface> Typeface = new(LoadTypeface);

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    )
    {
        using var path = PathThrough(points, isClosed: false);
        Stroke(path, stroke, thickness, dashArray, lineJoin);
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    )
    {
        using var path = PathThrough(points, isClosed: true);
        Fill(path, fill);
        Stroke(path, stroke, thickness, dashArray, lineJoin);
    }

    public override void DrawRectangle(
        OxyRect rect,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    )
    {
        // The steps of a colour bar overlap by an outline in their own colour, so that no seams show between them.
        const double SeamWidth = 0.5;
        var isPlainFill = fill.A == byte.MaxValue && !stroke.IsVisible();
        using var path = new SKPath();
        path.AddRect(ToSkia(rect));
        Fill(path, fill);
        Stroke(path, isPlainFill ? fill : stroke, isPlainFill ? SeamWidth : thickness, dashes: null, LineJoin.Miter);
    }

    public override void DrawEllipse(
        OxyRect rect,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    )
    {
        using var path = new SKPath();
        path.AddOval(ToSkia(rect));
        Fill(path, fill);
        Stroke(path, stroke, thickness, dashes: null, LineJoin.Miter);
    }

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotate,
        HorizontalAlignment halign,
        VerticalAlignment valign,
        OxySize? maxSize
    )
    {
        using var font = FontOf(fontSize);
        using var paint = PaintOf(fill);
        canvas.Save();
        canvas.Translate((float)p.X, (float)p.Y);
        canvas.RotateDegrees((float)rotate);

        // Both kinds of alignment count -1, 0 and 1, from the left or the top.
        var lines = LinesOf(text);
        var top = -((int)valign + 1) / 2.0 * lines.Length * LineHeightEms * fontSize;
        foreach (var (index, line) in lines.Index())
        {
            var left = -((int)halign + 1) / 2f * font.MeasureText(line);
            var baseline = top + (index * LineHeightEms + BaselineEms) * fontSize;
            canvas.DrawText(line, left, (float)baseline, SKTextAlign.Left, font, paint);
        }

        canvas.Restore();
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        using var font = FontOf(fontSize);
        var lines = LinesOf(text);
        return new OxySize(lines.Max(line => font.MeasureText(line)), lines.Length * LineHeightEms * fontSize);
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
        canvas.Save();
        canvas.ClipRect(ToSkia(clippingRectangle));
    }

    protected override void ResetClip() => canvas.Restore();

    private static SKTypeface LoadTypeface()
    {
        using var stream = typeof(SkiaContext).Assembly.GetManifestResourceStream("DejaVuSansCondensed.ttf")!;
        using var data = SKData.Create(stream);
        return SKTypeface.FromData(data);
    }

    private static SKFont FontOf(double size) =>
        new(Typeface.Value, (float)size)
        {
            Hinting = SKFontHinting.None,
            Subpixel = true,
            LinearMetrics = true,
        };

    private static string[] LinesOf(string? text) => (text ?? "").Split('\n');

    private static SKPaint PaintOf(OxyColor colour) =>
        new() { Color = new SKColor(colour.R, colour.G, colour.B, colour.A), IsAntialias = true };

    private static SKRect ToSkia(OxyRect rect) =>
        new((float)rect.Left, (float)rect.Top, (float)rect.Right, (float)rect.Bottom);

    private static SKPath PathThrough(IList<ScreenPoint> points, bool isClosed)
    {
        var path = new SKPath();
        path.AddPoly([.. points.Select(point => new SKPoint((float)point.X, (float)point.Y))], isClosed);
        return path;
    }

    private void Fill(SKPath path, OxyColor colour)
    {
        if (colour.IsVisible())
        {
            using var paint = PaintOf(colour);
            canvas.DrawPath(path, paint);
        }
    }

    private void Stroke(SKPath path, OxyColor colour, double thickness, double[]? dashes, LineJoin join)
    {
        if (!colour.IsVisible() || thickness <= 0)
        {
            return;
        }

        using var dashing = dashes is null
            ? null
            : SKPathEffect.CreateDash(Array.ConvertAll(dashes, dash => (float)(dash * thickness)), phase: 0);
        using var paint = PaintOf(colour);
        var isRound = join == LineJoin.Round;
        paint.Style = SKPaintStyle.Stroke;
        paint.StrokeWidth = (float)thickness;
        paint.StrokeJoin = isRound ? SKStrokeJoin.Round : SKStrokeJoin.Miter;
        paint.StrokeCap = isRound && dashes is null ? SKStrokeCap.Round : SKStrokeCap.Butt;
        paint.PathEffect = dashing;
        canvas.DrawPath(path, paint);
    }
}
