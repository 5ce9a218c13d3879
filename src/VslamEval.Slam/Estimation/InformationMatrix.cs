using System.Runtime.CompilerServices;
using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>The information Λ of a filter's whole state, as its upper triangle, and the only code that touches it.</summary>
internal sealed class InformationMatrix
{
    // A direction that nothing has observed, such as a new point's depth, gets this much, so that a factor exists.
    private const double Floor = 1e-9;

    // A factor costs as much as one step of conjugate gradients for every so many entries.
    private const int EntriesPerStep = 60;

    // Factors are large and short-lived, so each thread keeps one buffer for all its filters.
    [ThreadStatic]
    private static double[]? _factor;

    private readonly Kernels _kernels = Kernels.Best;
    private Matrix _storage = new(0, 0);

    public int Size { get; private set; }

    /// <summary>A gradient by the state. Where entries are marginalised, its part on them passes to those that they follow.</summary>
    public double[] Carried { get; private set; } = [];

    private Matrix Upper => _storage.Block(0, 0, Size, Size);

    /// <summary>Adds entries of which nothing is known, and returns the index of the first.</summary>
    public int Append(int count)
    {
        if (Size + count > _storage.Rows)
        {
            // An odd number of cache lines a row keeps a column from falling into one cache set.
            var capacity = (Size + count + Size / 8 + 64) / 16 * 16 + 8;
            var larger = new Matrix(capacity, capacity);
            CopyUpper(Upper, larger);
            _storage = larger;
        }

        (Size, Carried) = (Size + count, [.. Carried, .. new double[count]]);
        Upper.Block(0, Size - count, Size, count).Clear();
        return Size - count;
    }

    public void CopyFrom(InformationMatrix other)
    {
        Append(other.Size);
        CopyUpper(other.Upper, _storage);
        other.Carried.CopyTo(Carried, 0);
    }

    /// <summary>Equation 14: Λ += JᵀJ.</summary>
    public void Add(IEnumerable<Linearised> measurements) => Add(Upper, measurements);

    /// <summary>Λx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Times(double[] x)
    {
        var product = new double[Size];
        for (var i = 0; i < Size; i++)
        {
            var row = Upper.Row(i)[i..];
            product[i] += Kernels.Dot(row, x.AsSpan(i));
            _kernels.AddScaled(product.AsSpan(i + 1), x[i], row[1..]);
        }

        return product;
    }

    /// <summary>The Cholesky factor of Λ + JᵀJ, with its diagonal raised by a share; null if there is none. It holds until this thread's next.</summary>
    public Matrix? Factor(IEnumerable<Linearised> measurements, double damping)
    {
        _factor ??= [];
        var factor = Matrix.Over(ref _factor, Size, Size / 16 * 16 + 24).Block(0, 0, Size, Size);
        CopyUpper(Upper, factor);
        Add(factor, measurements);
        return TryFactor(factor, damping) ? factor : null;
    }

    /// <summary>
    /// Solves with the matrix of <see cref="Factor"/> by conjugate gradients, given the factor of one like it. Null if that takes more work than a new factor.
    /// </summary>
    public double[]? SolveNear(Matrix factor, List<Linearised> measurements, double damping, double[] right)
    {
        var (x, rest, direction, diagonal) = (
            new double[Size],
            (double[])[.. right],
            new double[Size],
            new double[Size]
        );
        for (var i = 0; i < Size; i++)
        {
            diagonal[i] = _storage[i, i];
        }

        measurements.ForEach(row => row.AddSquares(diagonal));
        for (
            var (step, before, first) = (0, 0.0, 0.0);
            step <= Size / EntriesPerStep && Size >= 2 * EntriesPerStep;
            step++
        )
        {
            double[] better = [.. rest];
            _kernels.Substitute(factor, better);

            // What is left to gain, in χ².
            var left = Kernels.Dot(rest, better);
            first = step == 0 ? left : first;
            if (step > 0 && left <= Math.Max(1e-3, 1e-6 * first))
            {
                return x;
            }

            _kernels.AddScaled(better, step == 0 ? 0 : left / before, direction);
            (direction, before) = (better, left);
            var product = Times(direction);
            measurements.ForEach(row => row.AddTransposed(product, row.Times(better)));
            for (var i = 0; i < Size; i++)
            {
                product[i] += (damping * diagonal[i] + Floor) * direction[i];
            }

            var length = left / Kernels.Dot(direction, product);
            _kernels.AddScaled(x, length, direction);
            _kernels.AddScaled(rest, -length, product);
        }

        return null;
    }

