using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Numerics;

namespace VslamEval;

/// <summary>
/// Encodes PNG with one fixed filter on the runtime's zlib. A general encoder, which tries
/// every filter on every row, takes a large part of the time that POV-Ray needs for a plain frame.
/// </summary>
internal static class PngWriter
{
    private const byte UpFilter = 2;

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'P', (byte)'N', (byte)'G', 13, 10, 26, 10];

    public static void Write(Stream stream, FrameImage image) => Write(stream, image, bits: 8);

    /// <summary>One channel of 16 bits, which are numbers and no colours.</summary>
    public static void Write(Stream stream, int width, ushort[] values)
    {
        var bytes = new FrameImage(2 * width, values.Length / width, PixelFormat.Grey);
        BinaryPrimitives.ReverseEndianness(
            values,
            System.Runtime.InteropServices.MemoryMarshal.Cast<byte, ushort>(bytes.Pixels.AsSpan())
        );
        Write(stream, bytes, bits: 16);
    }

    private static void Write(Stream stream, FrameImage image, byte bits)
    {
        Span<byte> header = [0, 0, 0, 0, 0, 0, 0, 0, bits, (byte)(image.Format == PixelFormat.Rgb ? 2 : 0), 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, image.Width * 8 / bits);
        BinaryPrimitives.WriteInt32BigEndian(header[4..], image.Height);
        stream.Write(Signature);
        WriteChunk(stream, "IHDR"u8, header);
        if (bits == 8)
        {
            WriteChunk(stream, "sRGB"u8, [0]);
        }

        // Chunks go out as they fill, so no buffer grows with the image.
        using var compressed = new MemoryStream();
        void Drain()
        {
            WriteChunk(stream, "IDAT"u8, compressed.GetBuffer().AsSpan(0, (int)compressed.Length));
            compressed.SetLength(0);
        }

        using (
            var zlib = new ZLibStream(compressed, new ZLibCompressionOptions { CompressionLevel = 2 }, leaveOpen: true)
        )
        {
            var line = new byte[1 + image.Width * image.Channels];
            var zeros = new byte[line.Length - 1];
            line[0] = UpFilter;
            for (var y = 0; y < image.Height; y++)
            {
                Subtract(image.Row(y), y == 0 ? zeros : image.Row(y - 1), line.AsSpan(1));
                zlib.Write(line);
                if (compressed.Length > 1 << 14)
                {
                    Drain();
                }
            }
        }

        Drain();
        WriteChunk(stream, "IEND"u8, []);
    }

    /// <summary>False for an empty file and for a PNG without its end chunk, whose lost rows a decoder would fill with black.</summary>
    public static bool IsWhole(Stream stream)
    {
        if (stream.Length < Signature.Length)
        {
            return false;
        }

        Span<byte> bytes = stackalloc byte[(int)Math.Min(stream.Length, 256)];
        stream.ReadExactly(bytes);
        var isPng = bytes.StartsWith(Signature);
        stream.Seek(-bytes.Length, SeekOrigin.End);
        stream.ReadExactly(bytes);
        stream.Position = 0;
        return !isPng || bytes.IndexOf("IEND"u8) >= 0;
    }

    private static void Subtract(ReadOnlySpan<byte> row, ReadOnlySpan<byte> above, Span<byte> difference)
    {
        var x = 0;
        for (; x + Vector<byte>.Count <= row.Length; x += Vector<byte>.Count)
        {
            (new Vector<byte>(row[x..]) - new Vector<byte>(above[x..])).CopyTo(difference[x..]);
        }

        for (; x < row.Length; x++)
        {
            difference[x] = (byte)(row[x] - above[x]);
        }
    }

    private static void WriteChunk(Stream stream, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        Span<byte> word = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(word, data.Length);
        stream.Write(word);
        stream.Write(type);
        stream.Write(data);
        var crc = new Crc32();
        crc.Append(type);
        crc.Append(data);
        BinaryPrimitives.WriteUInt32BigEndian(word, crc.GetCurrentHashAsUInt32());
        stream.Write(word);
    }
}
