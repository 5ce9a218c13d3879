using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Pbm;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace VslamEval;

/// <summary>Decodes PNG, PNM and JPEG.</summary>
internal static partial class ImageFile
{
    private static readonly Configuration Decoders = new(new PngConfigurationModule(), new PbmConfigurationModule(), new JpegConfigurationModule());

    /// <summary>An image's size, from its header.</summary>
    public static (int Width, int Height) Size(string path) => Decoding(path, stream => Identify(stream, path) is var found ? (found.Width, found.Height) : default);

    /// <summary>Reads <paramref name="eyes"/> images that stand side by side. The size is checked before anything is decoded.</summary>
    public static FrameImage[] Read(string path, int width, int height, int eyes, PixelFormat format) => Decoding(path, stream =>
    {
        var found = Identify(stream, path);
        if (found.Width != width * eyes || found.Height != height)
        {
            throw new Place(path).Error($"the image is {found.Width}x{found.Height}, and the camera needs {width * eyes}x{height}. Correct the camera or the image.");
        }

        stream.Position = 0;
        using var image = IsWhole(stream, found) ? Image.Load<Rgb24>(Decoders, stream) : throw Damaged(path, "it is cut off");
        var parts = Enumerable.Range(0, eyes).Select(_ => new FrameImage(width, height, format)).ToArray();
        image.ProcessPixelRows(rows =>
        {
            for (var y = 0; y < height; y++)
            {
                for (var eye = 0; eye < eyes; eye++)
                {
                    Convert(rows.GetRowSpan(y).Slice(eye * width, width), parts[eye].Row(y));
                }
            }
        });
        return parts;
    });

    private static IImageInfo Identify(Stream stream, string path) => Image.Identify(Decoders, stream) ?? throw Damaged(path, "it is no PNG, PNM or JPEG");

    // The decoders fill the lost rows of a cut-off file with black or grey.
    private static bool IsWhole(Stream stream, IImageInfo info)
    {
        var bytes = new byte[stream.ReadByte() == 0xFF ? stream.Length : Math.Min(stream.Length, 4096)];
        stream.Position = 0;
        stream.ReadExactly(bytes);
        stream.Position = 0;
        return bytes[0] == 0xFF ? bytes.AsSpan().LastIndexOf((ReadOnlySpan<byte>)[0xFF, 0xD9]) > bytes.AsSpan().LastIndexOf((ReadOnlySpan<byte>)[0xFF, 0xDA])
            : bytes[0] == 'P' && BinaryPnmHeader().Match(System.Text.Encoding.Latin1.GetString(bytes)) is { Success: true } header
                ? stream.Length >= header.Length + (long)info.Width * info.Height * info.PixelType.BitsPerPixel / 8
            : PngWriter.IsWhole(stream);
    }

    [GeneratedRegex(@"\AP[56]((\s|#.*\n)+[0-9]+){3}\s")]
    private static partial Regex BinaryPnmHeader();

    private static T Decoding<T>(string path, Func<Stream, T> read)
    {
        using var stream = TextFile.OpenBytes(path);
        try
        {
            return read(stream);
        }
        catch (Exception e) when (e is ImageFormatException or InvalidDataException or NotSupportedException or IndexOutOfRangeException or ArgumentException)
        {
            throw Damaged(path, e.Message.TrimEnd('.'));
        }
    }

    private static InputException Damaged(string path, string cause) => new Place(path).Error($"the image cannot be read: {cause}. Restore it; `render` makes a missing frame again.");

    private static void Convert(ReadOnlySpan<Rgb24> from, Span<byte> to)
    {
        if (to.Length != from.Length)
        {
            MemoryMarshal.AsBytes(from).CopyTo(to);
            return;
        }

        for (var x = 0; x < to.Length; x++)
        {
            // 0.299, 0.587 and 0.114 in 15 bits.
            to[x] = (byte)((9798 * from[x].R + 19235 * from[x].G + 3735 * from[x].B + (1 << 14)) >> 15);
        }
    }
}
