using System.Buffers.Binary;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;

namespace VslamEval.Imaging;

/// <summary>
/// The Huffman tables that the JPEG standard suggests. Webcams leave them out of their Motion JPEG frames, and the
/// decoder does not supply them.
/// </summary>
internal static class StandardHuffmanTables
{
    private static readonly byte[] Segment = TakeFromEncoder();

    private static ReadOnlySpan<byte> Marker => [0xFF, 0xC4];

    /// <summary>A copy of a JPEG file, with the tables after its start marker.</summary>
    public static MemoryStream AddTo(Stream jpeg)
    {
        var completed = new MemoryStream(checked((int)jpeg.Length + Segment.Length));
        completed.Write(JpegSegments.Signature);
        completed.Write(Segment);
        jpeg.Position = JpegSegments.Signature.Length;
        jpeg.CopyTo(completed);
        completed.Position = 0;
        return completed;
    }

    /// <summary>The encoder writes these four tables, as one segment, into every colour image.</summary>
    private static byte[] TakeFromEncoder()
    {
        using var image = new Image<Rgb24>(new Configuration(), width: 1, height: 1);
        using var encoded = new MemoryStream();
        new JpegEncoder { ColorType = JpegColorType.YCbCrRatio420 }.Encode(image, encoded);

        ReadOnlySpan<byte> file = encoded.ToArray();
        var fromMarker = file[file.IndexOf(Marker)..];
        var length = BinaryPrimitives.ReadUInt16BigEndian(fromMarker[Marker.Length..]);
        return fromMarker[..(Marker.Length + length)].ToArray();
    }
}
