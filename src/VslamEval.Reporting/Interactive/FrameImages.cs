using System.Collections.Concurrent;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing;
using VslamEval.Files;
using VslamEval.Sequences;

namespace VslamEval.Reporting.Interactive;

/// <summary>Encodes as many of a sequence's left images as fit into the report, spread evenly over it.</summary>
internal sealed class FrameImages
{
    public const int MaxSidePixels = 640;

    /// <summary>The images' share of a report, which has to stay under 15 MB.</summary>
    private const int BudgetBytes = 5_500_000;

    private const double AllowedOverrun = 1.1;
    private const int MinSpreadFrames = 2;
    private const int MaxSpreadFrames = 400;
    private const int TrialFrames = 4;
    private const int JpegQuality = 50;

    private readonly Sequence _sequence;
    private readonly ConcurrentDictionary<int, string> _encoded = new();

    private FrameImages(Sequence sequence) => _sequence = sequence;

    /// <summary>
    /// The images as data addresses, by frame index. The required frames are always among them, if they can be read.
    /// </summary>
    public static Dictionary<int, string> EncodeWithinBudget(
        Sequence sequence,
        IReadOnlySet<int> requiredFrames,
        CancellationToken cancellation
    ) => new FrameImages(sequence).Choose(requiredFrames, cancellation);

    /// <summary>Returns null for an image that cannot be read, so that a log evaluates without the images.</summary>
    public static FrameImage? TryReadLeft(Sequence sequence, int frame)
    {
        try
        {
            return sequence.ReadImages(frame, PixelFormat.Rgb)[0];
        }
        catch (InputException)
        {
            return null;
        }
    }

    private Dictionary<int, string> Choose(IReadOnlySet<int> requiredFrames, CancellationToken cancellation)
    {
        // A few frames show how large an image is, and so how many fit.
        Encode(requiredFrames.Concat(SpreadEvenly(TrialFrames)), cancellation);
        if (_encoded.IsEmpty)
        {
            return [];
        }

        var meanBytes = _encoded.Values.Average(image => image.Length);
        var roomForFrames = (int)(BudgetBytes / meanBytes) - requiredFrames.Count;
        var spreadFrames = SpreadEvenly(Math.Clamp(roomForFrames, MinSpreadFrames, MaxSpreadFrames));
        Encode(spreadFrames, cancellation);

        // The other images may turn out larger than those few.
        var images = EncodedAmong(requiredFrames.Concat(spreadFrames));
        while (spreadFrames.Count > 1 && images.Values.Sum(image => (long)image.Length) > AllowedOverrun * BudgetBytes)
        {
            spreadFrames = WithoutEveryTenth(spreadFrames);
            images = EncodedAmong(requiredFrames.Concat(spreadFrames));
        }

        return images;
    }

    /// <summary>The indices of up to that many frames at equal distances, from the first frame to the last.</summary>
    private List<int> SpreadEvenly(int count)
    {
        var lastPosition = _sequence.Frames.Count - 1;
        var intervals = Math.Max(1, count - 1);
        var positions = Enumerable.Range(0, count).Select(step => (int)((long)step * lastPosition / intervals));
        return [.. positions.Select(position => _sequence.Frames[position].Index).Distinct()];
    }

    /// <summary>It starts with the second frame, so that the first stays and even a short list shrinks.</summary>
    private static List<int> WithoutEveryTenth(List<int> frames) =>
        [.. frames.Where((_, position) => position % 10 != 1)];

    private Dictionary<int, string> EncodedAmong(IEnumerable<int> frames) =>
        frames.Distinct().Where(_encoded.ContainsKey).ToDictionary(frame => frame, frame => _encoded[frame]);

    private void Encode(IEnumerable<int> frames, CancellationToken cancellation)
    {
        var newFrames = frames.Except(_encoded.Keys).ToList();
        Workers.ForEach(newFrames, EncodeIfReadable, cancellation);
    }

    private void EncodeIfReadable(int frame)
    {
        if (TryReadLeft(_sequence, frame) is { } image)
        {
            _encoded[frame] = ToJpegAddress(image);
        }
    }

    private static string ToJpegAddress(FrameImage frame)
    {
        using var image = Image.LoadPixelData<Rgb24>(frame.Pixels, frame.Width, frame.Height);
        var longerSide = Math.Max(frame.Width, frame.Height);
        if (longerSide > MaxSidePixels)
        {
            var width = Math.Max(1, frame.Width * MaxSidePixels / longerSide);
            var height = Math.Max(1, frame.Height * MaxSidePixels / longerSide);
            image.Mutate(context => context.Resize(width, height));
        }

        using var jpeg = new MemoryStream();
        image.SaveAsJpeg(jpeg, new JpegEncoder { Quality = JpegQuality });
        return $"data:image/jpeg;base64,{Convert.ToBase64String(jpeg.ToArray())}";
    }
}
