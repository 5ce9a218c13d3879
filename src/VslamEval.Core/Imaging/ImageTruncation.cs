using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace VslamEval.Imaging;

/// <summary>
/// Detects image files that were cut off. The decoders do not report those: they fill the lost rows with black or grey.
/// </summary>
internal static partial class ImageTruncation
{
    private const byte FirstByteOfPng = 0x89;
    private const byte FirstByteOfJpeg = 0xFF;

    private static ReadOnlySpan<byte> JpegStartOfScan => [0xFF, 0xDA];

    private static ReadOnlySpan<byte> JpegEndOfImage => [0xFF, 0xD9];

    /// <summary>Checks a stream that holds a PNG, JPEG or PNM file, and leaves it at any position.</summary>
    /// <param name="stream">The file.</param>
    /// <param name="pixelCount">The number of pixels that its header promises.</param>
    public static bool IsCutOff(Stream stream, long pixelCount)
    {
        stream.Position = 0;
        var firstByte = stream.ReadByte();
        stream.Position = 0;
        if (firstByte == FirstByteOfPng)
        {
            return !PngWriter.IsWhole(stream);
        }

        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        var isWhole = firstByte == FirstByteOfJpeg ? IsWholeJpeg(bytes) : IsWholePnm(bytes, pixelCount);
        return !isWhole;
    }

    /// <summary>
    /// An end marker must follow the last scan. An earlier one could be that of an embedded thumbnail.
    /// </summary>
    private static bool IsWholeJpeg(ReadOnlySpan<byte> bytes) =>
        bytes.LastIndexOf(JpegEndOfImage) > bytes.LastIndexOf(JpegStartOfScan);

    /// <summary>A PNM file has no end marker, so its samples are counted.</summary>
    private static bool IsWholePnm(byte[] bytes, long pixelCount)
    {
        var text = Encoding.Latin1.GetString(bytes);
        var header = PnmHeader().Match(text);
        if (!header.Success)
        {
            // Other kinds, such as bitmaps, are left to the decoder.
            return true;
        }

        // P2 is grey as text, P3 colour as text, P5 grey in binary and P6 colour in binary.
        var kind = text[1];
        var channels = kind is '3' or '6' ? 3 : 1;
        var sampleCount = pixelCount * channels;
        if (kind is '2' or '3')
        {
            return Word().Count(text, header.Length) >= sampleCount;
        }

        var maxValue = int.Parse(header.Groups["number"].Value, CultureInfo.InvariantCulture);
        var bytesPerSample = maxValue > byte.MaxValue ? 2 : 1;
        return bytes.Length >= header.Length + sampleCount * bytesPerSample;
    }

    /// <summary>
    /// Matches the kind, and then the width, the height and the maximum value, with comments between them. The group
    /// <c>number</c> keeps the last of the three.
    /// </summary>
    [GeneratedRegex(@"\AP[2356]((\s|#.*\n)+(?<number>[0-9]{1,9})){3}\s")]
    private static partial Regex PnmHeader();

    [GeneratedRegex(@"\S+")]
    private static partial Regex Word();
}
