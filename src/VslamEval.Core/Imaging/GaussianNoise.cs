using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>Additive noise in grey levels.</summary>
internal sealed class GaussianNoise(double sigma, long seed)
{
    // Pixels are whole numbers, so rounding the noise is rounding the sum.
    private readonly short[] _offsets = [.. NormalStream.Quantiles.Select(z => (short)Math.Round(sigma * z))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Span<byte> pixels, int frame, int eye)
    {
        var stream = new NormalStream(seed, 2L * frame + eye);
        foreach (ref var pixel in pixels)
        {
            pixel = (byte)Math.Clamp(pixel + _offsets[stream.Next()], 0, 255);
        }
    }
}
