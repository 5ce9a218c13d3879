using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>A Jacobian that is zero outside the listed columns of the state.</summary>
internal readonly record struct SparseJacobian(int[] Columns, Matrix Values);

/// <summary>A linearised measurement: measured minus predicted, with independent noise of the given variance on each row.</summary>
internal readonly record struct Observation(SparseJacobian Jacobian, double[] Innovation, double Variance)
{
    public int Rows => Innovation.Length;

    /// <summary>The covariance of any further noise.</summary>
    public Matrix? MoreNoise { get; init; }
}

/// <summary>The covariance P of a Kalman filter's whole state, and the only code that touches it.</summary>
internal sealed class JointCovariance
{
    private readonly Kernels _kernels = Kernels.Best;
    private Matrix _storage = new(0, 0);
    private double[] _projected = [];
    private double[] _innovation = [];

    public int Size { get; private set; }

    /// <summary>The logarithm of the density of the innovations that the last <see cref="Update"/> took.</summary>
    public double LogLikelihood { get; private set; }

    private Matrix P => _storage.Block(0, 0, Size, Size);

    /// <summary>
    /// Replaces each covariance j by that of a mixture, Σᵢ wⱼᵢ (Pᵢ + δᵢδᵢᵀ) - δ̄ⱼδ̄ⱼᵀ, where the δᵢ are the offsets of
    /// the means from any one point. Returns the mixtures' own offsets δ̄ⱼ. It goes row by row, so that it needs no copy.
    /// </summary>
    public static Matrix Mix(IReadOnlyList<JointCovariance> parts, Matrix weights, Matrix offsets)
    {
        var (means, moments, kernels) = (
            weights.Times(offsets),
            new Matrix(parts.Count, offsets.Columns),
            Kernels.Best
        );
        for (var row = 0; row < offsets.Columns; row++)
        {
            for (var i = 0; i < parts.Count; i++)
            {
                parts[i].P.Row(row)[row..].CopyTo(moments.Row(i)[row..]);
                kernels.AddScaled(moments.Row(i)[row..], offsets[i, row], offsets.Row(i)[row..]);
            }

            for (var j = 0; j < parts.Count; j++)
            {
                var target = parts[j].P.Row(row)[row..];
                target.Clear();
                kernels.AddScaled(target, -means[j, row], means.Row(j)[row..]);
                for (var i = 0; i < parts.Count; i++)
                {
                    kernels.AddScaled(target, weights[j, i], moments.Row(i)[row..]);
                }
            }
        }

        foreach (var part in parts)
        {
            part.P.MirrorUpper();
        }

        return means;
    }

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

    /// <summary>Replaces the entries from <paramref name="first"/> on by J x.</summary>
    public void Assign(int first, SparseJacobian jacobian)
    {
        var (own, rows) = (Project(jacobian), new Matrix(jacobian.Values.Rows, Size));
        for (var i = 0; i < rows.Rows; i++)
        {
            AddProjected(rows.Row(i), jacobian.Columns, jacobian.Values.Row(i));
        }

        own.CopyTo(rows.Block(0, first, own.Rows, own.Rows));
        for (var i = 0; i < rows.Rows; i++)
        {
            for (var j = 0; j < Size; j++)
            {
                _storage[first + i, j] = _storage[j, first + i] = rows[i, j];
            }
        }
    }

    /// <summary>Adds G w to the entries from <paramref name="first"/> on, for unit noise w.</summary>
    public void AddNoise(int first, Matrix g) => P.Block(first, first, g.Rows, g.Rows).Add(1, g.Times(g.Transposed()));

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
        foreach (var observation in observations)
        {
            var ((columns, values), innovation, variance) = observation;
            for (var i = 0; i < innovation.Length; i++, row++)
            {
                AddProjected(projected.Row(row)[..Size], columns, values.Row(i));
                projected[row, Size] = innovation[i];
                for (var above = 0; above <= row; above++)
                {
                    s[above, row] = Dot(projected.Row(above), columns, values.Row(i));
                }

                s[row, row] += variance;
            }

            if (observation.MoreNoise is { } noise)
            {
                s.Block(row - noise.Rows, row - noise.Rows, noise.Rows, noise.Rows).Add(1, noise);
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
        int[] rows =
        [
            .. prepared
                .SelectMany((observation, i) => Enumerable.Repeat(accepted[i], observation.Rows))
                .Index()
                .Where(row => row.Item)
                .Select(row => row.Index),
        ];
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
        LogLikelihood = 0;
        for (var i = 0; i < w.Rows; i++)
        {
            LogLikelihood -= Math.Log(s[i, i]) + (w[i, Size] * w[i, Size] + Math.Log(Math.Tau)) / 2;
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

    private void AddProjected(Span<double> row, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        for (var k = 0; k < columns.Length; k++)
        {
            _kernels.AddScaled(row, values[k], _storage.Row(columns[k])[..Size]);
        }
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
