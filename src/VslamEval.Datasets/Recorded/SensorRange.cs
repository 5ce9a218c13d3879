using System.Numerics;
using VslamEval.Files;
using VslamEval.Imaging;

namespace VslamEval.Datasets.Recorded;

/// <summary>
/// Finds how many bits the sensor fills in a recording's 16-bit files. Drivers store 10, 12 or 14 bits unscaled, and
/// such images would be nearly black in 8 bits. One range holds for the whole recording, so brightness stays
/// comparable.
/// </summary>
internal static class SensorRange
{
    public const int MinBits = 8;
    public const int MaxBits = 16;

    /// <summary>Sensors have an even number of bits, so a value above this shows that all 16 are in use.</summary>
    private const int WhiteOfFourteenBits = (1 << 14) - 1;

    /// <summary>The value of white in the files; null if they use their whole range.</summary>
    /// <param name="files">The 16-bit files of the recording.</param>
    /// <param name="statedBits">The sensor's bits, if the user gives them.</param>
    /// <param name="warnings">
    /// Gets a warning if the bits are guessed, or if values do not fit into those stated.
    /// </param>
    /// <param name="cancellation">Stops the search.</param>
    public static int? FindWhite(
        List<string> files,
        int? statedBits,
        List<Warning> warnings,
        CancellationToken cancellation
    )
    {
        if (files.Count == 0 || statedBits == MaxBits)
        {
            return null;
        }

        var limit = statedBits is { } stated ? WhiteOf(stated) : WhiteOfFourteenBits;
        var brightest = 0;
        foreach (var file in files)
        {
            cancellation.ThrowIfCancellationRequested();
            brightest = Math.Max(brightest, ImageFile.ReadSamples(file).Max());
            if (brightest <= limit)
            {
                continue;
            }

            return statedBits is null
                ? null
                : throw new Place(file).Error(
                    $"a sample is {brightest}, which needs more than {statedBits} bits. Correct --bits."
                );
        }

        if (statedBits is not null)
        {
            return limit;
        }

        var neededBits = BitOperations.Log2((uint)brightest) + 1;
        var bits = Math.Max(MinBits, neededBits + neededBits % 2);
        var message =
            $"No value of the 16-bit images is above {brightest}, so they are taken for those of a sensor with {bits} "
            + $"bits, and {WhiteOf(bits)} becomes white. --bits gives another number.";
        warnings.Add(new Warning("dark-images", message));
        return WhiteOf(bits);
    }

    private static int WhiteOf(int bits) => (1 << bits) - 1;
}
