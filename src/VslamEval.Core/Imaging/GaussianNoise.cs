using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>
/// Additive noise that depends on the seed, the frame, the eye and the byte's position alone, so that any order of
/// reading gives the same images. Sixteen random bits pick one of 65,536 equally likely quantiles, which reach 4.3 σ.
/// </summary>
internal sealed class GaussianNoise(double sigma, long seed)
{
    private const ulong Golden = 0x9E3779B97F4A7C15;

    private static readonly double[] Quantiles = StandardQuantiles(1 << 16);

    // Pixels are whole numbers, so rounding the noise is rounding the sum.
    private readonly short[] _offsets = [.. Quantiles.Select(z => (short)Math.Round(sigma * z))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Span<byte> pixels, int frame, int eye)
    {
        var state = Mix(Mix((ulong)seed + Golden) + (ulong)(2L * frame + eye));
        ulong bits = 0;
        for (var i = 0; i < pixels.Length; i++, bits >>= 16)
        {
            if (i % 4 == 0)
            {
                bits = Mix(state += Golden);
            }

            pixels[i] = (byte)Math.Clamp(pixels[i] + _offsets[(ushort)bits], 0, 255);
        }
    }

    // The output function of SplitMix64.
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
