using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Pbm;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace VslamEval;

/// <summary>Decodes PNG, PNM and JPEG.</summary>
internal static class ImageFile
{
    private static readonly Configuration Decoders = new(new PngConfigurationModule(), new PbmConfigurationModule(), new JpegConfigurationModule());

    /// <summary>Reads <paramref name="eyes"/> images that stand side by side. The size is checked before anything is decoded.</summary>
    public static FrameImage[] Read(string path, int width, int height, int eyes, PixelFormat format)
    {
        using var stream = TextFile.OpenBytes(path);
        try
        {
            var found = Image.Identify(Decoders, stream) ?? throw Damaged(path, "it is no PNG, PNM or JPEG");
            if (found.Width != width * eyes || found.Height != height)
            {
                throw new Place(path).Error($"the image is {found.Width}x{found.Height}, and the camera needs {width * eyes}x{height}. Correct the camera, or render again.");
            }

            stream.Position = 0;
            if (!PngWriter.IsWhole(stream))
            {
                throw Damaged(path, "it is cut off");
            }

            using var image = Image.Load<Rgb24>(Decoders, stream);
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
        }
        catch (Exception e) when (e is ImageFormatException or InvalidDataException or NotSupportedException or IndexOutOfRangeException or ArgumentException)
        {
            throw Damaged(path, e.Message.TrimEnd('.'));
        }
    }

    private static InputException Damaged(string path, string cause) => new Place(path).Error($"the image cannot be read: {cause}. Restore it, or delete it and render again.");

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
