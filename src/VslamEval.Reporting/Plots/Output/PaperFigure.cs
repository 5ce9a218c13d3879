using System.Buffers.Binary;
using System.IO.Hashing;
using OxyPlot;
using SkiaSharp;

namespace VslamEval.Reporting.Plots.Output;

/// <summary>Draws a plot for one column of a paper, as a vector PDF or as a PNG.</summary>
internal static class PaperFigure
{
    private const double DotsPerInch = 400;
    private const double MetresPerInch = 0.0254;

    /// <summary>A PNG starts with a signature of 8 bytes and a header chunk of 25.</summary>
    private const int PngHeaderLength = 33;

    /// <param name="plot">A plot that has data.</param>
    /// <param name="format">A single format.</param>
    public static byte[] Draw(Plot plot, PlotFormats format)
    {
        using var layout = plot.LayOut(Medium.Paper);
        try
        {
            return format == PlotFormats.Pdf ? ToPdf(layout) : ToPng(layout);
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new InputException(
                "--plots draws with Skia, which comes with this tool for Linux with glibc and for macOS, on x64 and "
                    + "arm64. It does not load on this machine. Leave --plots out, and convert the SVG files."
            );
        }
    }

    private static byte[] ToPdf(PlotLayout layout)
    {
        const float Scale = (float)Medium.PointsPerPixel;
        using var stream = new MemoryStream();
        using (var document = SKDocument.CreatePdf(stream))
        {
            var page = document.BeginPage(Scale * (float)layout.Width, Scale * (float)layout.Height);
            Render(layout, page, Scale);
            document.EndPage();
            document.Close();
        }

        return stream.ToArray();
    }

    private static byte[] ToPng(PlotLayout layout)
    {
        const double Scale = Medium.PointsPerPixel / Medium.PointsPerInch * DotsPerInch;
        var width = (int)Math.Round(Scale * layout.Width);
        var height = (int)Math.Round(Scale * layout.Height);
        using var bitmap = new SKBitmap(width, height, SKColorType.Rgba8888, SKAlphaType.Opaque);
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        Render(layout, canvas, (float)Scale);

        using var pixels = bitmap.PeekPixels();
        using var png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, zLibLevel: 6))!;
        var bytes = png.AsSpan();
        return [.. bytes[..PngHeaderLength], .. ResolutionChunk(), .. bytes[PngHeaderLength..]];
    }

    private static void Render(PlotLayout layout, SKCanvas canvas, float scale)
    {
        canvas.Scale(scale);
        IPlotModel model = layout.Model;
        model.Render(new SkiaContext(canvas), new OxyRect(0, 0, layout.Width, layout.Height));
    }

    /// <summary>
    /// PNG's chunk <c>pHYs</c>, from which LaTeX and Word take the picture's size. Skia does not write it. A chunk is
    /// the length of its data, its name, the data, and a checksum of the last two.
    /// </summary>
    private static byte[] ResolutionChunk()
    {
        const byte UnitIsMetre = 1;
        var dotsPerMetre = BigEndian((uint)Math.Round(DotsPerInch / MetresPerInch));
        byte[] data = [.. dotsPerMetre, .. dotsPerMetre, UnitIsMetre];
        byte[] nameAndData = [.. "pHYs"u8, .. data];
        return [.. BigEndian((uint)data.Length), .. nameAndData, .. BigEndian(Crc32.HashToUInt32(nameAndData))];
    }

    private static byte[] BigEndian(uint number)
    {
        var bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, number);
        return bytes;
    }
}
