using System.Runtime.CompilerServices;

namespace VslamEval.Imaging;

/// <summary>
/// A stream of standard normal draws that depends on its seed and its number alone. Each image gets a stream of its
/// own, so that frames come out the same in whatever order they are read.
/// </summary>
/// <remarks>
/// A draw is 16 random bits, which index one of 65,536 equally likely <see cref="Quantiles"/>. Callers can so look up
/// their noise in a table that they have scaled beforehand. The bits come from the SplitMix64 generator.
/// </remarks>
internal struct NormalStream(long seed, long number)
{
    private const int BitsPerDraw = 16;

    /// <summary>The increment of SplitMix64: 2⁶⁴ divided by the golden ratio.</summary>
    private const ulong Increment = 0x9E3779B97F4A7C15;

    /// <summary>The Newton step, in standard deviations, below which a quantile has converged.</summary>
    private const double QuantileTolerance = 1e-9;

    /// <summary>The size of a term at which the series for the distribution function is cut off.</summary>
    private const double NegligibleTerm = 1e-17;

    private ulong _state = Mix(Mix((ulong)seed + Increment) + (ulong)number);

    /// <summary>The latest draw in the lowest bits, and above it those of its four that are still unused.</summary>
    private ulong _bufferedDraws;

    private int _drawCount;

    /// <summary>The quantiles of the standard normal distribution in rising order. They reach ±4.3.</summary>
    public static double[] Quantiles { get; } = ComputeQuantiles(1 << BitsPerDraw);

    /// <summary>Draws an index into <see cref="Quantiles"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ushort Next()
    {
        var isBufferUsedUp = (_drawCount & 3) == 0;
        _bufferedDraws = isBufferUsedUp ? NextFour() : _bufferedDraws >> BitsPerDraw;
        _drawCount++;
        return (ushort)_bufferedDraws;
    }

    /// <summary>
    /// Draws four indices at once, with the first in the lowest bits. They equal four calls of <see cref="Next"/>,
    /// provided that the number of such calls so far is a multiple of four.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextFour()
    {
        _state += Increment;
        return Mix(_state);
    }

    /// <summary>The output function of SplitMix64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    /// <summary>
    /// Computes the quantile at the middle of each of <paramref name="count"/> equal bins of probability. Each positive
    /// one is the starting point for the next, and the negative ones follow by symmetry.
    /// </summary>
    private static double[] ComputeQuantiles(int count)
    {
        var quantiles = new double[count];
        var middle = count / 2;
        var z = 0.0;
        for (var i = 0; i < middle; i++)
        {
            var probabilityAboveHalf = (i + 0.5) / count;
            z = SolveQuantile(probabilityAboveHalf, start: z);
            quantiles[middle + i] = z;
            quantiles[middle - 1 - i] = -z;
        }

        return quantiles;
    }

    /// <summary>Solves Φ(z) = 1/2 + p for z by Newton's method, where Φ is the normal distribution function.</summary>
    /// <remarks>
    /// With the density φ(z) = exp(-z²/2) / √(2π) and the series S(z) = z + z³/3 + z⁵/(3·5) + ..., the distribution
    /// function is Φ(z) = 1/2 + φ(z) S(z). Its derivative is φ, so Newton's step is p / φ(z) - S(z).
    /// </remarks>
    private static double SolveQuantile(double probabilityAboveHalf, double start)
    {
        var z = start;
        double step;
        do
        {
            step = probabilityAboveHalf * Math.Sqrt(2 * Math.PI) * Math.Exp(z * z / 2) - Series(z);
            z += step;
        } while (Math.Abs(step) > QuantileTolerance);

        return z;
    }

    /// <summary>The series S(z) = z + z³/3 + z⁵/(3·5) + ..., for a z that is not negative.</summary>
    private static double Series(double z)
    {
        var sum = 0.0;
        var term = z;
        for (var divisor = 3.0; term > NegligibleTerm; divisor += 2)
        {
            sum += term;
            term *= z * z / divisor;
        }

        return sum;
    }
}
