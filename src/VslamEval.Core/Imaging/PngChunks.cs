using System.Buffers.Binary;
using VslamEval.Files;

namespace VslamEval.Imaging;

/// <summary>
/// Walks through the chunks of a PNG file up to its end chunk, and ignores whatever follows that. The decoder does not
/// report a file that was cut off: it fills the lost rows with black.
/// </summary>
internal static class PngChunks
{
    private const int MaxChunks = 1_000_000;
    private const int MaxMetadataMebibytes = 16;

    // A chunk is the length of its data and its type, then the data, and then a checksum.
    private const int LengthAndTypeBytes = 8;
    private const int ChecksumBytes = 4;
    private const int HeaderDataBytes = 13;

    /// <summary>The bit of the header's colour type that is set for RGB and for a palette.</summary>
    private const int ColourFlag = 2;

    /// <summary>Deflate needs at least two bits for a run of 258 bytes.</summary>
    private const int MaxCompressionRatio = 1032;

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'P', (byte)'N', (byte)'G', 13, 10, 26, 10];

    /// <exception cref="EndOfStreamException">The file is cut off.</exception>
    /// <exception cref="InvalidDataException">It is damaged in another way.</exception>
    public static ImageHeader ReadHeader(Stream stream, Place file)
    {
        stream.Position = Signature.Length;
        var (header, bitDepth) = ReadHeaderChunk(stream);

        var fileLength = stream.Length;
        long compressedBytes = 0;
        Span<byte> lengthAndType = stackalloc byte[LengthAndTypeBytes];
        for (var count = 1; count < MaxChunks; count++)
        {
            stream.ReadExactly(lengthAndType);
            long length = BinaryPrimitives.ReadUInt32BigEndian(lengthAndType);
            var type = lengthAndType[sizeof(uint)..];
            var nextChunk = stream.Position + length + ChecksumBytes;
            if (nextChunk > fileLength)
            {
                throw new EndOfStreamException();
            }

            CheckChunk(type, length, file);
            if (type.SequenceEqual("IEND"u8))
            {
                RequireDataForAllPixels(header, bitDepth, compressedBytes);
                return header;
            }

            if (type.SequenceEqual("IDAT"u8))
            {
                compressedBytes += length;
            }
            else if (type.SequenceEqual("eXIf"u8))
            {
                var exif = new byte[length];
                stream.ReadExactly(exif);
                header = header with { Orientation = ExifOrientation.Read(exif) };
            }

            stream.Position = nextChunk;
        }

        throw file.Error($"the PNG has more than the limit of {MaxChunks} chunks. Save it again.");
    }

    private static (ImageHeader Header, int BitDepth) ReadHeaderChunk(Stream stream)
    {
        Span<byte> chunk = stackalloc byte[LengthAndTypeBytes + HeaderDataBytes + ChecksumBytes];
        stream.ReadExactly(chunk);
        if (!chunk.StartsWith("\0\0\0\rIHDR"u8))
        {
            throw new InvalidDataException("it does not start with a header chunk");
        }

        var data = chunk[LengthAndTypeBytes..];
        var width = BinaryPrimitives.ReadInt32BigEndian(data);
        var height = BinaryPrimitives.ReadInt32BigEndian(data[4..]);
        var bitDepth = data[8];
        ImageFile.RequireSupportedSize(width, height);
        var header = new ImageHeader(ImageKind.Png, width, height)
        {
            IsSixteenBit = bitDepth == 16,
            IsWide = bitDepth == 16,
            IsGrey = (data[9] & ColourFlag) == 0,
        };
        return (header, bitDepth);
    }

    /// <summary>The decoder holds each chunk in memory as a whole.</summary>
    private static void CheckChunk(ReadOnlySpan<byte> type, long length, Place file)
    {
        if (type.SequenceEqual("IHDR"u8))
        {
            throw new InvalidDataException("it has a second header chunk");
        }

        if (type.SequenceEqual("IDAT"u8))
        {
            MemoryLimit.Require(length, file, "a chunk of the PNG");
        }
        else if (length > MaxMetadataMebibytes << 20)
        {
            throw file.Error(
                $"a chunk of metadata is larger than the limit of {MaxMetadataMebibytes} MiB. Save the PNG without it."
            );
        }
    }

    private static void RequireDataForAllPixels(ImageHeader header, int bitDepth, long compressedBytes)
    {
        var bytesOfOneChannel = (long)header.Width * header.Height * bitDepth / 8;
        if (compressedBytes * MaxCompressionRatio < bytesOfOneChannel)
        {
            throw new EndOfStreamException();
        }
    }
}
