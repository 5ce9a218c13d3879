using System.Text.Json.Nodes;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing;

namespace VslamEval.Reporting;

/// <summary>As many frames' left images as fit the report, each with its measurements.</summary>
internal sealed class FrameViews
{
    private const int Budget = 5_500_000;
    private const int MaxSide = 640;
    private const int MaxFrames = 400;
    private const int MaxMeasurements = 40_000;

    public FrameViews(
        Sequence sequence,
        ResultPaths pathOf,
        IReadOnlySet<int> named,
        List<string> thinned,
        CancellationToken cancellation
    )
    {
        var images = new System.Collections.Concurrent.ConcurrentDictionary<int, string>();
        void Encode(IEnumerable<int> frames) =>
            Workers.ForEach(
                frames.Except(images.Keys).ToList(),
                index =>
                {
                    if (TryRead(sequence, index) is { } image)
                    {
                        images[index] = Jpeg(image, 50);
                    }
                },
                cancellation
            );

        // A few frames show how many fit. Images that turn out larger than those are dropped evenly.
        List<int> Evenly(int count) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i =>
                        sequence.Frames[(int)((long)i * (sequence.Frames.Count - 1) / Math.Max(1, count - 1))].Index
                    )
                    .Distinct(),
            ];
        Encode(named.Concat(Evenly(4)));
        var wanted = images.IsEmpty
            ? []
            : Evenly(
                Math.Clamp((int)(Budget / images.Values.Average(image => image.Length)) - named.Count, 2, MaxFrames)
            );
        Encode(wanted);
        for (
            Frames = [.. named.Concat(wanted).Where(images.ContainsKey)];
            wanted.Count > 1 && Frames.Sum(index => (long)images[index].Length) > 1.1 * Budget;

        )
        {
            Frames = [.. named.Concat(wanted = [.. wanted.Where((_, i) => i % 10 != 1)]).Where(images.ContainsKey)];
        }

        // The largest errors are what a reader looks for, so those stay where a frame has too many.
        var most = MaxMeasurements / Math.Max(1, Frames.Count);
        var rows = DataFile
            .Read(pathOf(ResultFiles.Measurements), "frame", "id", "u", "v", "du", "dv", "occluded")
            .Where(row => Frames.Contains((int)row[0]))
            .ToLookup(row => (int)row[0], row => row[1..]);
        Json = new([
            .. Frames
                .Order()
                .Select(index => new JsonObject
                {
                    ["frame"] = index,
                    ["image"] = images[index],
                    ["count"] = rows[index].Count(),
                    ["measurements"] = Explorer.Table(
                        rows[index].OrderByDescending(row => double.Hypot(row[3], row[4])).Take(most),
                        2
                    ),
                }),
        ]);
        thinned.Add(
            Frames.Count == 0
                ? "the sequence's images could not be read"
                : $"images: {Frames.Count} of {sequence.Frames.Count} frames, the worst among them, as JPEG of at most {MaxSide} pixels and without the added noise"
        );
        thinned.AddRange(
            rows.Any(frame => frame.Count() > most)
                ? [$"an image shows its {most} measurements with the largest errors"]
                : []
        );
    }

    public HashSet<int> Frames { get; }

    public JsonArray Json { get; }

    /// <summary>A log still evaluates where the images were left behind.</summary>
    public static FrameImage? TryRead(Sequence sequence, int index)
    {
        try
        {
            return sequence.ReadImages(index, PixelFormat.Rgb)[0];
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static string Jpeg(FrameImage frame, int quality)
    {
        using var image = Image.LoadPixelData<Rgb24>(frame.Pixels, frame.Width, frame.Height);
        if (Math.Max(frame.Width, frame.Height) is > MaxSide and var side)
        {
            image.Mutate(picture =>
                picture.Resize(Math.Max(1, frame.Width * MaxSide / side), Math.Max(1, frame.Height * MaxSide / side))
            );
        }

        using var bytes = new MemoryStream();
        image.SaveAsJpeg(bytes, new JpegEncoder { Quality = quality });
        return $"data:image/jpeg;base64,{Convert.ToBase64String(bytes.ToArray())}";
    }
}
