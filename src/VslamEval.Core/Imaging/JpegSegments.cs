using System.Buffers.Binary;
using VslamEval.Files;

namespace VslamEval.Imaging;

/// <summary>
/// Walks through the segments of a JPEG file up to the end of its first picture. The decoder does not report a file
/// that was cut off: it fills the lost rows with grey.
/// </summary>
/// <remarks>
/// A search for markers will not do. A thumbnail inside a segment has markers of its own, and so has whatever a camera
/// appends to the picture, such as further pictures or a video.
/// </remarks>
internal static class JpegSegments
{
    private const int MaxSegments = 10_000;

    /// <summary>Each scan takes a pass over the image. A progressive JPEG usually has ten.</summary>
    private const int MaxScans = 100;

    // A marker is the byte FF and a code. Most are followed by a segment, which starts with its own length.
    private const byte MarkerStart = 0xFF;
    private const byte BaselineFrame = 0xC0;
    private const byte ProgressiveFrame = 0xC2;
    private const byte HuffmanTables = 0xC4;
    private const byte LastFrameKind = 0xCF;
    private const byte FirstRestart = 0xD0;
    private const byte LastRestart = 0xD7;
    private const byte StartOfImage = 0xD8;
    private const byte EndOfImage = 0xD9;
    private const byte StartOfScan = 0xDA;
    private const byte ExifApplication = 0xE1;

    private const int PixelsPerBlock = 64;
    private const int SearchBufferBytes = 4096;

    public static ReadOnlySpan<byte> Signature => [MarkerStart, StartOfImage];

    /// <exception cref="EndOfStreamException">The file is cut off.</exception>
    /// <exception cref="InvalidDataException">It is damaged in another way.</exception>
    public static ImageHeader ReadHeader(Stream stream, Place file)
    {
        ImageHeader? frame = null;
        ExifOrientation? orientation = null;
        var hasTables = false;
        var scanCount = 0;
        long scanBytes = 0;

        stream.Position = Signature.Length;
        var marker = FindMarker(stream);
        for (var segmentCount = 1; marker != EndOfImage; segmentCount++)
        {
            scanCount += marker == StartOfScan ? 1 : 0;
            RequireWithinLimits(segmentCount, scanCount, file);

            var segment = ReadSegment(stream, marker);
            if (marker == HuffmanTables)
            {
                hasTables = true;
            }
            else if (marker is >= BaselineFrame and <= LastFrameKind)
            {
                frame ??= ReadFrame(marker, segment, file);
            }
            else if (marker == ExifApplication && segment.AsSpan().StartsWith(ExifOrientation.Prefix))
            {
                orientation ??= ExifOrientation.Read(segment);
            }

            // A scan's coded data has no length, and runs up to the next marker.
            var isScan = marker == StartOfScan;
            var segmentEnd = stream.Position;
            marker = FindMarker(stream);
            scanBytes += isScan ? stream.Position - segmentEnd : 0;
        }

        if (frame is null || scanCount == 0)
        {
            throw new InvalidDataException("it holds no picture");
        }

        // Each block takes at least one bit.
        if (8 * scanBytes < (long)frame.Width * frame.Height / PixelsPerBlock)
        {
            throw new EndOfStreamException();
        }

        return frame with
        {
            Orientation = orientation ?? ExifOrientation.Upright,
            LacksHuffmanTables = !hasTables,
        };
    }

    private static void RequireWithinLimits(int segmentCount, int scanCount, Place file)
    {
        if (segmentCount > MaxSegments || scanCount > MaxScans)
        {
            throw file.Error(
                $"the JPEG has more than the limit of {MaxSegments} segments or {MaxScans} scans. Save it again."
            );
        }
    }

    private static byte[] ReadSegment(Stream stream, byte marker)
    {
        // Another picture starts before this one has ended.
        if (marker == StartOfImage)
        {
            throw new EndOfStreamException();
        }

        Span<byte> lengthBytes = stackalloc byte[sizeof(ushort)];
        stream.ReadExactly(lengthBytes);
        var length = BinaryPrimitives.ReadUInt16BigEndian(lengthBytes) - lengthBytes.Length;
        if (length < 0)
        {
            throw new InvalidDataException("a segment has an impossible length");
        }

        var segment = new byte[length];
        stream.ReadExactly(segment);
        return segment;
    }

    /// <summary>A frame's segment starts with the bits of a sample, the height and the width.</summary>
    private static ImageHeader ReadFrame(byte marker, ReadOnlySpan<byte> segment, Place file)
    {
        if (marker > ProgressiveFrame)
        {
            throw file.Error("this JPEG is lossless, hierarchical or arithmetically coded. Convert it to PNG.");
        }

        if (segment.Length < 1 + 2 * sizeof(ushort))
        {
            throw new InvalidDataException("its frame has no size");
        }

        var height = BinaryPrimitives.ReadUInt16BigEndian(segment[1..]);
        var width = BinaryPrimitives.ReadUInt16BigEndian(segment[3..]);
        ImageFile.RequireSupportedSize(width, height);
        return new ImageHeader(ImageKind.Jpeg, width, height);
    }

    /// <summary>Moves past the next marker, and returns its code.</summary>
    private static byte FindMarker(Stream stream)
    {
        Span<byte> buffer = stackalloc byte[SearchBufferBytes];
        while (true)
        {
            var start = stream.Position;
            var length = stream.ReadAtLeast(buffer, minimumBytes: 2);
            for (var i = 1; i < length; i++)
            {
                if (buffer[i - 1] == MarkerStart && IsCodeOfSegmentOrEnd(buffer[i]))
                {
                    stream.Position = start + i + 1;
                    return buffer[i];
                }
            }

            // The last byte may be the first half of a marker.
            stream.Position = start + length - 1;
        }
    }

    /// <summary>
    /// After FF, a zero stands for a data byte, and another FF is padding. Restarts belong to a scan.
    /// </summary>
    private static bool IsCodeOfSegmentOrEnd(byte code) =>
        code is >= BaselineFrame and not MarkerStart and not (>= FirstRestart and <= LastRestart);
}
