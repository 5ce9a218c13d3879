using System.Runtime.CompilerServices;
using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Filtering;

/// <summary>
/// The covariance P of a Kalman filter's whole state x, and the only code that touches it. This file has the linear
/// maps of the state and the mixing of several filters; the measurement update has a file of its own.
/// </summary>
internal sealed partial class JointCovariance
{
    private readonly Kernels _kernels = Kernels.Best;

    // P is its top left corner, and the rest is room to grow.
    private Matrix _storage = new(0, 0);

    /// <summary>The number of entries of the state.</summary>
    public int Size { get; private set; }

    private Matrix P => _storage.Block(0, 0, Size, Size);

    /// <summary>Replaces each of several covariances by that of a mixture of them all.</summary>
    /// <remarks>
    /// Let δᵢ be the offset of mean i from any one point. Mixture j, with the weights wⱼᵢ, has the offset
    /// δ̄ⱼ = Σᵢ wⱼᵢ δᵢ and the covariance Σᵢ wⱼᵢ (Pᵢ + δᵢδᵢᵀ) - δ̄ⱼδ̄ⱼᵀ. A row of the results needs only the same row
    /// of the inputs, so this goes row by row through the upper triangles, and needs no copy of them.
    /// </remarks>
    /// <param name="parts">The covariances Pᵢ.</param>
    /// <param name="weights">Row j holds the weights of mixture j.</param>
    /// <param name="offsets">Row i holds δᵢ.</param>
    /// <returns>The δ̄ⱼ, by rows.</returns>
    public static Matrix Mix(IReadOnlyList<JointCovariance> parts, Matrix weights, Matrix offsets)
    {
        var kernels = Kernels.Best;
        var mixedOffsets = weights.Times(offsets);
        var secondMoments = new Matrix(parts.Count, offsets.Columns);
        for (var row = 0; row < offsets.Columns; row++)
        {
            for (var i = 0; i < parts.Count; i++)
            {
                var secondMoment = secondMoments.Row(i)[row..];
                parts[i].P.Row(row)[row..].CopyTo(secondMoment);
                kernels.AddScaled(secondMoment, offsets[i, row], offsets.Row(i)[row..]);
            }

            for (var j = 0; j < parts.Count; j++)
            {
                var mixed = parts[j].P.Row(row)[row..];
                mixed.Clear();
                kernels.AddScaled(mixed, -mixedOffsets[j, row], mixedOffsets.Row(j)[row..]);
                for (var i = 0; i < parts.Count; i++)
                {
                    kernels.AddScaled(mixed, weights[j, i], secondMoments.Row(i)[row..]);
                }
            }
        }

        foreach (var part in parts)
        {
            part.P.MirrorUpper();
        }

        return mixedOffsets;
    }

    /// <summary>Adds entries with this variance that are independent of all others, and returns their block.</summary>
    public StateBlock Append(int count, double variance)
    {
        var block = new StateBlock(Start: Size, count);
        for (var i = 0; i < count; i++)
        {
            AppendEntry(variance);
        }

        return block;
    }

    /// <summary>Adds an exact copy of a block, which is fully correlated with its original.</summary>
    public void AppendCopyOf(StateBlock original)
    {
        for (var source = original.Start; source < original.End; source++)
        {
            var copy = Size;
            AppendEntry(_storage[source, source]);
            for (var other = 0; other < copy; other++)
            {
                SetSymmetric(copy, other, _storage[source, other]);
            }
        }
    }

    /// <summary>Marginalises all but the listed entries, which must be in rising order.</summary>
    public void Keep(ReadOnlySpan<int> entries)
    {
        KeepRowsAndColumns(P, entries);
        Size = entries.Length;
    }

