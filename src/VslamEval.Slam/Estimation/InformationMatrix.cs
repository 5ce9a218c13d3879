using System.Runtime.CompilerServices;
using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Estimation;

/// <summary>
/// The information matrix Λ of the filter's whole state, which is the inverse of its covariance. Only the upper
/// triangle is stored, and only this class touches it.
/// </summary>
internal sealed class InformationMatrix
{
    /// <summary>
    /// Each entry gets this much information when a factor is made, so that one exists even where nothing has been
    /// observed, such as along the ray of a new monocular point.
    /// </summary>
    private const double MinInformation = 1e-9;

    // Rounding can leave the block that is marginalised a little short of positive definite. Its damping then grows
    // until it has a factor.
    private const double FirstMarginalisationDamping = 1e-14;
    private const double MarginalisationDampingGrowth = 1e3;

    private const int NumbersPerCacheLine = 8;

    /// <summary>Factors are large and short-lived, so each thread keeps one buffer for all its filters.</summary>
    [ThreadStatic]
    private static double[]? _factorBuffer;

    private readonly Kernels _kernels = Kernels.Best;

    /// <summary>Λ is the top left of this, which leaves room to grow.</summary>
    private Matrix _storage = new(rows: 0, columns: 0);

    /// <summary>The number of entries of the state.</summary>
    public int Size { get; private set; }

    /// <summary>
    /// A gradient by the state, which the caller may change. It is kept here because marginalising some entries passes
    /// its part on them to the entries that they follow.
    /// </summary>
    public double[] CarriedGradient { get; private set; } = [];

    private Matrix Upper => _storage.Block(0, 0, Size, Size);

    /// <summary>What a factor adds to a diagonal entry.</summary>
    public static double DampingOf(double curvature, double damping) => damping * curvature + MinInformation;

    /// <summary>
    /// Adds entries of which nothing is known, as in equation 13 of Strasdat et al. Returns the index of the first.
    /// </summary>
    public int Append(int count)
    {
        if (Size + count > _storage.Rows)
        {
            var roomToGrow = Size / 8 + 64;
            var capacity = WithOddCacheLines(Size + count + roomToGrow);
            var larger = new Matrix(capacity, capacity);
            CopyUpper(Upper, larger);
            _storage = larger;
        }

        var first = Size;
        Size += count;
        Upper.Block(0, first, Size, count).Clear();
        CarriedGradient = [.. CarriedGradient, .. new double[count]];
        return first;
    }

    public InformationMatrix Copy()
    {
        var copy = new InformationMatrix();
        copy.Append(Size);
        CopyUpper(Upper, copy._storage);
        CarriedGradient.CopyTo(copy.CarriedGradient, 0);
        return copy;
    }

    /// <summary>Adds the information of measurements for good: Λ += JᵀJ, which is equation 14.</summary>
    public void Add(IEnumerable<LinearisedMeasurement> measurements) => AddInformation(Upper, measurements);

    public double[] Diagonal() => [.. Enumerable.Range(0, Size).Select(i => _storage[i, i])];

    /// <summary>Returns Λx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Times(double[] x)
    {
        var product = new double[Size];
        for (var i = 0; i < Size; i++)
        {
            // The stored part of a row serves once as that row, and once as the column below the diagonal.
            var fromDiagonal = Upper.Row(i)[i..];
            product[i] += Kernels.Dot(fromDiagonal, x.AsSpan(i));
            _kernels.AddScaled(product.AsSpan(i + 1), x[i], fromDiagonal[1..]);
        }

        return product;
    }

    /// <summary>
    /// Returns the Cholesky factor of Λ + JᵀJ, with its diagonal raised by the share <paramref name="damping"/>, or
    /// null if there is none. The factor is valid until this thread asks any filter for another.
    /// </summary>
    public Matrix? Factor(IEnumerable<LinearisedMeasurement> measurements, double damping)
    {
        _factorBuffer ??= [];
        var stride = WithOddCacheLines(Size + 2 * NumbersPerCacheLine);
        var factor = Matrix.Over(ref _factorBuffer, Size, stride).Block(0, 0, Size, Size);
        CopyUpper(Upper, factor);
        AddInformation(factor, measurements);
        return TryFactorDamped(factor, damping) ? factor : null;
    }

    /// <summary>Marginalises all entries but the listed ones, which must be in rising order.</summary>
    /// <remarks>
    /// Call the block of the dropped entries Λ₁₁, that of the kept ones Λ₂₂, and the one between them Λ₁₂. By equation
    /// 18, Λ becomes the Schur complement Λ₂₂ - Λ₁₂ᵀΛ₁₁⁻¹Λ₁₂. With Λ₁₁ = UᵀU and W = U⁻ᵀΛ₁₂, that is Λ₂₂ - WᵀW.
    /// The carried gradient g becomes g₂ - Λ₁₂ᵀΛ₁₁⁻¹g₁.
    /// </remarks>
    public void MarginaliseAllBut(int[] kept)
    {
        int[] dropped = [.. Enumerable.Range(0, Size).Except(kept)];
        if (dropped.Length == 0)
        {
            return;
        }

        var coupledCount = CountCoupled(kept, dropped);
        var droppedBlock = Gather(dropped, dropped);
        var crossBlock = Gather(dropped, kept[..coupledCount]);
        var droppedGradient = Array.ConvertAll(dropped, entry => CarriedGradient[entry]);

        CarriedGradient = Array.ConvertAll(kept, entry => CarriedGradient[entry]);
        Compact(kept);
        if (FactorWithLeastDamping(droppedBlock) is not { } factor)
        {
            return;
        }

        _kernels.Substitute(factor, droppedGradient);
        for (var i = 0; i < dropped.Length; i++)
        {
            _kernels.AddScaled(CarriedGradient.AsSpan(0, coupledCount), -droppedGradient[i], crossBlock.Row(i));
        }

        _kernels.SolveTransposed(factor, crossBlock);
        var coupledBlock = Upper.Block(0, 0, coupledCount, coupledCount);
        _kernels.SubtractProduct(coupledBlock, crossBlock, crossBlock, upperOnly: true);
    }

