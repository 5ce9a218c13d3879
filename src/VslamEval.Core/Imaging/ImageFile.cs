using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;
using VslamEval.Cameras;
using VslamEval.Files;

namespace VslamEval.Imaging;

/// <summary>
/// Decodes PNG, PNM and JPEG files to 8 bits a sample. A damaged file is reported as bad input, with its path.
/// </summary>
internal static partial class ImageFile
{
    // The Rec. 601 weights 0.299, 0.587 and 0.114, as fixed-point numbers.
    private const int LumaFractionBits = 15;
    private const int RedWeight = 9798;
    private const int GreenWeight = 19235;
    private const int BlueWeight = 3735;

    /// <summary>The longest side of a file, which may hold the two images of a pair.</summary>
    private const int MaxSide = 2 * CameraXml.MaxSide;

    private const int RgbChannels = 3;

    private static readonly Configuration Settings = new();

    // Metadata is left alone, since a few compressed bytes of it can unfold to any size.
    private static readonly PngDecoder Png = new() { IgnoreMetadata = true };
    private static readonly JpegDecoder Jpeg = new() { IgnoreMetadata = true };

    /// <summary>The grey level of a colour, rounded as OpenCV rounds it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte Luma(byte red, byte green, byte blue)
    {
        const int OneHalf = 1 << (LumaFractionBits - 1);
        var weightedSum = RedWeight * red + GreenWeight * green + BlueWeight * blue;
        return (byte)((weightedSum + OneHalf) >> LumaFractionBits);
    }

    /// <summary>Reads an image's size, as it is stored.</summary>
    public static (int Width, int Height) Size(string path) => ReadHeader(path).Size(isTurnedUpright: false);

    /// <summary>Reads what an image says of itself, and checks that its file is long enough for that.</summary>
    public static ImageHeader ReadHeader(string path)
    {
        using var stream = TextFile.OpenBytes(path);
        try
        {
            return ReadHeader(stream, new Place(path));
        }
        catch (Exception e) when (IsDecoderFailure(e))
        {
            throw Damaged(path, e);
        }
    }

    /// <summary>Reads the images of a frame, which stand side by side in one file, from left to right.</summary>
    /// <param name="path">The file. Its size is checked before any pixel is decoded.</param>
    /// <param name="width">The width of one camera's image.</param>
    /// <param name="height">The height of the images.</param>
    /// <param name="cameraCount">The number of cameras.</param>
    /// <param name="format">The format to convert the pixels to.</param>
    /// <param name="isTurnedUpright">Whether the file is first turned as its EXIF orientation says.</param>
    /// <param name="white">The value that becomes 255, if a 16-bit file holds fewer bits than that.</param>
    public static FrameImage[] Read(
        string path,
        int width,
        int height,
        int cameraCount,
        PixelFormat format,
        bool isTurnedUpright = false,
        int? white = null
    )
    {
        var file = new Place(path);
        using var stream = TextFile.OpenBytes(path);
        try
        {
            var header = ReadHeader(stream, file);
            RequireSize(header.Size(isTurnedUpright), width * cameraCount, height, file);
            MemoryLimit.Require(DecodedBytes(header.Width, header.Height), file, "the decoded image");

            using var sideBySide =
                header.IsSixteenBit && white is { } brightest
                    ? DecodeWithWhite(stream, header, brightest, file)
                    : Decode(stream, header, file);
            var orientation = isTurnedUpright ? header.Orientation : ExifOrientation.Upright;
            var images = new FrameImage[cameraCount];
            for (var camera = 0; camera < cameraCount; camera++)
            {
                images[camera] = new FrameImage(width, height, format);
                CopyColumns(sideBySide, orientation, firstColumn: camera * width, images[camera]);
            }

            return images;
        }
        catch (Exception e) when (IsDecoderFailure(e))
        {
            throw Damaged(path, e);
        }
    }

    /// <summary>The memory that an image takes. Every file is decoded to RGB.</summary>
    public static long DecodedBytes(int width, int height) => (long)RgbChannels * width * height;

