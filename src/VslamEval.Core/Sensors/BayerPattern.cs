namespace VslamEval;

/// <summary>
/// The colour filter mosaic of a <see cref="Sensor"/>. It is named after the colours of the image's top left two by two
/// pixels, row by row.
/// </summary>
public enum BayerPattern
{
    /// <summary>There is no mosaic: every pixel measures all three colours.</summary>
    None,

    /// <summary>Red and green in the first row; green and blue in the second.</summary>
    Rggb,

    /// <summary>Green and red in the first row; blue and green in the second.</summary>
    Grbg,

    /// <summary>Green and blue in the first row; red and green in the second.</summary>
    Gbrg,

    /// <summary>Blue and green in the first row; green and red in the second.</summary>
    Bggr,
}
