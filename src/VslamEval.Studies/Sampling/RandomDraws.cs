using System.Globalization;
using VslamEval.Files;

namespace VslamEval.Studies.Sampling;

/// <summary>The random numbers of the simulations, which depend on their seeds alone.</summary>
internal static class RandomDraws
{
    // Seven hexadecimal digits are the most that always fit a positive int.
    private const int SeedDigits = 7;

    /// <summary>Draws from a Gaussian with zero mean, by the method of Box and Muller.</summary>
    public static double NextGaussian(this Random random, double standardDeviation)
    {
        // The logarithm gets a number in (0, 1], and so is finite.
        var radius = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
        var cosine = double.CosPi(2 * random.NextDouble());
        return standardDeviation * radius * cosine;
    }

    /// <summary>Hashes a name to a seed, since generators with neighbouring seeds would be correlated.</summary>
    public static int SeedOf(FormattableString name)
    {
        var hash = ContentHash.Of(FormattableString.Invariant(name));
        return int.Parse(hash.AsSpan(0, SeedDigits), NumberStyles.HexNumber, CultureInfo.InvariantCulture);
    }
}
