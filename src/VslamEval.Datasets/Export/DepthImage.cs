using VslamEval.Imaging;

namespace VslamEval.Datasets.Export;

/// <summary>Depth as the TUM RGB-D benchmark stores it: a 16-bit grey PNG, in which 0 means unknown.</summary>
internal static class DepthImage
{
    public const double UnitsPerMetre = 5000;

    /// <summary>Writes depths in metres, and returns how many were too far for 16 bits, and are written as 0.</summary>
    public static int Save(string path, int width, float[] metres)
    {
        var pixels = new ushort[metres.Length];
        var tooFarCount = 0;
        for (var i = 0; i < metres.Length; i++)
        {
            var units = Math.Round(metres[i] * UnitsPerMetre);
            if (units > ushort.MaxValue)
            {
                tooFarCount++;
            }
            else
            {
                pixels[i] = (ushort)units;
            }
        }

        using var file = File.Create(path);
        PngWriter.Write(file, width, pixels);
        return tooFarCount;
    }
}
