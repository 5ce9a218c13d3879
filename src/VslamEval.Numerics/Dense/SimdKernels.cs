using System.Buffers;
using System.Runtime.CompilerServices;

namespace VslamEval.Numerics.Dense;

/// <summary>The inner loops of <see cref="Kernels"/> at one vector width.</summary>
/// <remarks>
/// <para>
/// The product C -= AᵀB follows Goto's scheme, which has a size of block for each level of the memory:
/// </para>
/// <list type="bullet">
/// <item>
/// A <b>tile</b> of C has 6 rows of 2 vectors. Its sums stay in twelve of the sixteen registers that every width has,
/// which leaves two for a row of B and one for an entry of A. Eight loads then feed twelve multiply-adds.
/// </item>
/// <item>
/// A <b>strip</b> is the columns of A or of B that one tile needs. Both factors are first packed strip after strip, so
/// that the inner loop reads consecutive memory whatever their strides. A strip of B stays in the first-level cache.
/// </item>
/// <item>A <b>panel</b> is as many strips of A as stay in the second-level cache while the strips of B pass.</item>
/// </list>
/// <para>The loops are unrolled by hand into named locals, because the entries of an array would stay in memory.</para>
/// </remarks>
[SkipLocalsInit]
internal sealed unsafe class SimdKernels<TVector, TSimd> : Kernels
    where TVector : struct
    where TSimd : ISimd<TVector>
{
    private const int TileRows = 6;

    /// <summary><see cref="TileColumns"/> for the widest vectors.</summary>
    private const int MaxTileColumns = 16;

    /// <summary>The rows of A and B that are packed at a time.</summary>
    private const int PanelDepth = 192;

    /// <summary>The columns of A, and so the rows of C, in a panel.</summary>
    private const int PanelRows = 96;

    private const int CacheLineBytes = 64;

    public override int Bits => 8 * sizeof(double) * TSimd.Count;

    private static int TileColumns => 2 * TSimd.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddScaled(Span<double> y, double a, ReadOnlySpan<double> x)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, y.Length);
        fixed (double* target = y)
        fixed (double* source = x)
        {
            var factor = TSimd.Broadcast(a);
            var i = 0;
            for (; i + TSimd.Count <= y.Length; i += TSimd.Count)
            {
                var sum = TSimd.MultiplyAdd(factor, TSimd.Load(source + i), TSimd.Load(target + i));
                TSimd.Store(sum, target + i);
            }

            for (; i < y.Length; i++)
            {
                target[i] += a * source[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SubtractProduct(Matrix c, Matrix a, Matrix b, bool upperOnly = false)
    {
        if (a.Rows != b.Rows || c.Rows != a.Columns || c.Columns != b.Columns)
        {
            throw new ArgumentException("The shapes do not fit C -= AᵀB.");
        }

        const int PackedLengthOfA = PanelDepth * PanelRows;
        const int RoomToAlign = CacheLineBytes / sizeof(double);
        var packedLengthOfB = PanelDepth * (c.Columns + TileColumns);
        var buffer = ArrayPool<double>.Shared.Rent(RoomToAlign + PackedLengthOfA + packedLengthOfB);
        fixed (double* bufferStart = buffer)
        {
            var packedA = AlignToCacheLine(bufferStart);
            var packedB = packedA + PackedLengthOfA;
            for (var firstInner = 0; firstInner < a.Rows; firstInner += PanelDepth)
            {
                var depth = Math.Min(PanelDepth, a.Rows - firstInner);
                Pack(b.Block(firstInner, 0, depth, c.Columns), TileColumns, packedB);
                for (var firstRow = 0; firstRow < c.Rows; firstRow += PanelRows)
                {
                    var rows = Math.Min(PanelRows, c.Rows - firstRow);
                    Pack(a.Block(firstInner, firstRow, depth, rows), TileRows, packedA);
                    SubtractPanel(c, firstRow, rows, depth, packedA, packedB, upperOnly);
                }
            }
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    /// <remarks>
    /// Row i of UᵀX = B gives Xᵢ = (Bᵢ - Σ Uₖᵢ Xₖ) / Uᵢᵢ, summed over k &lt; i. X takes the place of B, so each row
    /// becomes a weighted sum of itself and the rows above it. The weights are the same for all columns.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void SolveTransposedLeaf(Matrix u, Matrix b)
    {
        var rows = u.Rows;
        var weights = stackalloc double[rows * rows];
        for (var i = 0; i < rows; i++)
        {
            var inverseDiagonal = 1 / u[i, i];
            weights[i * rows + i] = inverseDiagonal;
            for (var k = 0; k < i; k++)
            {
                weights[i * rows + k] = -inverseDiagonal * u[k, i];
            }
        }

        fixed (double* data = b.Data)
        {
            var firstColumn = data + b.Offset;
            var endColumn = firstColumn + b.Columns;
            var remainingColumn = CombineRowsByFourVectors(weights, rows, firstColumn, endColumn, b.Stride);
            CombineRemainingColumns(weights, rows, remainingColumn, endColumn, b.Stride);
        }
    }

    /// <summary>
    /// Applies the weights to four vectors of columns at a time, since one vector alone would wait for each of its own
    /// sums. Returns the first column that is left over.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double* CombineRowsByFourVectors(double* weights, int rows, double* column, double* end, int stride)
    {
        var lanes = TSimd.Count;
        for (; column + 4 * lanes <= end; column += 4 * lanes)
        {
            for (var i = 0; i < rows; i++)
            {
                TVector sum0 = default;
                TVector sum1 = default;
                TVector sum2 = default;
                TVector sum3 = default;
                var source = column;
                for (var k = 0; k <= i; k++, source += stride)
                {
                    var weight = TSimd.Broadcast(weights[i * rows + k]);
                    sum0 = TSimd.MultiplyAdd(weight, TSimd.Load(source), sum0);
                    sum1 = TSimd.MultiplyAdd(weight, TSimd.Load(source + lanes), sum1);
                    sum2 = TSimd.MultiplyAdd(weight, TSimd.Load(source + 2 * lanes), sum2);
                    sum3 = TSimd.MultiplyAdd(weight, TSimd.Load(source + 3 * lanes), sum3);
                }

                var target = column + i * stride;
                TSimd.Store(sum0, target);
                TSimd.Store(sum1, target + lanes);
                TSimd.Store(sum2, target + 2 * lanes);
                TSimd.Store(sum3, target + 3 * lanes);
            }
        }

        return column;
    }

    /// <summary>Applies the weights to single vectors of columns, and then to single columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CombineRemainingColumns(double* weights, int rows, double* first, double* end, int stride)
    {
        for (var i = 0; i < rows; i++)
        {
            var column = first;
            for (; column + TSimd.Count <= end; column += TSimd.Count)
            {
                TVector sum = default;
                for (var k = 0; k <= i; k++)
                {
                    var weight = TSimd.Broadcast(weights[i * rows + k]);
                    sum = TSimd.MultiplyAdd(weight, TSimd.Load(column + k * stride), sum);
                }

                TSimd.Store(sum, column + i * stride);
            }

            for (; column < end; column++)
            {
                var sum = 0.0;
                for (var k = 0; k <= i; k++)
                {
                    sum += weights[i * rows + k] * column[k * stride];
                }

                column[i * stride] = sum;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* AlignToCacheLine(double* address)
    {
        const nuint LowBits = CacheLineBytes - 1;
        return (double*)(((nuint)address + LowBits) & ~LowBits);
    }

    /// <summary>
    /// Copies a matrix as strips of <paramref name="width"/> columns, one after another. The last is padded with zeros.
    /// This is inlined so that the width is a constant, and the copy of a row becomes a few moves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pack(Matrix source, int width, double* packed)
    {
        fixed (double* data = source.Data)
        {
            for (var firstColumn = 0; firstColumn < source.Columns; firstColumn += width)
            {
                var columnsLeft = source.Columns - firstColumn;
                var row = data + source.Offset + firstColumn;
                for (var k = 0; k < source.Rows; k++, row += source.Stride, packed += width)
                {
                    if (columnsLeft >= width)
                    {
                        Unsafe.CopyBlockUnaligned(packed, row, (uint)width * sizeof(double));
                        continue;
                    }

                    for (var i = 0; i < width; i++)
                    {
                        packed[i] = i < columnsLeft ? row[i] : 0;
                    }
                }
            }
        }
    }

    /// <summary>Subtracts the product of a panel of A with all strips of B from some rows of C, tile by tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractPanel(
        Matrix c,
        int firstRow,
        int rows,
        int depth,
        double* packedA,
        double* packedB,
        bool upperOnly
    )
    {
        fixed (double* data = c.Data)
        {
            for (var column = 0; column < c.Columns; column += TileColumns)
            {
                var stripOfB = packedB + column * depth;
                for (var row = 0; row < rows; row += TileRows)
                {
                    var isBelowDiagonal = firstRow + row >= column + TileColumns;
                    if (upperOnly && isBelowDiagonal)
                    {
                        break;
                    }

                    var stripOfA = packedA + row * depth;
                    var tile = data + c.Offset + (long)(firstRow + row) * c.Stride + column;
                    SubtractTile(depth, stripOfA, stripOfB, tile, c.Stride, rows - row, c.Columns - column);
                }
            }
        }
    }

    /// <summary>A tile that sticks out of C is computed aside, and only its part inside is added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractTile(
        int depth,
        double* stripOfA,
        double* stripOfB,
        double* tile,
        int stride,
        int rowsLeft,
        int columnsLeft
    )
    {
        if (rowsLeft >= TileRows && columnsLeft >= TileColumns)
        {
            SubtractWholeTile(depth, stripOfA, stripOfB, tile, stride);
            return;
        }

        var negatedProduct = stackalloc double[TileRows * MaxTileColumns];
        new Span<double>(negatedProduct, TileRows * TileColumns).Clear();
        SubtractWholeTile(depth, stripOfA, stripOfB, negatedProduct, TileColumns);
        for (var row = 0; row < Math.Min(rowsLeft, TileRows); row++)
        {
            for (var column = 0; column < Math.Min(columnsLeft, TileColumns); column++)
            {
                tile[row * stride + column] += negatedProduct[row * TileColumns + column];
            }
        }
    }

    /// <summary>The innermost loop. It adds up one outer product for each row of the two strips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractWholeTile(int depth, double* stripOfA, double* stripOfB, double* tile, nint stride)
    {
        // These are the left and the right vector of each of the tile's six rows.
        TVector left0 = default;
        TVector left1 = default;
        TVector left2 = default;
        TVector left3 = default;
        TVector left4 = default;
        TVector left5 = default;
        TVector right0 = default;
        TVector right1 = default;
        TVector right2 = default;
        TVector right3 = default;
        TVector right4 = default;
        TVector right5 = default;

        for (var k = 0; k < depth; k++, stripOfA += TileRows, stripOfB += TileColumns)
        {
            var leftOfB = TSimd.Load(stripOfB);
            var rightOfB = TSimd.Load(stripOfB + TSimd.Count);
            Accumulate(stripOfA[0], leftOfB, rightOfB, ref left0, ref right0);
            Accumulate(stripOfA[1], leftOfB, rightOfB, ref left1, ref right1);
            Accumulate(stripOfA[2], leftOfB, rightOfB, ref left2, ref right2);
            Accumulate(stripOfA[3], leftOfB, rightOfB, ref left3, ref right3);
            Accumulate(stripOfA[4], leftOfB, rightOfB, ref left4, ref right4);
            Accumulate(stripOfA[5], leftOfB, rightOfB, ref left5, ref right5);
        }

        SubtractFromRow(tile, left0, right0);
        SubtractFromRow(tile + stride, left1, right1);
        SubtractFromRow(tile + 2 * stride, left2, right2);
        SubtractFromRow(tile + 3 * stride, left3, right3);
        SubtractFromRow(tile + 4 * stride, left4, right4);
        SubtractFromRow(tile + 5 * stride, left5, right5);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(double a, TVector left, TVector right, ref TVector leftSum, ref TVector rightSum)
    {
        var factor = TSimd.Broadcast(a);
        leftSum = TSimd.MultiplyAdd(factor, left, leftSum);
        rightSum = TSimd.MultiplyAdd(factor, right, rightSum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractFromRow(double* row, TVector left, TVector right)
    {
        var minusOne = TSimd.Broadcast(-1);
        var rightHalf = row + TSimd.Count;
        TSimd.Store(TSimd.MultiplyAdd(minusOne, left, TSimd.Load(row)), row);
        TSimd.Store(TSimd.MultiplyAdd(minusOne, right, TSimd.Load(rightHalf)), rightHalf);
    }
}
