using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Pbm;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;
using VslamEval.Files;

namespace VslamEval.Imaging;

/// <summary>Decodes PNG, PNM and JPEG files. A damaged file is reported as bad input, with its path.</summary>
internal static class ImageFile
{
    // The Rec. 601 weights 0.299, 0.587 and 0.114, as fixed-point numbers.
    private const int LumaFractionBits = 15;
    private const int RedWeight = 9798;
    private const int GreenWeight = 19235;
    private const int BlueWeight = 3735;

    private static readonly Configuration Decoders = new(
        new PngConfigurationModule(),
        new PbmConfigurationModule(),
        new JpegConfigurationModule()
    );

    /// <summary>The grey level of a colour, rounded as OpenCV rounds it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte Luma(byte red, byte green, byte blue)
    {
        const int OneHalf = 1 << (LumaFractionBits - 1);
        var weightedSum = RedWeight * red + GreenWeight * green + BlueWeight * blue;
        return (byte)((weightedSum + OneHalf) >> LumaFractionBits);
    }

    /// <summary>Reads an image's size from its header.</summary>
    public static (int Width, int Height) Size(string path)
    {
        using var stream = TextFile.OpenBytes(path);
        try
        {
            var header = ReadHeader(stream, path);
            return (header.Width, header.Height);
        }
        catch (Exception e) when (IsDecoderFailure(e))
        {
            throw Damaged(path, e.Message);
        }
    }

    /// <summary>Reads the images of a frame, which stand side by side in one file, from left to right.</summary>
    /// <param name="path">The file. Its size is checked before any pixel is decoded.</param>
    /// <param name="width">The width of one camera's image.</param>
    /// <param name="height">The height of the images.</param>
    /// <param name="cameraCount">The number of cameras.</param>
    /// <param name="format">The format to convert the pixels to.</param>
    public static FrameImage[] Read(string path, int width, int height, int cameraCount, PixelFormat format)
    {
        using var stream = TextFile.OpenBytes(path);
        try
        {
            var header = ReadHeader(stream, path);
            CheckSize(header, width * cameraCount, height, path);
            if (ImageTruncation.IsCutOff(stream, pixelCount: (long)header.Width * header.Height))
            {
                throw Damaged(path, "it is cut off");
            }

            stream.Position = 0;
            using var sideBySide = Image.Load<Rgb24>(Decoders, stream);
            var images = new FrameImage[cameraCount];
            for (var camera = 0; camera < cameraCount; camera++)
            {
                images[camera] = new FrameImage(width, height, format);
                CopyColumns(sideBySide, firstColumn: camera * width, images[camera]);
            }

            return images;
        }
        catch (Exception e) when (IsDecoderFailure(e))
        {
            throw Damaged(path, e.Message);
        }
    }

    private static IImageInfo ReadHeader(Stream stream, string path) =>
        Image.Identify(Decoders, stream) ?? throw Damaged(path, "it is no PNG, PNM or JPEG");

    private static void CheckSize(IImageInfo header, int width, int height, string path)
    {
        if (header.Width != width || header.Height != height)
        {
            throw new Place(path).Error(
                $"the image is {header.Width}x{header.Height}, and the camera needs {width}x{height}. "
                    + "Correct the camera or the image."
            );
        }
    }

    /// <summary>Fills the target from as many columns of the source as it is wide.</summary>
    private static void CopyColumns(Image<Rgb24> source, int firstColumn, FrameImage target)
    {
        source.ProcessPixelRows(rows =>
        {
            for (var y = 0; y < target.Height; y++)
            {
                var colours = rows.GetRowSpan(y).Slice(firstColumn, target.Width);
                ConvertRow(colours, target.Format, target.Row(y));
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ConvertRow(ReadOnlySpan<Rgb24> colours, PixelFormat format, Span<byte> row)
    {
        if (format == PixelFormat.Rgb)
        {
            MemoryMarshal.AsBytes(colours).CopyTo(row);
            return;
        }

        for (var x = 0; x < row.Length; x++)
        {
            var colour = colours[x];
            row[x] = Luma(colour.R, colour.G, colour.B);
        }
    }

    /// <summary>Whether this is one of the exceptions that the decoders throw on damaged data.</summary>
    private static bool IsDecoderFailure(Exception e) =>
        e
            is ImageFormatException
                or InvalidDataException
                or NotSupportedException
                or IndexOutOfRangeException
                or ArgumentException;

    private static InputException Damaged(string path, string cause) =>
        new Place(path).Error(
            $"the image cannot be read: {cause.TrimEnd('.')}. Restore it; `render` makes a missing frame again."
        );
}
