namespace VslamEval.Imaging;

/// <summary>
/// The sRGB transfer function between encoded values and linear light, both from 0 to 1. It is a straight line near
/// black, and a power law above that. The constants are those of the standard.
/// </summary>
internal static class Srgb
{
    private const double LinearSegmentSlope = 12.92;
    private const double LinearSegmentEndInLight = 0.0031308;
    private const double LinearSegmentEndEncoded = 0.04045;

    private const double Exponent = 2.4;
    private const double Scale = 1.055;
    private const double Offset = 0.055;

    private const int LightLevels = 1 << 16;

    /// <summary>A table of the encoded byte for each of 65,536 evenly spaced levels of linear light.</summary>
    public static byte[] FromLinear => field ??= BuildEncodingTable();

    /// <summary>Returns the linear light of an encoded value.</summary>
    public static double Decode(double code)
    {
        if (code <= LinearSegmentEndEncoded)
        {
            return code / LinearSegmentSlope;
        }

        return Math.Pow((code + Offset) / Scale, Exponent);
    }

    private static double Encode(double light)
    {
        if (light <= LinearSegmentEndInLight)
        {
            return LinearSegmentSlope * light;
        }

        return Scale * Math.Pow(light, 1 / Exponent) - Offset;
    }

    private static byte[] BuildEncodingTable()
    {
        var table = new byte[LightLevels];
        for (var level = 0; level < LightLevels; level++)
        {
            var light = level / (LightLevels - 1.0);
            table[level] = (byte)(byte.MaxValue * Encode(light) + 0.5);
        }

        return table;
    }
}
