using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace VslamEval.Imaging;

/// <summary>Adds Gaussian noise to 8-bit images.</summary>
/// <param name="sigma">The standard deviation in grey levels.</param>
/// <param name="seed">The experiment's seed.</param>
internal sealed class GaussianNoise(double sigma, long seed)
{
    /// <summary>The number of bytes in a 128-bit vector.</summary>
    private const int BlockLength = 16;

    /// <summary>
    /// The noise in grey levels for each of the <see cref="NormalStream.Quantiles"/>. Pixels are whole numbers, so
    /// rounding the noise beforehand is the same as rounding the sum.
    /// </summary>
    private readonly short[] _offsets = [.. NormalStream.Quantiles.Select(z => (short)Math.Round(sigma * z))];

    /// <summary>Adds noise in place, and clips the result to the range of a byte.</summary>
    /// <param name="pixels">The bytes of an image.</param>
    /// <param name="frame">The index of the frame. Each image of each frame has noise of its own.</param>
    /// <param name="cameraIndex">0 for the left camera and 1 for the right one.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Span<byte> pixels, int frame, int cameraIndex)
    {
        var stream = new NormalStream(seed, 2L * frame + cameraIndex);
        var offsets = _offsets;

        var i = 0;
        for (; i + BlockLength <= pixels.Length; i += BlockLength)
        {
            var block = Vector128.Create<byte>(pixels[i..]);
            var (lowerHalf, upperHalf) = Vector128.Widen(block);
            var noisyLowerHalf = AddToEight(lowerHalf, offsets, stream.NextFour(), stream.NextFour());
            var noisyUpperHalf = AddToEight(upperHalf, offsets, stream.NextFour(), stream.NextFour());
            Vector128.NarrowWithSaturation(noisyLowerHalf, noisyUpperHalf).CopyTo(pixels[i..]);
        }

        for (; i < pixels.Length; i++)
        {
            var noisy = pixels[i] + offsets[stream.Next()];
            pixels[i] = (byte)Math.Clamp(noisy, byte.MinValue, byte.MaxValue);
        }
    }

    /// <summary>Adds the offsets that eight 16-bit draws select, and clips the sums at zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<ushort> AddToEight(
        Vector128<ushort> values,
        short[] offsets,
        ulong firstFourDraws,
        ulong lastFourDraws
    )
    {
        var noise = Vector128.Create(
            offsets[(ushort)firstFourDraws],
            offsets[(ushort)(firstFourDraws >> 16)],
            offsets[(ushort)(firstFourDraws >> 32)],
            offsets[firstFourDraws >> 48],
            offsets[(ushort)lastFourDraws],
            offsets[(ushort)(lastFourDraws >> 16)],
            offsets[(ushort)(lastFourDraws >> 32)],
            offsets[lastFourDraws >> 48]
        );
        var sums = values.AsInt16() + noise;
        return Vector128.Max(sums, Vector128<short>.Zero).AsUInt16();
    }
}
