using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.Sequences;

/// <summary>
/// Tells whether a file has the very form that a render gives it. That is the evidence for a file which no ledger
/// lists. A program that retouches an image saves it with other chunks, filters or compression than ours.
/// </summary>
internal static class RenderedForm
{
    /// <summary>A PNG's chunk has its length and its type before its data, and a checksum after it.</summary>
    private const int ChunkFieldLength = 4;

    /// <summary><see cref="PngWriter"/> ends a chunk soon after 16 KiB, whatever the size of the image.</summary>
    private const int MaxChunkLength = 1 << 22;

    /// <summary>The code of PNG's filter "Up", which other encoders do not choose for the first row.</summary>
    private const int UpFilter = 2;

    /// <summary>The three coordinates of a photon alone take as many bytes.</summary>
    private const int MinPhotonLength = 12;

    /// <summary>The bytes of a PNG up to the end of its header chunk and its sRGB chunk.</summary>
    private const int PngHeadLength = 46;

    /// <summary>In that head, the image's width and height start here.</summary>
    private const int PngSizeOffset = 16;

    /// <summary>In that head, the type of the second chunk starts here.</summary>
    private const int SecondChunkTypeOffset = 37;

    /// <summary>The start of a zlib stream at a fast level of compression.</summary>
    private static ReadOnlySpan<byte> FastZlibHeader => [0x78, 0x5E];

    public static bool Fits(string path, FrameFile file, Camera camera)
    {
        if (KeptFiles.IsLink(path))
        {
            return false;
        }

        using var stream = TextFile.OpenBytes(path);
        try
        {
            return file.IsDepth
                ? DepthFile.IsWhole(path, camera) && HasDepthHead(stream, camera)
                : IsPng(stream, camera);
        }
        catch (Exception e) when (e is EndOfStreamException or InvalidDataException)
        {
            return false;
        }
    }

    /// <summary>A map of photons starts with their number, and radiosity with a line such as "C1".</summary>
    public static bool FitsLighting(string path, string name)
    {
        if (KeptFiles.IsLink(path))
        {
            return false;
        }

        using var stream = TextFile.OpenBytes(path);
        if (stream.Length < sizeof(int))
        {
            // A scene's light may fall on nothing.
            return stream.Length == 0;
        }

        var head = Read(stream, sizeof(int));
        if (name == LightingFiles.Radiosity)
        {
            return head[0] == 'C' && char.IsAsciiDigit((char)head[1]);
        }

        return BitConverter.ToUInt32(head) <= stream.Length / MinPhotonLength;
    }

    private static bool HasDepthHead(Stream stream, Camera camera)
    {
        var expected = Encoding.ASCII.GetBytes($"Pf\n{camera.Width} {camera.Height}\n-1.0\n");
        return Read(stream, expected.Length).SequenceEqual(expected);
    }

    /// <summary>Ours have the chunks IHDR and sRGB, then only IDAT, and end with IEND.</summary>
    private static bool IsPng(Stream stream, Camera camera)
    {
        var head = Read(stream, PngHeadLength).AsSpan();
        var width = BinaryPrimitives.ReadInt32BigEndian(head[PngSizeOffset..]);
        var height = BinaryPrimitives.ReadInt32BigEndian(head[(PngSizeOffset + sizeof(int))..]);
        var hasOwnSize = width == camera.Width * camera.CameraCount && height == camera.Height;
        if (!hasOwnSize || !head[SecondChunkTypeOffset..].StartsWith("sRGB"u8))
        {
            return false;
        }

        var chunk = ReadChunk(stream);
        if (!chunk.AsSpan().StartsWith("IDAT"u8) || !StartsAsOwnRows(chunk[ChunkFieldLength..]))
        {
            return false;
        }

        while (chunk.AsSpan().StartsWith("IDAT"u8))
        {
            chunk = ReadChunk(stream);
        }

        return chunk.AsSpan().SequenceEqual("IEND"u8) && stream.Position == stream.Length;
    }

    private static bool StartsAsOwnRows(byte[] compressed)
    {
        using var rows = new ZLibStream(new MemoryStream(compressed), CompressionMode.Decompress);
        return compressed.AsSpan().StartsWith(FastZlibHeader) && rows.ReadByte() == UpFilter;
    }

    /// <summary>Returns the type and the data of the next chunk, or nothing if that is damaged.</summary>
    private static byte[] ReadChunk(Stream stream)
    {
        var length = BinaryPrimitives.ReadUInt32BigEndian(Read(stream, ChunkFieldLength));
        if (length > MaxChunkLength)
        {
            return [];
        }

        var chunk = Read(stream, ChunkFieldLength + (int)length);
        var checksum = BinaryPrimitives.ReadUInt32BigEndian(Read(stream, ChunkFieldLength));
        return checksum == Crc32.HashToUInt32(chunk) ? chunk : [];
    }

    private static byte[] Read(Stream stream, int count)
    {
        var bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
