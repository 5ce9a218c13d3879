using System.Text;

namespace VslamEval.Rendering.PovRay.Running;

/// <summary>Reads a Radiance HDR image of one row.</summary>
/// <remarks>
/// After a header of text, each pixel is four bytes: three mantissas, and the exponent that they share. A row of 8 to
/// 32,767 pixels is packed. It then starts with 2, 2 and its width, and holds each of the four bytes of all pixels in
/// turn, as runs.
/// </remarks>
internal static class HdrRow
{
    private const int BytesPerPixel = 4;

    /// <summary>The exponent's bias of 128, and the mantissa's 8 bits.</summary>
    private const int ExponentOffset = 136;

    /// <summary>A count above this is a run of one byte, and any other a stretch of different ones.</summary>
    private const int RunMark = 128;

    /// <summary>The linear red, green and blue of each pixel, or null if the image is not whole.</summary>
    public static Vector3d[]? TryRead(ReadOnlySpan<byte> file, int width)
    {
        var endOfHeader = Encoding.ASCII.GetBytes($"-Y 1 +X {width}\n");
        var offset = file.IndexOf(endOfHeader);
        if (offset < 0)
        {
            return null;
        }

        var row = file[(offset + endOfHeader.Length)..];
        var isPacked = width is >= 8 and <= short.MaxValue && row is [2, 2, _, _, ..];
        var bytes = isPacked ? TryUnpack(row[BytesPerPixel..], width) : row.ToArray();
        if (bytes?.Length != BytesPerPixel * width)
        {
            return null;
        }

        var colours = new Vector3d[width];
        for (var pixel = 0; pixel < width; pixel++)
        {
            var rgbe = bytes.AsSpan(BytesPerPixel * pixel);
            colours[pixel] = Math.ScaleB(1, rgbe[3] - ExponentOffset) * new Vector3d(rgbe[0], rgbe[1], rgbe[2]);
        }

        return colours;
    }

    /// <summary>Undoes the runs, and puts the four bytes of each pixel together again.</summary>
    private static byte[]? TryUnpack(ReadOnlySpan<byte> packed, int width)
    {
        var byChannel = new List<byte>(BytesPerPixel * width);
        while (packed.Length >= 2)
        {
            int count = packed[0];
            if (count > RunMark)
            {
                byChannel.AddRange(Enumerable.Repeat(packed[1], count - RunMark));
                packed = packed[2..];
            }
            else
            {
                var end = Math.Min(1 + count, packed.Length);
                byChannel.AddRange(packed[1..end]);
                packed = packed[end..];
            }
        }

        if (byChannel.Count != BytesPerPixel * width)
        {
            return null;
        }

        var byPixel = new byte[byChannel.Count];
        for (var index = 0; index < byPixel.Length; index++)
        {
            var (pixel, channel) = Math.DivRem(index, BytesPerPixel);
            byPixel[index] = byChannel[channel * width + pixel];
        }

        return byPixel;
    }
}
