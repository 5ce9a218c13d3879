using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;

namespace VslamEval.Tests;

/// <summary>Image files that are put together byte by byte, from their formats' specifications.</summary>
internal static class MadeImages
{
    /// <summary>A JPEG codes each block of this many pixels on its own, so one of a single grey stays exact.</summary>
    public const int Block = 8;

    public static byte[] Ascii(string text) => Encoding.Latin1.GetBytes(text);

    /// <summary>A baseline JPEG with a block of one grey for each letter. Rows are set apart by a slash.</summary>
    public static byte[] Jpeg(string letters)
    {
        var rows = letters.Split('/');
        using var image = new Image<Rgb24>(Block * rows[0].Length, Block * rows.Length);
        for (var y = 0; y < image.Height; y++)
        {
            for (var x = 0; x < image.Width; x++)
            {
                var grey = GreyOf(rows[y / Block][x / Block]);
                image[x, y] = new Rgb24(grey, grey, grey);
            }
        }

        using var file = new MemoryStream();
        image.Save(file, new JpegEncoder { Quality = 100, ColorType = JpegColorType.YCbCrRatio444 });
        return file.ToArray();
    }

    /// <summary>The letters of an image that was made by <see cref="Jpeg"/>.</summary>
    public static string Letters(FrameImage grey)
    {
        char LetterAt(int column, int row) =>
            "abcdefgh".MinBy(letter => Math.Abs(GreyOf(letter) - grey.Row(Block * row)[Block * column]));

        var columns = Enumerable.Range(0, grey.Width / Block);
        var rows = Enumerable.Range(0, grey.Height / Block);
        return string.Join('/', rows.Select(row => string.Concat(columns.Select(column => LetterAt(column, row)))));
    }

    public static byte[] JpegSegment(byte marker, byte[] content) =>
        [0xFF, marker, .. BigEndian(content.Length + 2)[2..], .. content];

    /// <summary>Gives a JPEG an EXIF segment, which ends in a thumbnail with markers of its own.</summary>
    public static byte[] WithOrientation(byte[] jpeg, byte orientation, bool isBigEndian = true)
    {
        byte[] exif = [.. "Exif\0\0"u8, .. Exif(orientation, isBigEndian), .. Jpeg("h")];
        return [.. jpeg[..2], .. JpegSegment(0xE1, exif), .. jpeg[2..]];
    }

    /// <summary>A TIFF directory with the camera's make, and then the orientation.</summary>
    public static byte[] Exif(byte orientation, bool isBigEndian)
    {
        var hexadecimal = isBigEndian
            ? $"4D4D002A00000008 0002 010F00020000000241000000 011200030000000100{orientation:X2}0000 00000000"
            : $"49492A0008000000 0200 0F0102000200000041000000 1201030001000000{orientation:X2}000000 00000000";
        return Convert.FromHexString(hexadecimal.Replace(" ", ""));
    }

    /// <summary>A PNG of unfiltered rows, with any further chunks before its data.</summary>
    public static byte[] Png(int width, int height, byte bitDepth, bool isColour, byte[][] rows, byte[]? chunks = null)
    {
        byte[] header = [.. BigEndian(width), .. BigEndian(height), bitDepth, (byte)(isColour ? 2 : 0), 0, 0, 0];
        var data = Compress([.. rows.SelectMany(row => row.Prepend((byte)0))]);
        return
        [
            .. Ascii("\u0089PNG\r\n\u001A\n"),
            .. PngChunk("IHDR", header),
            .. chunks ?? [],
            .. PngChunk("IDAT", data),
            .. PngChunk("IEND", []),
        ];
    }

    public static byte[] PngChunk(string type, byte[] data)
    {
        byte[] typeAndData = [.. Ascii(type), .. data];
        return [.. BigEndian(data.Length), .. typeAndData, .. BigEndian((int)Crc32.HashToUInt32(typeAndData))];
    }

    /// <summary>Samples of two bytes each, with the high one first.</summary>
    public static byte[] Wide(IEnumerable<int> samples) => [.. samples.SelectMany(sample => BigEndian(sample)[2..])];

    private static byte GreyOf(char letter) => (byte)(30 * (letter - 'a' + 1));

    private static byte[] Compress(byte[] data)
    {
        using var compressed = new MemoryStream();
        using (var zlib = new ZLibStream(compressed, CompressionLevel.Fastest))
        {
            zlib.Write(data);
        }

        return compressed.ToArray();
    }

    private static byte[] BigEndian(int value)
    {
        var bytes = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }
}
