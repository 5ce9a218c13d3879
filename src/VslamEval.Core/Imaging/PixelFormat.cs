namespace VslamEval;

/// <summary>What each pixel of a <see cref="FrameImage"/> holds.</summary>
public enum PixelFormat
{
    /// <summary>One byte: the Rec. 601 luma of the stored colour, as OpenCV computes it.</summary>
    Grey,

    /// <summary>Three bytes of sRGB, in the order red, green, blue.</summary>
    Rgb,
}
