using System.Text;
using OxyPlot;
using VslamEval.Imaging;
using VslamEval.Slam.Monocular;
using VslamEval.Slam.Systems;
using VslamEval.Slam.Vision;

namespace VslamEval.Benchmarks.Papers;

/// <summary>
/// Figure 5 of Civera, Davison and Montiel: the middle of some frames, with the regions that each system searched. A
/// log does not hold those regions, so the systems run here.
/// </summary>
internal static class SearchRegions
{
    // The part of the image that is shown, in its pixels.
    private const int CropLeft = 112;
    private const int CropTop = 100;
    private const int CropWidth = 96;
    private const int CropHeight = 72;

    // The panels stand in two columns, each below its caption.
    private const int Zoom = 4;
    private const int PanelWidth = Zoom * CropWidth;
    private const int PanelHeight = Zoom * CropHeight;
    private const int ColumnPitch = PanelWidth + 8;
    private const int RowPitch = PanelHeight + 26;

    private const string SingleModelColour = "#FF8C1A";
    private const string ModelBankColour = "#00E5FF";

    public static string Draw(string sequence, string scratch, int[] frames)
    {
        var panels = frames.ToDictionary(frame => frame, _ => new Panel());
        var defaults = new Settings(null);
        AddRegions(sequence, scratch, MonoEkfOptions.Single(defaults), SingleModelColour, panels);
        AddRegions(sequence, scratch, MonoEkfOptions.Bank(defaults), ModelBankColour, panels);

        var drawn = frames.Select((frame, position) => PanelSvg(frame, position, panels[frame]));
        var rows = (frames.Length + 1) / 2;
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{ColumnPitch + PanelWidth}" height="{rows * RowPitch}"
              font-family="Helvetica, Arial, sans-serif" font-size="14">
            <rect width="100%" height="100%" fill="white"/>{string.Concat(drawn)}</svg>
            """;
    }

    private static void AddRegions(
        string sequence,
        string scratch,
        MonoEkfOptions options,
        string colour,
        Dictionary<int, Panel> panels
    )
    {
        using var reader = new SequenceReader(new Experiment(sequence) { Noise = 2 });
        using var log = LogWriter.Create(scratch, "figure", reader);
        var tracker = new MonoEkf(reader.Camera, options, replay: false);
        foreach (var frame in reader.ReadFrames().Take(panels.Keys.Max() + 1))
        {
            log.BeginFrame(frame.Index);
            tracker.Track(frame, log);
            log.EndFrame();
            if (!panels.TryGetValue(frame.Index, out var panel))
            {
                continue;
            }

            panel.PngBase64 = CropAsPng(frame.Left);
            foreach (var search in tracker.Searches)
            {
                panel.Polygons.Append(PolygonOf(search.Ellipse, colour));
            }
        }
    }

    /// <summary>An ellipse whose centre lies outside the crop is left out.</summary>
    private static string PolygonOf(SearchEllipse ellipse, string colour)
    {
        var (pixel, uu, uv, vv) = ellipse;
        var x = pixel.U - CropLeft;
        var y = pixel.V - CropTop;
        if (x is not (> 0 and < CropWidth) || y is not (> 0 and < CropHeight))
        {
            return "";
        }

        // SVG has the corner of the first pixel at (0, 0), and we its centre.
        var outline = EllipseOutline.Of(new DataPoint(x + 0.5, y + 0.5), uu, uv, vv, SearchEllipse.Gate);
        var points = outline.Select(point => FormattableString.Invariant($"{point.X:F1},{point.Y:F1}"));
        return $"""<polygon points="{string.Join(' ', points)}" stroke="{colour}"/>""";
    }

    private static string CropAsPng(FrameImage grey)
    {
        var crop = new FrameImage(CropWidth, CropHeight, PixelFormat.Rgb);
        for (var row = 0; row < CropHeight; row++)
        {
            for (var column = 0; column < CropWidth; column++)
            {
                var value = grey.Pixels[(CropTop + row) * grey.Width + CropLeft + column];
                crop.Pixels.AsSpan((row * CropWidth + column) * crop.Channels, crop.Channels).Fill(value);
            }
        }

        using var png = new MemoryStream();
        PngWriter.Write(png, crop);
        return Convert.ToBase64String(png.ToArray());
    }

    private static string PanelSvg(int frame, int position, Panel panel)
    {
        var x = position % 2 * ColumnPitch;
        var y = position / 2 * RowPitch;
        return $"""
            <text x="{x}" y="{y + 17}">frame {frame}</text>
            <svg x="{x}" y="{y + 24}" width="{PanelWidth}" height="{PanelHeight}"
              viewBox="0 0 {CropWidth} {CropHeight}" fill="none" stroke-width="0.4">
            <image width="{CropWidth}" height="{CropHeight}" style="image-rendering:pixelated"
              href="data:image/png;base64,{panel.PngBase64}"/>{panel.Polygons}</svg>
            """;
    }

    private sealed class Panel
    {
        public string PngBase64 { get; set; } = "";

        public StringBuilder Polygons { get; } = new();
    }
}
