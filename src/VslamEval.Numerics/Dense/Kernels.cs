using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace VslamEval.Numerics.Dense;

/// <summary>Dense linear algebra on one thread. <see cref="SimdKernels{TVector, TSimd}"/> has the loops.</summary>
/// <remarks>
/// Matrices are stored by rows, and Cholesky factors are upper triangular. Every heavy step is then the one product
/// C -= AᵀB, whose inner loop runs along rows, and the rest is recursion down to it. Split A = UᵀU into blocks:
/// <code>
///   | A₁₁  A₁₂ |   | U₁₁ᵀ  0    | | U₁₁  U₁₂ |
///   | ·    A₂₂ | = | U₁₂ᵀ  U₂₂ᵀ | | 0    U₂₂ |
/// </code>
/// Comparing the blocks gives three steps: factor A₁₁ = U₁₁ᵀU₁₁, solve U₁₁ᵀU₁₂ = A₁₂, and factor
/// A₂₂ - U₁₂ᵀU₁₂ = U₂₂ᵀU₂₂. The triangular system UᵀX = B splits alike: solve U₁₁ᵀX₁ = B₁, and then
/// U₂₂ᵀX₂ = B₂ - U₁₂ᵀX₁. Nearly all the arithmetic of both lies in the subtracted product.
/// </remarks>
internal abstract class Kernels
{
    public static readonly Kernels Bits128 = new SimdKernels<Vector128<double>, Simd128>();
    public static readonly Kernels Bits256 = new SimdKernels<Vector256<double>, Simd256>();
    public static readonly Kernels Bits512 = new SimdKernels<Vector512<double>, Simd512>();

    /// <summary>The widest kernels that this processor runs natively. The others still work, by emulation.</summary>
    public static readonly Kernels Best = WidestNative();

    /// <summary>The recursions end at blocks of this many rows.</summary>
    private const int LeafSize = 12;

    /// <summary>The width of the vectors that these kernels use.</summary>
    public abstract int Bits { get; }

    /// <summary>The dot product of <paramref name="a"/> with as many entries of <paramref name="b"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        const int Lanes = 4;
        const int EntriesPerRound = 4 * Lanes;

        // There are four independent sums, so that no addition waits for the one before it.
        var sums0 = Vector256<double>.Zero;
        var sums1 = Vector256<double>.Zero;
        var sums2 = Vector256<double>.Zero;
        var sums3 = Vector256<double>.Zero;
        var i = 0;
        for (; i + EntriesPerRound <= a.Length; i += EntriesPerRound)
        {
            var x = MemoryMarshal.Cast<double, Vector256<double>>(a.Slice(i, EntriesPerRound));
            var y = MemoryMarshal.Cast<double, Vector256<double>>(b.Slice(i, EntriesPerRound));
            sums0 = Vector256.MultiplyAddEstimate(x[0], y[0], sums0);
            sums1 = Vector256.MultiplyAddEstimate(x[1], y[1], sums1);
            sums2 = Vector256.MultiplyAddEstimate(x[2], y[2], sums2);
            sums3 = Vector256.MultiplyAddEstimate(x[3], y[3], sums3);
        }

        sums0 += sums1 + sums2 + sums3;
        for (; i + Lanes <= a.Length; i += Lanes)
        {
            sums0 = Vector256.MultiplyAddEstimate(Vector256.Create(a[i..]), Vector256.Create(b[i..]), sums0);
        }

        var sum = Vector256.Sum(sums0);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>Computes y += a · x.</summary>
    public abstract void AddScaled(Span<double> y, double a, ReadOnlySpan<double> x);

    /// <summary>
    /// Computes C -= AᵀB. With <paramref name="upperOnly"/>, the entries below the diagonal end up undefined.
    /// </summary>
    public abstract void SubtractProduct(Matrix c, Matrix a, Matrix b, bool upperOnly = false);

    /// <summary>Computes C -= AᵀA for a symmetric C, which stays exactly symmetric.</summary>
    public void SubtractGram(Matrix c, Matrix a)
    {
        SubtractProduct(c, a, a, upperOnly: true);
        c.MirrorUpper();
    }

