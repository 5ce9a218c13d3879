using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;

namespace VslamEval.Imaging;

/// <summary>
/// Encodes PNG with one fixed filter and the runtime's zlib. A general encoder tries every filter on every row, and so
/// takes a large part of the time that POV-Ray needs to render a plain frame.
/// </summary>
internal static class PngWriter
{
    // These codes are those of the PNG specification. The filter "Up" stores each byte minus the one above it.
    private const byte UpFilter = 2;
    private const byte GreyColourType = 0;
    private const byte RgbColourType = 2;
    private const byte PerceptualRenderingIntent = 0;
    private const int HeaderChunkLength = 13;

    /// <summary>The zlib level, from 1 (fastest) to 9 (smallest).</summary>
    private const int CompressionLevel = 2;

    /// <summary>Beyond this many compressed bytes a chunk is written, so that no buffer grows with the image.</summary>
    private const int DataChunkThreshold = 1 << 14;

    /// <summary>The number of bytes at the end of a file in which its end chunk is looked for.</summary>
    private const int TailLength = 256;

    /// <summary>Writes an 8-bit image, marked as sRGB.</summary>
    public static void Write(Stream stream, FrameImage image)
    {
        var colourType = image.Format == PixelFormat.Rgb ? RgbColourType : GreyColourType;
        WriteHeader(stream, image.Width, image.Height, bitDepth: 8, colourType);
        WriteChunk(stream, "sRGB"u8, [PerceptualRenderingIntent]);
        WriteRows(stream, image);
        WriteChunk(stream, "IEND"u8, []);
    }

    /// <summary>
    /// Writes one channel of 16 bits. It gets no colour space, since it holds numbers such as depths.
    /// </summary>
    public static void Write(Stream stream, int width, ushort[] values)
    {
        // PNG filters bytes, whatever the bit depth. So the big-endian values can pass as a grey image twice as wide.
        var height = values.Length / width;
        var bigEndian = new FrameImage(sizeof(ushort) * width, height, PixelFormat.Grey);
        BinaryPrimitives.ReverseEndianness(values, MemoryMarshal.Cast<byte, ushort>(bigEndian.Pixels.AsSpan()));

        WriteHeader(stream, width, height, bitDepth: 16, GreyColourType);
        WriteRows(stream, bigEndian);
        WriteChunk(stream, "IEND"u8, []);
    }

    /// <summary>
    /// Returns false for an empty file, and for a PNG without its end chunk, whose lost rows a decoder would fill with
    /// black. Files of other formats pass. The stream must be at its start, and is left there.
    /// </summary>
    public static bool IsWhole(Stream stream)
    {
        if (stream.Length < PngChunks.Signature.Length)
        {
            return false;
        }

        Span<byte> head = stackalloc byte[PngChunks.Signature.Length];
        stream.ReadExactly(head);

        Span<byte> tail = stackalloc byte[(int)Math.Min(stream.Length, TailLength)];
        stream.Seek(-tail.Length, SeekOrigin.End);
        stream.ReadExactly(tail);
        stream.Position = 0;

        var isPng = head.SequenceEqual(PngChunks.Signature);
        return !isPng || tail.IndexOf("IEND"u8) >= 0;
    }

    private static void WriteHeader(Stream stream, int width, int height, byte bitDepth, byte colourType)
    {
        // The last three bytes stay zero, for deflate, the standard filters and no interlacing.
        Span<byte> header = stackalloc byte[HeaderChunkLength];
        header.Clear();
        BinaryPrimitives.WriteInt32BigEndian(header, width);
        BinaryPrimitives.WriteInt32BigEndian(header[4..], height);
        header[8] = bitDepth;
        header[9] = colourType;

        stream.Write(PngChunks.Signature);
        WriteChunk(stream, "IHDR"u8, header);
    }

    /// <summary>Filters and compresses the rows, and writes them as data chunks.</summary>
    private static void WriteRows(Stream stream, FrameImage image)
    {
        var rowLength = image.Width * image.Channels;
        var zerosAboveImage = new byte[rowLength];

        // A scanline is the filter's code followed by the filtered row.
        var scanline = new byte[1 + rowLength];
        scanline[0] = UpFilter;

        using var compressed = new MemoryStream();
        var options = new ZLibCompressionOptions { CompressionLevel = CompressionLevel };
        using (var zlib = new ZLibStream(compressed, options, leaveOpen: true))
        {
            for (var y = 0; y < image.Height; y++)
            {
                var rowAbove = y == 0 ? zerosAboveImage : image.Row(y - 1);
                Subtract(image.Row(y), rowAbove, scanline.AsSpan(1));
                zlib.Write(scanline);
                if (compressed.Length > DataChunkThreshold)
                {
                    FlushDataChunk(stream, compressed);
                }
            }
        }

        // Closing the zlib stream has added its last bytes.
        FlushDataChunk(stream, compressed);
    }

    private static void FlushDataChunk(Stream stream, MemoryStream compressed)
    {
        WriteChunk(stream, "IDAT"u8, compressed.GetBuffer().AsSpan(0, (int)compressed.Length));
        compressed.SetLength(0);
    }

    /// <summary>Subtracts byte by byte, modulo 256.</summary>
    private static void Subtract(ReadOnlySpan<byte> row, ReadOnlySpan<byte> above, Span<byte> difference)
    {
        var x = 0;
        for (; x + Vector<byte>.Count <= row.Length; x += Vector<byte>.Count)
        {
            var block = new Vector<byte>(row[x..]) - new Vector<byte>(above[x..]);
            block.CopyTo(difference[x..]);
        }

        for (; x < row.Length; x++)
        {
            difference[x] = (byte)(row[x] - above[x]);
        }
    }

    /// <summary>A chunk is the length of its data, its type, its data, and the checksum of the type and data.</summary>
    private static void WriteChunk(Stream stream, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        var checksum = new Crc32();
        checksum.Append(type);
        checksum.Append(data);

        WriteBigEndian(stream, (uint)data.Length);
        stream.Write(type);
        stream.Write(data);
        WriteBigEndian(stream, checksum.GetCurrentHashAsUInt32());
    }

    private static void WriteBigEndian(Stream stream, uint value)
    {
        Span<byte> bytes = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        stream.Write(bytes);
    }
}