    /// <summary>Refuses an image that has another size than its camera needs.</summary>
    public static void RequireSize((int Width, int Height) size, int width, int height, Place file)
    {
        if (size != (width, height))
        {
            throw file.Error(
                $"the image is {size.Width}x{size.Height}, and the camera needs {width}x{height}. "
                    + "Correct the camera or the image."
            );
        }
    }

    /// <summary>Checks the size that a header gives, before anything is computed from it.</summary>
    /// <exception cref="InvalidDataException">No camera has such an image.</exception>
    public static void RequireSupportedSize(int width, int height)
    {
        if (width is < 1 or > MaxSide || height is < 1 or > MaxSide)
        {
            throw new InvalidDataException(
                $"its header gives {width}x{height} pixels, and a side must be from 1 to the limit of {MaxSide}"
            );
        }
    }

    private static ImageHeader ReadHeader(Stream stream, Place file)
    {
        Span<byte> buffer = stackalloc byte[PngChunks.Signature.Length];
        var head = buffer[..stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)];
        if (head.StartsWith(PngChunks.Signature))
        {
            return PngChunks.ReadHeader(stream, file);
        }

        if (head.StartsWith(JpegSegments.Signature))
        {
            return JpegSegments.ReadHeader(stream, file);
        }

        if (PnmReader.Recognises(head))
        {
            return new PnmReader(stream, file).Header;
        }

        throw new InvalidDataException("it is no PNG, PNM or JPEG");
    }

    private static Image<Rgb24> Decode(Stream stream, ImageHeader header, Place file)
    {
        if (header.Kind == ImageKind.Pnm)
        {
            return DecodePnm(new PnmReader(stream, file));
        }

        if (header.LacksHuffmanTables)
        {
            MemoryLimit.Require(stream.Length, file, "the JPEG");
            using var completed = StandardHuffmanTables.AddTo(stream);
            return Image.Load<Rgb24>(Settings, completed, Jpeg);
        }

        stream.Position = 0;
        return Image.Load<Rgb24>(Settings, stream, header.Kind == ImageKind.Png ? Png : Jpeg);
    }

    private static Image<Rgb24> DecodePnm(PnmReader reader)
    {
        var image = new Image<Rgb24>(Settings, reader.Header.Width, reader.Header.Height);
        try
        {
            image.ProcessPixelRows(rows =>
            {
                for (var y = 0; y < rows.Height; y++)
                {
                    reader.ReadRow(rows.GetRowSpan(y));
                }
            });
            return image;
        }
        catch
        {
            image.Dispose();
            throw;
        }
    }

    /// <summary>Fills the target from as many columns of the turned source as it is wide.</summary>
    private static void CopyColumns(
        Image<Rgb24> source,
        ExifOrientation orientation,
        int firstColumn,
        FrameImage target
    )
    {
        source.ProcessPixelRows(rows =>
        {
            var turnedRow = orientation == ExifOrientation.Upright ? null : new Rgb24[target.Width];
            for (var y = 0; y < target.Height; y++)
            {
                if (turnedRow is null)
                {
                    ConvertRow(rows.GetRowSpan(y).Slice(firstColumn, target.Width), target.Format, target.Row(y));
                    continue;
                }

                for (var x = 0; x < target.Width; x++)
                {
                    var (column, row) = orientation.StoredAt(firstColumn + x, y, rows.Width, rows.Height);
                    turnedRow[x] = rows.GetRowSpan(row)[column];
                }

                ConvertRow(turnedRow, target.Format, target.Row(y));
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
                or EndOfStreamException
                or OverflowException
                or NullReferenceException
                or NotSupportedException
                or IndexOutOfRangeException
                or ArgumentException;

    private static InputException Damaged(string path, Exception failure)
    {
        var cause = failure is EndOfStreamException ? "it is cut off" : failure.Message.TrimEnd('.');
        return new Place(path).Error(
            $"the image cannot be read: {cause}. Restore it; `render` makes a missing frame again."
        );
    }
}
