using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>
/// Normal numbers that depend on a seed, a stream's number and their position alone, so that any order of reading frames gives the same images.
/// Sixteen random bits pick one of 65,536 equally likely quantiles, which reach 4.3 σ.
/// </summary>
internal struct NormalStream(long seed, long number)
{
    private const ulong Golden = 0x9E3779B97F4A7C15;

    private ulong _state = Mix(Mix((ulong)seed + Golden) + (ulong)number);
    private ulong _bits;
    private int _taken;

    public static double[] Quantiles { get; } = StandardQuantiles(1 << 16);

    /// <summary>A position in <see cref="Quantiles"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ushort Next() => (ushort)(_bits = (_taken++ & 3) == 0 ? NextFour() : _bits >> 16);

    /// <summary>The same as four of those, the first in the lowest bits, while a multiple of four has been taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextFour() => Mix(_state += Golden);

    // The output function of SplitMix64.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    // Newton's method on Φ(z) = 1/2 + φ(z) (z + z³/3 + z⁵/15 + ...), each quantile starting from the one before.
    private static double[] StandardQuantiles(int count)
    {
        var quantiles = new double[count];
        var z = 0.0;
        for (var i = 0; i < count / 2; i++)
        {
            for (var step = 1.0; Math.Abs(step) > 1e-9; z += step)
            {
                var series = 0.0;
                for (double term = z, n = 3; term > 1e-17; term *= z * z / n, n += 2)
                {
                    series += term;
                }

                step = (i + 0.5) / count * Math.Sqrt(2 * Math.PI) * Math.Exp(z * z / 2) - series;
            }

            (quantiles[count / 2 + i], quantiles[count / 2 - 1 - i]) = (z, -z);
        }

        return quantiles;
    }
}
