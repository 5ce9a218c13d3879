using System.Numerics;
using System.Runtime.CompilerServices;

namespace VslamEval.Slam.Vision;

/// <summary>Arithmetic on spans of floats that are padded with zeros to a whole number of SIMD vectors.</summary>
internal static class PaddedVectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        var sum = Vector<float>.Zero;
        for (var i = 0; i < a.Length; i += Vector<float>.Count)
        {
            sum = Vector.MultiplyAddEstimate(new Vector<float>(a[i..]), new Vector<float>(b[i..]), sum);
        }

        return Vector.Sum(sum);
    }

    /// <summary>Replaces the target by a weighted sum of itself and another span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Combine(Span<float> target, float ownWeight, ReadOnlySpan<float> other, float otherWeight)
    {
        for (var i = 0; i < target.Length; i += Vector<float>.Count)
        {
            var sum = ownWeight * new Vector<float>(target[i..]) + otherWeight * new Vector<float>(other[i..]);
            sum.CopyTo(target[i..]);
        }
    }

    /// <summary>Takes the mean out of the first <paramref name="count"/> values, and returns their length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float SubtractMean(Span<float> values, int count)
    {
        var sum = Vector<float>.Zero;
        for (var i = 0; i < values.Length; i += Vector<float>.Count)
        {
            sum += new Vector<float>(values[i..]);
        }

        var mean = new Vector<float>(Vector.Sum(sum) / count);
        for (var i = 0; i < values.Length; i += Vector<float>.Count)
        {
            var centred = new Vector<float>(values[i..]) - mean;
            centred.CopyTo(values[i..]);
        }

        // The mean was taken from the padding too.
        values[count..].Clear();
        return MathF.Sqrt(Dot(values, values));
    }
}
