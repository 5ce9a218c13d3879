namespace VslamEval;

/// <summary>Between stored values and linear light, both from 0 to 1.</summary>
internal static class Srgb
{
    /// <summary>The byte for each of 65,536 levels of light.</summary>
    public static byte[] FromLinear =>
        field ??= [.. Enumerable.Range(0, 1 << 16).Select(level => (byte)(255 * Encode(level / 65535.0) + 0.5))];

    public static double Decode(double code) => code <= 0.04045 ? code / 12.92 : Math.Pow((code + 0.055) / 1.055, 2.4);

    private static double Encode(double light) =>
        light <= 0.0031308 ? 12.92 * light : 1.055 * Math.Pow(light, 1 / 2.4) - 0.055;
}
