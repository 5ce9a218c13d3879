using System.Runtime.CompilerServices;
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
    private static readonly Configuration Decoders = new(
        new PngConfigurationModule(),
        new PbmConfigurationModule(),
        new JpegConfigurationModule()
    );

    /// <summary>0.299, 0.587 and 0.114 in 15 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte Luma(byte red, byte green, byte blue) =>
        (byte)((9798 * red + 19235 * green + 3735 * blue + (1 << 14)) >> 15);

    /// <summary>An image's size, from its header.</summary>
    public static (int Width, int Height) Size(string path) =>
        Decoding(path, stream => Identify(stream, path) is var found ? (found.Width, found.Height) : default);

    /// <summary>Reads <paramref name="eyes"/> images that stand side by side. The size is checked before anything is decoded.</summary>
    public static FrameImage[] Read(string path, int width, int height, int eyes, PixelFormat format) =>
        Decoding(path, stream =>
        {
            var found = Identify(stream, path);
            if (found.Width != width * eyes || found.Height != height)
            {
                throw new Place(path).Error(
                    $"the image is {found.Width}x{found.Height}, and the camera needs {width * eyes}x{height}. Correct the camera or the image."
                );
            }

            stream.Position = 0;
            using var image = IsWhole(stream, found)
                ? Image.Load<Rgb24>(Decoders, stream)
                : throw Damaged(path, "it is cut off");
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

    private static IImageInfo Identify(Stream stream, string path) =>
        Image.Identify(Decoders, stream) ?? throw Damaged(path, "it is no PNG, PNM or JPEG");

    // The decoders fill the lost rows of a cut-off file with black or grey.
    private static bool IsWhole(Stream stream, IImageInfo info)
    {
        var isPng = stream.ReadByte() == 0x89;
        stream.Position = 0;
        if (isPng)
        {
            return PngWriter.IsWhole(stream);
        }

        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        stream.Position = 0;
        if (bytes[0] == 0xFF)
        {
            return bytes.AsSpan().LastIndexOf((ReadOnlySpan<byte>)[0xFF, 0xD9])
                > bytes.AsSpan().LastIndexOf((ReadOnlySpan<byte>)[0xFF, 0xDA]);
        }

        var (text, samples) = (
            System.Text.Encoding.Latin1.GetString(bytes),
            (long)info.Width * info.Height * (bytes[1] is (byte)'3' or (byte)'6' ? 3 : 1)
        );
        return PnmHeader().Match(text) is not { Success: true } header
            || (
                text[1] is '2' or '3'
                    ? Word().Count(text, header.Length) >= samples
                    : bytes.Length >= header.Length + samples * (int.Parse(header.Groups[3].Value, null) > 255 ? 2 : 1)
            );
    }

    [GeneratedRegex(@"\AP[2356]((\s|#.*\n)+([0-9]{1,9})){3}\s")]
    private static partial Regex PnmHeader();

    [GeneratedRegex(@"\S+")]
    private static partial Regex Word();

    private static T Decoding<T>(string path, Func<Stream, T> read)
    {
        using var stream = TextFile.OpenBytes(path);
        try
        {
            return read(stream);
        }
        catch (Exception e)
            when (e
                    is ImageFormatException
                        or InvalidDataException
                        or NotSupportedException
                        or IndexOutOfRangeException
                        or ArgumentException
            )
        {
            throw Damaged(path, e.Message.TrimEnd('.'));
        }
    }

    private static InputException Damaged(string path, string cause) =>
        new Place(path).Error($"the image cannot be read: {cause}. Restore it; `render` makes a missing frame again.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert(ReadOnlySpan<Rgb24> from, Span<byte> to)
    {
        if (to.Length != from.Length)
        {
            MemoryMarshal.AsBytes(from).CopyTo(to);
            return;
        }

        for (var x = 0; x < to.Length; x++)
        {
            to[x] = Luma(from[x].R, from[x].G, from[x].B);
        }
    }
}
