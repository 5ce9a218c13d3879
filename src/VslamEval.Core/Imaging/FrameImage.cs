namespace VslamEval;

/// <summary>What a pixel of a frame holds.</summary>
public enum PixelFormat
{
    /// <summary>One byte: the Rec. 601 luma of the stored colour, as OpenCV computes it.</summary>
    Grey,

    /// <summary>Three bytes of sRGB: red, green, blue.</summary>
    Rgb,
}

/// <summary>One eye's 8-bit image. The reader never reuses or changes it.</summary>
public sealed class FrameImage
{
    internal FrameImage(int width, int height, PixelFormat format)
    {
        (Width, Height, Format) = (width, height, format);
        Pixels = new byte[width * height * Channels];
    }

    /// <summary>The columns.</summary>
    public int Width { get; }

    /// <summary>The rows.</summary>
    public int Height { get; }

    /// <summary>What a pixel holds.</summary>
    public PixelFormat Format { get; }

    /// <summary>The bytes of a pixel: 1 or 3.</summary>
    public int Channels => Format == PixelFormat.Rgb ? 3 : 1;

    /// <summary>The rows from the top, without padding.</summary>
    public byte[] Pixels { get; }

    internal Span<byte> Row(int y) => Pixels.AsSpan(y * Width * Channels, Width * Channels);
}
