using System.Buffers;
using System.Runtime.CompilerServices;

namespace VslamEval.Numerics;

/// <summary>
/// The inner loops at one vector width. The product follows Goto's scheme: both factors are packed into strips that stream
/// through the cache in order, and a tile of 6 rows by 2 vectors stays in twelve of the sixteen registers that every width has.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class SimdKernels<TVector, TSimd> : Kernels
    where TVector : struct
    where TSimd : ISimd<TVector>
{
    private const int TileRows = 6;

    // A strip of B this deep fits the first cache, and a panel of A the second.
    private const int PanelDepth = 192;
    private const int PanelRows = 96;

    public override int Bits => 64 * TSimd.Count;

    private static int TileColumns => 2 * TSimd.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddScaled(Span<double> y, double a, ReadOnlySpan<double> x)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, y.Length);
        fixed (
            double* to = y,
                from = x
        )
        {
            var (factor, i) = (TSimd.Broadcast(a), 0);
            for (; i + TSimd.Count <= y.Length; i += TSimd.Count)
            {
                TSimd.Store(TSimd.MultiplyAdd(factor, TSimd.Load(from + i), TSimd.Load(to + i)), to + i);
            }

            for (; i < y.Length; i++)
            {
                to[i] += a * from[i];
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

        var buffer = ArrayPool<double>.Shared.Rent(PanelDepth * (PanelRows + c.Columns + TileColumns) + 8);
        fixed (
            double* start = buffer,
                target = c.Data
        )
        {
            var packedA = (double*)(((nuint)start + 63) & ~(nuint)63);
            var packedB = packedA + PanelDepth * PanelRows;
            for (var k = 0; k < a.Rows; k += PanelDepth)
            {
                var depth = Math.Min(PanelDepth, a.Rows - k);
                Pack(b.Block(k, 0, depth, c.Columns), TileColumns, packedB);
                for (var top = 0; top < c.Rows; top += PanelRows)
                {
                    var rows = Math.Min(PanelRows, c.Rows - top);
                    Pack(a.Block(k, top, depth, rows), TileRows, packedA);
                    for (var j = 0; j < c.Columns; j += TileColumns)
                    {
                        for (var i = 0; i < rows && !(upperOnly && top + i >= j + TileColumns); i += TileRows)
                        {
                            var corner = target + c.Offset + (long)(top + i) * c.Stride + j;
                            SubtractTile(
                                depth,
                                packedA + i * depth,
                                packedB + j * depth,
                                corner,
                                c.Stride,
                                rows - i,
                                c.Columns - j
                            );
                        }
                    }
                }
            }
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void SolveSmall(Matrix u, Matrix b)
    {
        var (n, count) = (u.Rows, TSimd.Count);

        // Row i of X is a combination of its own row of B and the rows of X above it, with these weights.
        var weights = stackalloc double[n * n];
        for (var i = 0; i < n; i++)
        {
            var scale = weights[i * n + i] = 1 / u[i, i];
            for (var k = 0; k < i; k++)
            {
                weights[i * n + k] = -scale * u[k, i];
            }
        }

        fixed (double* data = b.Data)
        {
            var column = data + b.Offset;
            var end = column + b.Columns;

            // Four vectors at a time, since one alone would wait for each of its own sums.
            for (; column + 4 * count <= end; column += 4 * count)
            {
                for (var i = 0; i < n; i++)
                {
                    TVector first = default,
                        second = default,
                        third = default,
                        fourth = default;
                    var row = column - b.Stride;
                    for (var k = 0; k <= i; k++)
                    {
                        row += b.Stride;
                        Accumulate(weights[i * n + k], TSimd.Load(row), TSimd.Load(row + count), ref first, ref second);
                        Accumulate(
                            weights[i * n + k],
                            TSimd.Load(row + 2 * count),
                            TSimd.Load(row + 3 * count),
                            ref third,
                            ref fourth
                        );
                    }

                    TSimd.Store(first, row);
                    TSimd.Store(second, row + count);
                    TSimd.Store(third, row + 2 * count);
                    TSimd.Store(fourth, row + 3 * count);
                }
            }

            for (var i = 0; i < n; i++)
            {
                var at = column;
                for (; at + count <= end; at += count)
                {
                    TVector sum = default;
                    for (var k = 0; k <= i; k++)
                    {
                        sum = TSimd.MultiplyAdd(
                            TSimd.Broadcast(weights[i * n + k]),
                            TSimd.Load(at + k * b.Stride),
                            sum
                        );
                    }

                    TSimd.Store(sum, at + i * b.Stride);
                }

                for (; at < end; at++)
                {
                    var sum = 0.0;
                    for (var k = 0; k <= i; k++)
                    {
                        sum += weights[i * n + k] * at[k * b.Stride];
                    }

                    at[i * b.Stride] = sum;
                }
            }
        }
    }

    /// <summary>Strips of <paramref name="width"/> columns, one after another, the last padded with zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pack(Matrix source, int width, double* packed)
    {
        fixed (double* data = source.Data)
        {
            for (var j = 0; j < source.Columns; j += width)
            {
                var from = data + source.Offset + j;
                for (var k = 0; k < source.Rows; k++, from += source.Stride, packed += width)
                {
                    if (j + width <= source.Columns)
                    {
                        Unsafe.CopyBlockUnaligned(packed, from, (uint)width * sizeof(double));
                        continue;
                    }

                    for (var i = 0; i < width; i++)
                    {
                        packed[i] = j + i < source.Columns ? from[i] : 0;
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractTile(int depth, double* a, double* b, double* c, int stride, int rows, int columns)
    {
        if (rows >= TileRows && columns >= TileColumns)
        {
            SubtractWholeTile(depth, a, b, c, stride);
            return;
        }

        var tile = stackalloc double[TileRows * 16];
        new Span<double>(tile, TileRows * TileColumns).Clear();
        SubtractWholeTile(depth, a, b, tile, TileColumns);
        for (var i = 0; i < Math.Min(rows, TileRows); i++)
        {
            for (var j = 0; j < Math.Min(columns, TileColumns); j++)
            {
                c[i * stride + j] += tile[i * TileColumns + j];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractWholeTile(int depth, double* a, double* b, double* c, nint stride)
    {
        TVector left0 = default,
            left1 = default,
            left2 = default,
            left3 = default,
            left4 = default,
            left5 = default;
        TVector right0 = default,
            right1 = default,
            right2 = default,
            right3 = default,
            right4 = default,
            right5 = default;
        for (var k = 0; k < depth; k++, a += TileRows, b += TileColumns)
        {
            var left = TSimd.Load(b);
            var right = TSimd.Load(b + TSimd.Count);
            Accumulate(a[0], left, right, ref left0, ref right0);
            Accumulate(a[1], left, right, ref left1, ref right1);
            Accumulate(a[2], left, right, ref left2, ref right2);
            Accumulate(a[3], left, right, ref left3, ref right3);
            Accumulate(a[4], left, right, ref left4, ref right4);
            Accumulate(a[5], left, right, ref left5, ref right5);
        }

        SubtractRow(c, left0, right0);
        SubtractRow(c + stride, left1, right1);
        SubtractRow(c + 2 * stride, left2, right2);
        SubtractRow(c + 3 * stride, left3, right3);
        SubtractRow(c + 4 * stride, left4, right4);
        SubtractRow(c + 5 * stride, left5, right5);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(double a, TVector left, TVector right, ref TVector leftSum, ref TVector rightSum)
    {
        var factor = TSimd.Broadcast(a);
        leftSum = TSimd.MultiplyAdd(factor, left, leftSum);
        rightSum = TSimd.MultiplyAdd(factor, right, rightSum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractRow(double* row, TVector left, TVector right)
    {
        var minusOne = TSimd.Broadcast(-1);
        TSimd.Store(TSimd.MultiplyAdd(minusOne, left, TSimd.Load(row)), row);
        TSimd.Store(TSimd.MultiplyAdd(minusOne, right, TSimd.Load(row + TSimd.Count)), row + TSimd.Count);
    }
}
