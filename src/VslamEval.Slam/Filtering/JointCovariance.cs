using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>A Jacobian that is zero outside the listed columns of the state.</summary>
internal readonly record struct SparseJacobian(int[] Columns, Matrix Values);

/// <summary>A linearised measurement: measured minus predicted, with independent noise of the given variance on each row.</summary>
internal readonly record struct Observation(SparseJacobian Jacobian, double[] Innovation, double Variance)
{
    public int Rows => Innovation.Length;
}

/// <summary>The covariance P of a Kalman filter's whole state, and the only code that touches it.</summary>
internal sealed class JointCovariance
{
    private readonly Kernels _kernels = Kernels.Best;
    private Matrix _storage = new(0, 0);
    private double[] _projected = [];
    private double[] _innovation = [];

    public int Size { get; private set; }

    private Matrix P => _storage.Block(0, 0, Size, Size);

    /// <summary>Adds an independent entry, and returns its index.</summary>
    public int Append(double variance)
    {
        if (Size == _storage.Rows)
        {
            // An odd number of cache lines a row keeps a column from falling into one cache set.
            var capacity = (Size * 3 / 2 + 64) / 16 * 16 + 8;
            var larger = new Matrix(capacity, capacity);
            P.CopyTo(larger);
            _storage = larger;
        }

        Size++;
        for (var i = 0; i < Size; i++)
        {
            _storage[i, Size - 1] = _storage[Size - 1, i] = 0;
        }

        _storage[Size - 1, Size - 1] = variance;
        return Size - 1;
    }

    /// <summary>Adds exact copies of the first entries, and returns the index of the first copy.</summary>
    public int AppendCopyOfFirst(int count)
    {
        var first = Size;
        for (var source = 0; source < count; source++)
        {
            var copy = Append(_storage[source, source]);
            for (var i = 0; i < copy; i++)
            {
                _storage[i, copy] = _storage[copy, i] = _storage[source, i];
            }
        }

        return first;
    }

    /// <summary>Marginalises all but the listed entries, which must be in rising order.</summary>
    public void Keep(ReadOnlySpan<int> entries)
    {
        Compact(P, entries);
        Size = entries.Length;
    }

    /// <summary>Applies x ← F x to the first entries.</summary>
    public void Transform(Matrix f)
    {
        var n = f.Rows;
        var rows = f.Times(P.Block(0, 0, n, Size));
        rows.Block(0, 0, n, n).Times(f.Transposed()).CopyTo(rows);
        for (var i = 0; i < n; i++)
        {
            for (var j = i; j < Size; j++)
            {
                _storage[i, j] = _storage[j, i] = rows[i, j];
            }
        }
    }

    /// <summary>Adds G w to the first entries, for unit noise w.</summary>
    public void AddNoise(Matrix g)
    {
        var added = g.Times(g.Transposed());
        for (var i = 0; i < g.Rows; i++)
        {
            _kernels.AddScaled(P.Row(i)[..g.Rows], 1, added.Row(i));
        }
    }

    /// <summary>J P Jᵀ.</summary>
    public Matrix Project(SparseJacobian jacobian)
    {
        var (columns, values) = jacobian;
        var result = new Matrix(values.Rows, values.Rows);
        Span<double> row = stackalloc double[columns.Length];
        for (var i = 0; i < values.Rows; i++)
        {
            for (var k = 0; k < columns.Length; k++)
            {
                row[k] = Dot(_storage.Row(columns[k]), columns, values.Row(i));
            }

            for (var j = i; j < values.Rows; j++)
            {
                var sum = 0.0;
                for (var k = 0; k < columns.Length; k++)
                {
                    sum += row[k] * values[j, k];
                }

                result[i, j] = result[j, i] = sum;
            }
        }

        return result;
    }

    /// <summary>S = H P Hᵀ + R of the observations together. It is valid until the next call, and <see cref="Update"/> builds on it.</summary>
    public Matrix Prepare(IReadOnlyList<Observation> observations)
    {
        var rows = observations.Sum(observation => observation.Rows);

        // H P, with the innovation as one more column, so that one solve whitens both.
        var projected = Matrix.Over(ref _projected, rows, Size + 1);
        var s = Matrix.Over(ref _innovation, rows, rows);
        projected.Clear();
        var row = 0;
        foreach (var ((columns, values), innovation, variance) in observations)
        {
            for (var i = 0; i < innovation.Length; i++, row++)
            {
                for (var k = 0; k < columns.Length; k++)
                {
                    _kernels.AddScaled(projected.Row(row)[..Size], values[i, k], _storage.Row(columns[k])[..Size]);
                }

                projected[row, Size] = innovation[i];
                for (var above = 0; above <= row; above++)
                {
                    s[above, row] = Dot(projected.Row(above), columns, values.Row(i));
                }

                s[row, row] += variance;
            }
        }

        s.MirrorUpper();
        return s;
    }

    /// <summary>
    /// Conditions on the accepted ones of the prepared observations, and returns the state's correction; null where S is singular.
    /// With S = UᵀU, W = U⁻ᵀHP and w = U⁻ᵀν, the correction is Wᵀw and P becomes P - WᵀW.
    /// </summary>
    public double[]? Update(IReadOnlyList<Observation> prepared, IReadOnlyList<bool> accepted)
    {
        var total = prepared.Sum(observation => observation.Rows);
        int[] rows = [.. prepared.SelectMany((observation, i) => Enumerable.Repeat(accepted[i], observation.Rows)).Index().Where(row => row.Item).Select(row => row.Index)];
        var (s, w) = (Matrix.Over(ref _innovation, total, total), Matrix.Over(ref _projected, total, Size + 1));
        Compact(s, rows);
        for (var i = 0; i < rows.Length; i++)
        {
            w.Row(rows[i]).CopyTo(w.Row(i));
        }

        (s, w) = (s.Block(0, 0, rows.Length, rows.Length), w.Block(0, 0, rows.Length, Size + 1));
        if (!_kernels.TryCholesky(s))
        {
            return null;
        }

        _kernels.SolveTransposed(s, w);
        var correction = new double[Size];
        for (var i = 0; i < w.Rows; i++)
        {
            _kernels.AddScaled(correction, w[i, Size], w.Row(i)[..Size]);
        }

        _kernels.SubtractGram(P, w.Block(0, 0, w.Rows, Size));
        return correction;
    }

    private static double Dot(ReadOnlySpan<double> dense, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        for (var k = 0; k < columns.Length; k++)
        {
            sum += dense[columns[k]] * values[k];
        }

        return sum;
    }

    // In place: an entry only ever moves up and to the left.
    private static void Compact(Matrix square, ReadOnlySpan<int> entries)
    {
        for (var i = 0; i < entries.Length; i++)
        {
            var from = square.Row(entries[i]);
            var to = square.Row(i);
            for (var j = 0; j < entries.Length; j++)
            {
                to[j] = from[entries[j]];
            }
        }
    }
}