    /// <summary>
    /// Replaces a block of the state by J x. Its rows of P become J P, and where they cross its columns, J P Jᵀ.
    /// </summary>
    public void Assign(StateBlock target, SparseJacobian jacobian)
    {
        var rows = new Matrix(target.Size, Size);
        for (var i = 0; i < target.Size; i++)
        {
            AddRowTimesP(rows.Row(i), jacobian.Columns, jacobian.Values.Row(i));
        }

        var ownCovariance = Project(jacobian);
        ownCovariance.CopyTo(rows.Block(0, target.Start, target.Size, target.Size));
        for (var i = 0; i < target.Size; i++)
        {
            for (var column = 0; column < Size; column++)
            {
                SetSymmetric(target.Start + i, column, rows[i, column]);
            }
        }
    }

    /// <summary>
    /// Adds G w to a block of the state, for noise w of unit covariance. Its covariance grows by G Gᵀ.
    /// </summary>
    public void AddNoise(StateBlock target, Matrix gain)
    {
        var ownCovariance = P.Block(target.Start, target.Start, target.Size, target.Size);
        ownCovariance.Add(1, gain.Times(gain.Transposed()));
    }

    /// <summary>J P Jᵀ, the covariance of J x.</summary>
    public Matrix Project(SparseJacobian jacobian)
    {
        var (columns, values) = jacobian;
        var projected = new Matrix(values.Rows, values.Rows);

        // One row of J P, in only the columns that Jᵀ will meet.
        Span<double> rowTimesP = stackalloc double[columns.Length];
        for (var i = 0; i < values.Rows; i++)
        {
            for (var k = 0; k < columns.Length; k++)
            {
                rowTimesP[k] = SparseDot(_storage.Row(columns[k]), columns, values.Row(i));
            }

            for (var j = i; j < values.Rows; j++)
            {
                var sum = 0.0;
                for (var k = 0; k < columns.Length; k++)
                {
                    sum += rowTimesP[k] * values[j, k];
                }

                projected[i, j] = sum;
                projected[j, i] = sum;
            }
        }

        return projected;
    }

    /// <summary>The product of a vector over the whole state with one row of a sparse Jacobian.</summary>
    private static double SparseDot(ReadOnlySpan<double> dense, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        for (var k = 0; k < columns.Length; k++)
        {
            sum += dense[columns[k]] * values[k];
        }

        return sum;
    }

    /// <summary>
    /// Gathers the listed rows and columns in the top left corner. That works in place, since an entry only ever moves
    /// up and to the left.
    /// </summary>
    private static void KeepRowsAndColumns(Matrix square, ReadOnlySpan<int> indices)
    {
        for (var i = 0; i < indices.Length; i++)
        {
            var source = square.Row(indices[i]);
            var target = square.Row(i);
            for (var j = 0; j < indices.Length; j++)
            {
                target[j] = source[indices[j]];
            }
        }
    }

    /// <summary>Adds one row of a sparse Jacobian times P to a vector over the whole state.</summary>
    private void AddRowTimesP(Span<double> target, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        for (var k = 0; k < columns.Length; k++)
        {
            _kernels.AddScaled(target, values[k], _storage.Row(columns[k])[..Size]);
        }
    }

    private void AppendEntry(double variance)
    {
        if (Size == _storage.Rows)
        {
            Grow();
        }

        var entry = Size;
        Size++;
        for (var other = 0; other < entry; other++)
        {
            SetSymmetric(entry, other, value: 0);
        }

        _storage[entry, entry] = variance;
    }

    private void Grow()
    {
        const int DoublesPerCacheLine = 8;
        const int MinGrowth = 64;

        // An odd number of cache lines a row keeps a column from falling into one cache set.
        var wanted = Size * 3 / 2 + MinGrowth;
        var pairsOfLines = wanted / (2 * DoublesPerCacheLine);
        var capacity = (2 * pairsOfLines + 1) * DoublesPerCacheLine;
        var larger = new Matrix(capacity, capacity);
        P.CopyTo(larger);
        _storage = larger;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetSymmetric(int row, int column, double value)
    {
        _storage[row, column] = value;
        _storage[column, row] = value;
    }
}
