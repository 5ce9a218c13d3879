using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using VslamEval.Numerics.Cameras;

namespace VslamEval.Numerics.Schur;

/// <summary>
/// Products of the small matrices of <see cref="SchurEliminator{TCamera}"/>. Each has a column for each of a camera's
/// parameters, and its lines are padded to two or three whole vectors.
/// </summary>
/// <remarks>
/// Bundle adjustment spends most of its time here. The class is generic in the camera so that the widths are constants
/// to the compiler, which then drops the branches on them.
/// </remarks>
[SkipLocalsInit]
internal static unsafe class PaddedBlocks<TCamera>
    where TCamera : struct, IBundleCamera<TCamera>
{
    /// <summary>Room for a square block of the largest camera.</summary>
    public const int MaxBlockLength = 3 * Lanes * 3 * Lanes;

    private const int Lanes = 4;

    /// <summary>The length of a line. At least one column is padding, and the first such holds a right side.</summary>
    public static int Width
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (TCamera.ParameterCount / Lanes + 1) * Lanes;
    }

    /// <summary>The length of a square block, which has a line for each parameter.</summary>
    public static int BlockLength
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TCamera.ParameterCount * Width;
    }

    /// <summary>Computes block += sign · leftᵀ right, where both factors have two lines or both have three.</summary>
    /// <remarks>
    /// The whole right factor, up to nine vectors, is loaded once and stays in registers. Line i of the block then
    /// gains the right factor's lines, weighted by column i of the left. The method is never inlined, so that it has
    /// all the registers to itself.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void AddProduct(double* block, double sign, double* left, double* right, int lines)
    {
        var width = Width;
        var hasThirdVector = width > 2 * Lanes;

        // A missing third line is stood in for by the first, times zero. That keeps a branch out of the loop.
        var thirdLine = lines > 2 ? 2 * width : 0;
        var thirdSign = lines > 2 ? sign : 0;

        // The letter tells the vector within a line, and the digit the line.
        var a0 = sign * Vector256.Load(right);
        var a1 = sign * Vector256.Load(right + width);
        var a2 = thirdSign * Vector256.Load(right + thirdLine);
        var b0 = sign * Vector256.Load(right + Lanes);
        var b1 = sign * Vector256.Load(right + width + Lanes);
        var b2 = thirdSign * Vector256.Load(right + thirdLine + Lanes);
        var c0 = hasThirdVector ? sign * Vector256.Load(right + 2 * Lanes) : default;
        var c1 = hasThirdVector ? sign * Vector256.Load(right + width + 2 * Lanes) : default;
        var c2 = hasThirdVector ? thirdSign * Vector256.Load(right + thirdLine + 2 * Lanes) : default;

        for (var end = left + TCamera.ParameterCount; left < end; left++, block += width)
        {
            var weight0 = Vector256.Create(left[0]);
            var weight1 = Vector256.Create(left[width]);
            var weight2 = Vector256.Create(left[thirdLine]);
            AddWeighted(block, weight0, a0, weight1, a1, weight2, a2);
            AddWeighted(block + Lanes, weight0, b0, weight1, b1, weight2, b2);
            if (hasThirdVector)
            {
                AddWeighted(block + 2 * Lanes, weight0, c0, weight1, c1, weight2, c2);
            }
        }
    }

    /// <summary>
    /// Computes block -= leftᵀ right + rightᵀ left for factors of three lines, and leaves the padding as it is.
    /// </summary>
    public static void SubtractProductAndTranspose(double* block, double* left, double* right)
    {
        var negatedProduct = stackalloc double[MaxBlockLength];
        new Span<double>(negatedProduct, BlockLength).Clear();
        AddProduct(negatedProduct, sign: -1, left, right, lines: 3);
        for (var i = 0; i < TCamera.ParameterCount; i++)
        {
            for (var j = 0; j < TCamera.ParameterCount; j++)
            {
                block[i * Width + j] += negatedProduct[i * Width + j] + negatedProduct[j * Width + i];
            }
        }
    }

    /// <summary>Writes the three lines of left · right, where the right factor has a line for each residual.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(in Matrix3d left, double* right, double* product)
    {
        for (var column = 0; column < Width; column += Lanes)
        {
            var line0 = Vector256.Load(right + column);
            var line1 = Vector256.Load(right + Width + column);
            var line2 = TCamera.ResidualCount > 2 ? Vector256.Load(right + 2 * Width + column) : default;
            (left.Row0.X * line0 + left.Row0.Y * line1 + left.Row0.Z * line2).Store(product + column);
            (left.Row1.X * line0 + left.Row1.Y * line1 + left.Row1.Z * line2).Store(product + Width + column);
            (left.Row2.X * line0 + left.Row2.Y * line1 + left.Row2.Z * line2).Store(product + 2 * Width + column);
        }
    }

    /// <summary>Writes a vector into the first column of padding, of two lines or of three.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteRightSide(double* matrix, Vector3d values, int lines)
    {
        matrix[TCamera.ParameterCount] = values.X;
        matrix[Width + TCamera.ParameterCount] = values.Y;
        if (lines > 2)
        {
            matrix[2 * Width + TCamera.ParameterCount] = values.Z;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddWeighted(
        double* target,
        Vector256<double> weight0,
        Vector256<double> line0,
        Vector256<double> weight1,
        Vector256<double> line1,
        Vector256<double> weight2,
        Vector256<double> line2
    )
    {
        var sum = Vector256.Load(target);
        sum = Vector256.MultiplyAddEstimate(weight0, line0, sum);
        sum = Vector256.MultiplyAddEstimate(weight1, line1, sum);
        sum = Vector256.MultiplyAddEstimate(weight2, line2, sum);
        sum.Store(target);
    }
}
