using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace VslamEval;

/// <summary>Additive noise in grey levels.</summary>
internal sealed class GaussianNoise(double sigma, long seed)
{
    // Pixels are whole numbers, so rounding the noise is rounding the sum.
    private readonly short[] _offsets = [.. NormalStream.Quantiles.Select(z => (short)Math.Round(sigma * z))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Span<byte> pixels, int frame, int eye)
    {
        var (stream, offsets, i) = (new NormalStream(seed, 2L * frame + eye), _offsets, 0);
        for (; i + 16 <= pixels.Length; i += 16)
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            Vector128<short> Eight(ulong a, ulong b) =>
                Vector128.Create(
                    offsets[(ushort)a],
                    offsets[(ushort)(a >> 16)],
                    offsets[(ushort)(a >> 32)],
                    offsets[a >> 48],
                    offsets[(ushort)b],
                    offsets[(ushort)(b >> 16)],
                    offsets[(ushort)(b >> 32)],
                    offsets[b >> 48]
                );
            var (low, high) = Vector128.Widen(Vector128.Create<byte>(pixels[i..]));
            var first = Vector128.Max(low.AsInt16() + Eight(stream.NextFour(), stream.NextFour()), default).AsUInt16();
            Vector128
                .NarrowWithSaturation(
                    first,
                    Vector128.Max(high.AsInt16() + Eight(stream.NextFour(), stream.NextFour()), default).AsUInt16()
                )
                .CopyTo(pixels[i..]);
        }

        for (; i < pixels.Length; i++)
        {
            pixels[i] = (byte)Math.Clamp(pixels[i] + offsets[stream.Next()], 0, 255);
        }
    }
}