    /// <summary>
    /// Replaces the upper triangle of A by the U of A = UᵀU. Returns false if A is not positive definite.
    /// </summary>
    public bool TryCholesky(Matrix a)
    {
        if (a.Rows <= LeafSize)
        {
            return TryCholeskyOfLeaf(a);
        }

        var top = SplitOf(a.Rows);
        var bottom = a.Rows - top;

        var topLeft = a.Block(0, 0, top, top);
        if (!TryCholesky(topLeft))
        {
            return false;
        }

        var topRight = a.Block(0, top, top, bottom);
        SolveTransposed(topLeft, topRight);

        var bottomRight = a.Block(top, top, bottom, bottom);
        SubtractProduct(bottomRight, topRight, topRight, upperOnly: true);
        return TryCholesky(bottomRight);
    }

    /// <summary>Replaces B by the X of UᵀX = B.</summary>
    public void SolveTransposed(Matrix u, Matrix b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Rows, u.Rows);
        if (u.Rows <= LeafSize)
        {
            SolveTransposedLeaf(u, b);
            return;
        }

        var top = SplitOf(u.Rows);
        var bottom = u.Rows - top;

        var topRows = b.Block(0, 0, top, b.Columns);
        SolveTransposed(u.Block(0, 0, top, top), topRows);

        var bottomRows = b.Block(top, 0, bottom, b.Columns);
        SubtractProduct(bottomRows, u.Block(0, top, top, bottom), topRows);
        SolveTransposed(u.Block(top, top, bottom, bottom), bottomRows);
    }

    /// <summary>Solves UᵀU x = b by forward and back substitution.</summary>
    /// <param name="u">A Cholesky factor.</param>
    /// <param name="x">Holds b before the call and x after it.</param>
    /// <param name="width">U has no entry further than this from its diagonal.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Substitute(Matrix u, Span<double> x, int width = int.MaxValue)
    {
        // Forwards, for Uᵀy = b. A column of Uᵀ is a row of U, so each new yᵢ is taken out of all later equations.
        for (var i = 0; i < u.Rows; i++)
        {
            x[i] /= u[i, i];
            var count = Math.Min(width, u.Rows - i - 1);
            AddScaled(x.Slice(i + 1, count), -x[i], u.Row(i).Slice(i + 1, count));
        }

        // Backwards, for U x = y.
        for (var i = u.Rows - 1; i >= 0; i--)
        {
            var count = Math.Min(width, u.Rows - i - 1);
            var knownPart = Dot(u.Row(i).Slice(i + 1, count), x.Slice(i + 1, count));
            x[i] = (x[i] - knownPart) / u[i, i];
        }
    }

    /// <summary><see cref="SolveTransposed"/> for a U of a few rows, and a B of any width.</summary>
    protected abstract void SolveTransposedLeaf(Matrix u, Matrix b);

    private static Kernels WidestNative()
    {
        if (Vector512.IsHardwareAccelerated)
        {
            return Bits512;
        }

        return Vector256.IsHardwareAccelerated ? Bits256 : Bits128;
    }

    /// <summary>About half the rows, rounded up to whole leaves so that the blocks fill the product's tiles.</summary>
    private static int SplitOf(int rows) => (rows / 2 + LeafSize - 1) / LeafSize * LeafSize;

    /// <summary>The textbook factorisation, one row of U at a time.</summary>
    private static bool TryCholeskyOfLeaf(Matrix a)
    {
        for (var row = 0; row < a.Rows; row++)
        {
            var pivot = LessEarlierRows(a, row, row);
            if (pivot <= 0 || !double.IsFinite(pivot))
            {
                return false;
            }

            var diagonal = Math.Sqrt(pivot);
            a[row, row] = diagonal;
            for (var column = row + 1; column < a.Rows; column++)
            {
                a[row, column] = LessEarlierRows(a, row, column) / diagonal;
            }
        }

        return true;
    }

    /// <summary>An entry of A, less what the finished rows of U above it contribute to UᵀU.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double LessEarlierRows(Matrix a, int row, int column)
    {
        var remainder = a[row, column];
        for (var earlier = 0; earlier < row; earlier++)
        {
            remainder -= a[earlier, row] * a[earlier, column];
        }

        return remainder;
    }
}
