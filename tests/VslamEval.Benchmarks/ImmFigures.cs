using System.Text;
using OxyPlot;
using VslamEval.Reporting;
using VslamEval.Slam;

namespace VslamEval.Benchmarks;

/// <summary>Figures 3 and 5 of Civera, Davison and Montiel.</summary>
internal static class ImmFigures
{
    /// <summary>A log's map at a frame, from above its first camera: rays for the landmarks without a depth, and 95% ellipses for the others.</summary>
    public static string TopView(string folder, int index)
    {
        using var log = LogReader.Open(folder);
        var (placed, rays, origins, path) = (
            new Dictionary<long, Landmark>(),
            new Dictionary<long, Vector3d>(),
            new Dictionary<long, Vector3d>(),
            new List<Vector3d>()
        );
        foreach (var frame in log.ReadFrames().Take(index + 1))
        {
            path.AddRange(frame.WorldFromCamera is { } pose ? [pose.Translation] : []);
            frame.FeatureList.ForEach(feature => origins[feature.Id] = path[^1]);
            foreach (
                var id in frame
                    .Removed.Concat(frame.Landmarks.Select(landmark => landmark.Id))
                    .Concat(frame.Unbounded.Select(landmark => landmark.Id))
            )
            {
                _ = placed.Remove(id) || rays.Remove(id);
            }

            frame.LandmarkList.ForEach(landmark => placed[landmark.Id] = landmark);
            frame.UnboundedList.ForEach(landmark => rays[landmark.Id] = landmark.Direction);
        }

        static DataPoint Flat(Vector3d point) => new(point.X, point.Z);
        var ellipses = placed.Values.SelectMany(landmark =>
            Outline(
                    landmark.Position.X,
                    landmark.Position.Z,
                    landmark.Covariance![0],
                    landmark.Covariance[2],
                    landmark.Covariance[8],
                    5.99
                )
                .Append(DataPoint.Undefined)
        );
        return new Plot(
            $"{log.System} at frame {index}: {placed.Count} depths, {rays.Count} unbounded",
            "right of the first camera",
            "ahead of it"
        )
            .Plan(-2.2, -1, 2.2, 2.4)
            .Line(
                "depth unbounded",
                [
                    .. rays.SelectMany(ray =>
                        (DataPoint[])
                            [
                                Flat(origins[ray.Key] + 0.3 * ray.Value),
                                Flat(origins[ray.Key] + 9 * ray.Value),
                                DataPoint.Undefined,
                            ]
                    ),
                ],
                Plot.Colour(5),
                thickness: 0.6
            )
            .Line("95% ellipses", [.. ellipses], Plot.Colour(0), thickness: 0.7)
            .Dots(null, [.. placed.Values.Select(landmark => Flat(landmark.Position))], Plot.Colour(0), 1.5)
            .Line("camera", path.Where((_, i) => i % 3 == 0).Select(Flat).ToList(), Plot.Colour(1))
            .Dots(null, [Flat(path[^1])], Plot.Colour(1), 4)
            .ToSvg();
    }

    /// <summary>The middle of some frames, with the regions that each system searched.</summary>
    public static string Ellipses(string sequence, string scratch, int[] frames)
    {
        const int Width = 96,
            Height = 72,
            Left = 112,
            Top = 100,
            Zoom = 4;
        (string Colour, Func<Settings, MonoEkfOptions> Options)[] systems =
        [
            ("#FF8C1A", MonoEkfOptions.Single),
            ("#00E5FF", MonoEkfOptions.Bank),
        ];
        var (panels, pictures) = (
            frames.ToDictionary(frame => frame, _ => new StringBuilder()),
            new Dictionary<int, string>()
        );
        foreach (var (colour, options) in systems)
        {
            using var reader = new SequenceReader(new Experiment(sequence) { Noise = 2 });
            using var log = LogWriter.Create(scratch, "figure", reader);
            var tracker = new MonoEkf(reader.Camera, options(new(null)), replay: false);
            foreach (var frame in reader.ReadFrames().Take(frames[^1] + 1))
            {
                log.BeginFrame(frame.Index);
                tracker.Track(frame, log);
                log.EndFrame();
                foreach (
                    var ((u, v), uu, uv, vv) in panels.ContainsKey(frame.Index)
                        ? tracker.Searches.Select(search => search.Ellipse)
                        : []
                )
                {
                    var points = Outline(u - Left + 0.5, v - Top + 0.5, uu, uv, vv, SearchEllipse.Gate)
                        .Select(point => FormattableString.Invariant($"{point.X:F1},{point.Y:F1}"));
                    panels[frame.Index]
                        .Append(
                            u is > Left and < Left + Width && v is > Top and < Top + Height
                                ? $"""<polygon points="{string.Join(' ', points)}" stroke="{colour}"/>"""
                                : ""
                        );
                }

                if (panels.ContainsKey(frame.Index))
                {
                    var crop = new FrameImage(Width, Height, PixelFormat.Rgb);
                    Enumerable
                        .Range(0, crop.Pixels.Length)
                        .ToList()
                        .ForEach(i =>
                            crop.Pixels[i] = frame.Left.Pixels[
                                (Top + i / 3 / Width) * frame.Left.Width + Left + i / 3 % Width
                            ]
                        );
                    using var png = new MemoryStream();
                    PngWriter.Write(png, crop);
                    pictures[frame.Index] = Convert.ToBase64String(png.ToArray());
                }
            }
        }

        var drawn = frames.Select(
            (frame, i) =>
                $"""
                    <text x="{i % 2 * (Zoom * Width + 8)}" y="{i / 2 * (Zoom * Height + 26) + 17}">frame {frame}</text>
                    <svg x="{i % 2 * (Zoom * Width + 8)}" y="{i / 2 * (Zoom * Height + 26) + 24}" width="{Zoom
                        * Width}" height="{Zoom
                        * Height}" viewBox="0 0 {Width} {Height}" fill="none" stroke-width="0.4">
                    <image width="{Width}" height="{Height}" style="image-rendering:pixelated" href="data:image/png;base64,{pictures[
                        frame
                    ]}"/>{panels[frame]}</svg>
                    """
        );
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{2 * Zoom * Width + 8}" height="{(frames.Length + 1)
                / 2
                * (Zoom * Height + 26)}" font-family="Helvetica, Arial, sans-serif" font-size="14">
            <rect width="100%" height="100%" fill="white"/>{string.Concat(drawn)}</svg>
            """;
    }

    // The unit circle through the covariance's Cholesky factor.
    private static IEnumerable<DataPoint> Outline(double x, double y, double xx, double xy, double yy, double gate) =>
        Enumerable
            .Range(0, 21)
            .Select(i =>
                double.SinCosPi(i / 10.0) is var (sine, cosine)
                    ? new DataPoint(
                        x + Math.Sqrt(gate * xx) * cosine,
                        y
                            + Math.Sqrt(gate)
                                * (xy / Math.Sqrt(xx) * cosine + Math.Sqrt(Math.Max(0, yy - xy * xy / xx)) * sine)
                    )
                    : default
            );
}