    /// <summary>
    /// Returns the block of Λ⁻¹ for the listed entries, or null if Λ is singular. A <see cref="FilterState.NoEntry"/>
    /// gets a row and a column of zeros.
    /// </summary>
    /// <remarks>With Λ = UᵀU, and the matrix E that selects the entries, the block is RᵀR for R = U⁻ᵀE.</remarks>
    public Matrix? Covariance(int[] entries)
    {
        if (Factor(measurements: [], damping: 0) is not { } factor)
        {
            return null;
        }

        var root = new Matrix(Size, entries.Length);
        foreach (var (column, entry) in entries.Index())
        {
            if (entry != FilterState.NoEntry)
            {
                root[entry, column] = 1;
            }
        }

        _kernels.SolveTransposed(factor, root);
        return root.Transposed().Times(root);
    }

    /// <summary>
    /// The length within one cache line of the given one that fills an odd number of lines. Rows of that length keep a
    /// column from falling into a single set of the cache.
    /// </summary>
    private static int WithOddCacheLines(int length)
    {
        const int TwoLines = 2 * NumbersPerCacheLine;
        return length / TwoLines * TwoLines + NumbersPerCacheLine;
    }

    private static void CopyUpper(Matrix source, Matrix target)
    {
        for (var i = 0; i < source.Rows; i++)
        {
            source.Row(i)[i..].CopyTo(target.Row(i)[i..]);
        }
    }

    /// <summary>Adds JᵀJ to an upper triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddInformation(Matrix upper, IEnumerable<LinearisedMeasurement> measurements)
    {
        foreach (var (entries, columns, _) in measurements)
        {
            for (var i = 0; i < entries.Length; i++)
            {
                if (entries[i] == FilterState.NoEntry)
                {
                    continue;
                }

                for (var j = i; j < entries.Length; j++)
                {
                    if (entries[j] != FilterState.NoEntry)
                    {
                        SymmetricEntry(upper, entries[i], entries[j]) += columns[i].Dot(columns[j]);
                    }
                }
            }
        }
    }

    /// <summary>An entry of a symmetric matrix of which the upper triangle is stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double SymmetricEntry(in Matrix upper, int i, int j) =>
        ref upper[Math.Min(i, j), Math.Max(i, j)];

    private bool TryFactorDamped(Matrix upper, double damping)
    {
        for (var i = 0; i < upper.Rows; i++)
        {
            upper[i, i] += DampingOf(upper[i, i], damping);
        }

        return _kernels.TryCholesky(upper);
    }

    private Matrix? FactorWithLeastDamping(Matrix block)
    {
        var factor = new Matrix(block.Rows, block.Rows);
        for (var damping = FirstMarginalisationDamping; damping < 1; damping *= MarginalisationDampingGrowth)
        {
            block.CopyTo(factor);
            if (TryFactorDamped(factor, damping))
            {
                return factor;
            }
        }

        return null;
    }

    /// <summary>
    /// How many of the kept entries, counted from the first, marginalisation can change. New points come last, and
    /// share no information yet with the entries that are dropped.
    /// </summary>
    private int CountCoupled(int[] kept, int[] dropped)
    {
        var lastCoupled = dropped[^1];
        foreach (var entry in dropped)
        {
            var lastInRow = entry + Upper.Row(entry)[entry..].LastIndexOfAnyExcept(0);
            lastCoupled = Math.Max(lastCoupled, lastInRow);
        }

        return kept.Count(entry => entry <= lastCoupled);
    }

    /// <summary>A copy of the listed rows and columns of Λ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix Gather(int[] rows, int[] columns)
    {
        var gathered = new Matrix(rows.Length, columns.Length);
        for (var i = 0; i < rows.Length; i++)
        {
            for (var j = 0; j < columns.Length; j++)
            {
                gathered[i, j] = SymmetricEntry(_storage, rows[i], columns[j]);
            }
        }

        return gathered;
    }

    /// <summary>
    /// Closes the gaps between the kept rows and columns. That can be done in place, since an entry only ever moves up
    /// and to the left. Each run of consecutive columns is moved as a whole.
    /// </summary>
    private void Compact(int[] kept)
    {
        Size = kept.Length;
        var hasGaps = kept.Length > 0 && kept[^1] != kept.Length - 1;
        if (!hasGaps)
        {
            return;
        }

        var runs = ConsecutiveRuns(kept);
        for (var row = 0; row < kept.Length; row++)
        {
            foreach (var run in runs)
            {
                var first = Math.Max(run.First, row);
                if (first < run.End)
                {
                    var source = _storage.Row(kept[row]).Slice(kept[first], run.End - first);
                    source.CopyTo(_storage.Row(row)[first..]);
                }
            }
        }
    }

    /// <summary>The ranges of positions in a list over which its values rise by one.</summary>
    private static List<IndexRange> ConsecutiveRuns(int[] values)
    {
        var runs = new List<IndexRange>();
        var first = 0;
        for (var end = 1; end <= values.Length; end++)
        {
            if (end == values.Length || values[end] != values[end - 1] + 1)
            {
                runs.Add(new IndexRange(first, end));
                first = end;
            }
        }

        return runs;
    }
}