    /// <summary>Equation 18, for all entries but the listed ones, which must be in rising order: Λ becomes the Schur complement.</summary>
    public void Keep(int[] kept)
    {
        int[] dropped = [.. Enumerable.Range(0, Size).Except(kept)];
        if (dropped.Length == 0)
        {
            return;
        }

        // New points are last, and share nothing yet with those that go.
        var last = dropped.Max(entry => entry + Upper.Row(entry)[entry..].LastIndexOfAnyExcept(0));
        var coupled = kept.Count(entry => entry <= Math.Max(last, dropped[^1]));
        var (own, shared) = (Gather(dropped, dropped), Gather(dropped, kept[..coupled]));
        var leaving = Array.ConvertAll(dropped, entry => Carried[entry]);
        Carried = Array.ConvertAll(kept, entry => Carried[entry]);
        Compact(kept);

        // Rounding can leave the part that goes a little short of positive.
        for (var damping = 1e-14; damping < 1; damping *= 1e3)
        {
            var factor = new Matrix(own.Rows, own.Rows);
            own.CopyTo(factor);
            if (TryFactor(factor, damping))
            {
                _kernels.Substitute(factor, leaving);
                for (var i = 0; i < leaving.Length; i++)
                {
                    _kernels.AddScaled(Carried.AsSpan(0, coupled), -leaving[i], shared.Row(i));
                }

                _kernels.SolveTransposed(factor, shared);
                _kernels.SubtractProduct(Upper.Block(0, 0, coupled, coupled), shared, shared, upperOnly: true);
                return;
            }
        }
    }

    /// <summary>The block of Λ⁻¹ for the listed entries, where -1 stands for one that is fixed; null where Λ is singular.</summary>
    public Matrix? Covariance(int[] entries)
    {
        if (Factor([], 0) is not { } factor)
        {
            return null;
        }

        var root = new Matrix(Size, entries.Length);
        foreach (var (column, entry) in entries.Index().Where(pair => pair.Item >= 0))
        {
            root[entry, column] = 1;
        }

        _kernels.SolveTransposed(factor, root);
        return root.Transposed().Times(root);
    }

    private static void CopyUpper(Matrix from, Matrix to)
    {
        for (var i = 0; i < from.Rows; i++)
        {
            from.Row(i)[i..].CopyTo(to.Row(i)[i..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(Matrix upper, IEnumerable<Linearised> measurements)
    {
        foreach (var (columns, rows, _) in measurements)
        {
            for (var i = 0; i < columns.Length; i++)
            {
                for (var j = i; j < columns.Length && columns[i] >= 0; j++)
                {
                    if (columns[j] >= 0)
                    {
                        upper[Math.Min(columns[i], columns[j]), Math.Max(columns[i], columns[j])] += rows[i]
                            .Dot(rows[j]);
                    }
                }
            }
        }
    }

    private bool TryFactor(Matrix upper, double damping)
    {
        for (var i = 0; i < upper.Rows; i++)
        {
            upper[i, i] += damping * upper[i, i] + Floor;
        }

        return _kernels.TryCholesky(upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix Gather(int[] rows, int[] columns)
    {
        var gathered = new Matrix(rows.Length, columns.Length);
        for (var i = 0; i < rows.Length; i++)
        {
            for (var j = 0; j < columns.Length; j++)
            {
                gathered[i, j] = _storage[Math.Min(rows[i], columns[j]), Math.Max(rows[i], columns[j])];
            }
        }

        return gathered;
    }

    // In place, a run of neighbours at a time: an entry only ever moves up and to the left.
    private void Compact(int[] kept)
    {
        int[] starts =
        [
            .. Enumerable.Range(0, kept.Length).Where(i => i == 0 || kept[i] != kept[i - 1] + 1),
            kept.Length,
        ];
        for (int i = 0, first = 0; i < kept.Length && kept[^1] != kept.Length - 1; i++)
        {
            first += starts[first + 1] <= i ? 1 : 0;
            for (var run = first; run + 1 < starts.Length; run++)
            {
                var from = Math.Max(starts[run], i);
                _storage.Row(kept[i]).Slice(kept[from], starts[run + 1] - from).CopyTo(_storage.Row(i)[from..]);
            }
        }

        Size = kept.Length;
    }
}
