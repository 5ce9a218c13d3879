using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace VslamEval.Numerics;

/// <summary>
/// Dense linear algebra on one thread. With matrices stored by rows and factors kept upper triangular, every
/// heavy step is the one product C -= AᵀB, whose inner loop runs along rows. The rest is recursion down to it.
/// </summary>
internal abstract class Kernels
{
    public static readonly Kernels Bits128 = new SimdKernels<Vector128<double>, Simd128>();
    public static readonly Kernels Bits256 = new SimdKernels<Vector256<double>, Simd256>();
    public static readonly Kernels Bits512 = new SimdKernels<Vector512<double>, Simd512>();

    /// <summary>The widest that this processor runs natively. The others still work, by emulation.</summary>
    public static readonly Kernels Best =
        Vector512.IsHardwareAccelerated ? Bits512
        : Vector256.IsHardwareAccelerated ? Bits256
        : Bits128;

    private const int Leaf = 12;

    public abstract int Bits { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        // Four sums, so that no addition waits for the one before.
        var (sums, second, third, fourth, i) = (
            Vector256<double>.Zero,
            Vector256<double>.Zero,
            Vector256<double>.Zero,
            Vector256<double>.Zero,
            0
        );
        for (; i + 16 <= a.Length; i += 16)
        {
            var x = MemoryMarshal.Cast<double, Vector256<double>>(a.Slice(i, 16));
            var y = MemoryMarshal.Cast<double, Vector256<double>>(b.Slice(i, 16));
            sums = Vector256.MultiplyAddEstimate(x[0], y[0], sums);
            second = Vector256.MultiplyAddEstimate(x[1], y[1], second);
            third = Vector256.MultiplyAddEstimate(x[2], y[2], third);
            fourth = Vector256.MultiplyAddEstimate(x[3], y[3], fourth);
        }

        sums += second + third + fourth;
        for (; i + 4 <= a.Length; i += 4)
        {
            sums = Vector256.MultiplyAddEstimate(Vector256.Create(a[i..]), Vector256.Create(b[i..]), sums);
        }

        var sum = Vector256.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>y += a · x.</summary>
    public abstract void AddScaled(Span<double> y, double a, ReadOnlySpan<double> x);

    /// <summary>C -= AᵀB. With <paramref name="upperOnly"/>, entries below the diagonal end up undefined.</summary>
    public abstract void SubtractProduct(Matrix c, Matrix a, Matrix b, bool upperOnly = false);

    /// <summary>C -= AᵀA, for a symmetric C, which stays exactly symmetric.</summary>
    public void SubtractGram(Matrix c, Matrix a)
    {
        SubtractProduct(c, a, a, upperOnly: true);
        c.MirrorUpper();
    }

    /// <summary>Replaces the upper triangle of A by the U of A = UᵀU. False where A is not positive definite.</summary>
    public bool TryCholesky(Matrix a)
    {
        var n = a.Rows;
        if (n <= Leaf)
        {
            return TrySmallCholesky(a);
        }

        var half = Half(n);
        var (corner, strip, rest) = (
            a.Block(0, 0, half, half),
            a.Block(0, half, half, n - half),
            a.Block(half, half, n - half, n - half)
        );
        if (!TryCholesky(corner))
        {
            return false;
        }

        SolveTransposed(corner, strip);
        SubtractProduct(rest, strip, strip, upperOnly: true);
        return TryCholesky(rest);
    }

    /// <summary>Replaces B by the X of UᵀX = B.</summary>
    public void SolveTransposed(Matrix u, Matrix b)
    {
        var n = u.Rows;
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Rows, n);
        if (n <= Leaf)
        {
            SolveSmall(u, b);
            return;
        }

        var half = Half(n);
        var (top, bottom) = (b.Block(0, 0, half, b.Columns), b.Block(half, 0, n - half, b.Columns));
        SolveTransposed(u.Block(0, 0, half, half), top);
        SubtractProduct(bottom, u.Block(0, half, half, n - half), top);
        SolveTransposed(u.Block(half, half, n - half, n - half), bottom);
    }

    /// <summary>Replaces b by the x of UᵀU x = b, where U has no entry further than <paramref name="width"/> from its diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Substitute(Matrix u, Span<double> x, int width = int.MaxValue)
    {
        for (var i = 0; i < u.Rows; i++)
        {
            x[i] /= u[i, i];
            var count = Math.Min(width, u.Rows - i - 1);
            AddScaled(x.Slice(i + 1, count), -x[i], u.Row(i).Slice(i + 1, count));
        }

        for (var i = u.Rows - 1; i >= 0; i--)
        {
            var count = Math.Min(width, u.Rows - i - 1);
            x[i] = (x[i] - Dot(u.Row(i).Slice(i + 1, count), x.Slice(i + 1, count))) / u[i, i];
        }
    }

    protected abstract void SolveSmall(Matrix u, Matrix b);

    // A multiple of the leaf, so that blocks fill the product's tiles.
    private static int Half(int n) => (n / 2 + Leaf - 1) / Leaf * Leaf;

    private static bool TrySmallCholesky(Matrix a)
    {
        for (var i = 0; i < a.Rows; i++)
        {
            for (var j = i; j < a.Rows; j++)
            {
                var rest = a[i, j];
                for (var k = 0; k < i; k++)
                {
                    rest -= a[k, i] * a[k, j];
                }

                if (j == i && !(rest > 0 && double.IsFinite(rest)))
                {
                    return false;
                }

                a[i, j] = j == i ? Math.Sqrt(rest) : rest / a[i, i];
            }
        }

        return true;
    }
}
