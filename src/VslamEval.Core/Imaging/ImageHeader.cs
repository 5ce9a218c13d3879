namespace VslamEval.Imaging;

/// <summary>The formats of the image files that can be read.</summary>
internal enum ImageKind
{
    Png,
    Jpeg,

    /// <summary>PBM, PGM or PPM, binary or plain.</summary>
    Pnm,
}

/// <summary>What an image file says of itself, which is known before any pixel is decoded.</summary>
/// <param name="Kind">The file's format.</param>
/// <param name="Width">The number of columns, as they are stored.</param>
/// <param name="Height">The number of rows, as they are stored.</param>
internal sealed record ImageHeader(ImageKind Kind, int Width, int Height)
{
    /// <summary>How a viewer turns the stored pixels.</summary>
    public ExifOrientation Orientation { get; init; } = ExifOrientation.Upright;

    /// <summary>Whether white is 65535.</summary>
    public bool IsSixteenBit { get; init; }

    /// <summary>Whether a sample has more than 8 bits.</summary>
    public bool IsWide { get; init; }

    /// <summary>Whether a PNG or PNM file stores one channel.</summary>
    public bool IsGrey { get; init; }

    /// <summary>Whether the file could hold depth.</summary>
    public bool IsWideGrey => IsWide && IsGrey;

    /// <summary>Whether this is a JPEG that leaves out the <see cref="StandardHuffmanTables"/>.</summary>
    public bool LacksHuffmanTables { get; init; }

    /// <summary>The size as it is stored, or once the image has been turned by its orientation.</summary>
    public (int Width, int Height) Size(bool isTurnedUpright) =>
        isTurnedUpright && Orientation.SwapsSides ? (Height, Width) : (Width, Height);
}
