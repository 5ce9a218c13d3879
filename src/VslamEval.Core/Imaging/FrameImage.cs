namespace VslamEval;

/// <summary>The 8-bit image of one camera in one frame.</summary>
/// <remarks>The reader never reuses or changes an image, so a system may keep it without making a copy.</remarks>
public sealed class FrameImage
{
    /// <summary>Creates a black image.</summary>
    internal FrameImage(int width, int height, PixelFormat format)
    {
        Width = width;
        Height = height;
        Format = format;
        Pixels = new byte[width * height * Channels];
    }

    /// <summary>The number of columns.</summary>
    public int Width { get; }

    /// <summary>The number of rows.</summary>
    public int Height { get; }

    /// <summary>Whether the pixels are grey or in colour.</summary>
    public PixelFormat Format { get; }

    /// <summary>The number of bytes in a pixel: 1 for grey and 3 for colour.</summary>
    public int Channels => Format == PixelFormat.Rgb ? 3 : 1;

    /// <summary>
    /// The pixels row by row from the top, without padding. Channel c of the pixel in column x and row y is at the
    /// index <c>(y * Width + x) * Channels + c</c>.
    /// </summary>
    public byte[] Pixels { get; }

    internal Span<byte> Row(int y) => Pixels.AsSpan(y * Width * Channels, Width * Channels);
}
