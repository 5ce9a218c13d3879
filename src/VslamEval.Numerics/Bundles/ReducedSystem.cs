namespace VslamEval.Numerics;

/// <summary>
/// The cameras' system S x = -b after the points are eliminated, as the blocks of its upper triangle. A block's rows are
/// padded to whole vectors, and in a diagonal block the first padding column holds b.
/// </summary>
internal sealed class ReducedSystem(int[][] neighbours, int size, int width, Workforce workforce)
{
    // Levenberg-Marquardt needs a good step, not the exact one.
    private const double ResidualShare = 1e-2;
    private const int MaxGradientSteps = 500;

    private readonly double[][] _rows = Array.ConvertAll(neighbours, columns =>
        new double[columns.Length * size * width]
    );
    private (int Row, int Slot)[][]? _above;
    private int[]? _places;
    private double[] _dense = [];

    public int Order => neighbours.Length * size;

    public double[] Blocks(int row) => _rows[row];

    /// <summary>The upper triangle, with b as one more column.</summary>
    public Matrix ToDense()
    {
        var dense = Matrix.Over(ref _dense, Order, Order + 1);
        dense.Clear();
        for (var row = 0; row < neighbours.Length; row++)
        {
            for (var i = 0; i < size; i++)
            {
                dense[row * size + i, Order] = _rows[row][i * width + size];
                for (var slot = 0; slot < neighbours[row].Length; slot++)
                {
                    _rows[row]
                        .AsSpan((slot * size + i) * width, size)
                        .CopyTo(dense.Row(row * size + i)[(neighbours[row][slot] * size)..]);
                }
            }
        }

        return dense;
    }

    /// <summary>False where S is not positive definite.</summary>
    public bool TrySolveDensely(double[] x)
    {
        var dense = ToDense();
        var factor = dense.Block(0, 0, Order, Order);
        if (!Kernels.Best.TryCholesky(factor))
        {
            return false;
        }

        for (var i = 0; i < Order; i++)
        {
            x[i] = -dense[i, Order];
        }

        Kernels.Best.Substitute(factor, x);
        return true;
    }

    /// <summary>S in a band, with the cameras in the order that keeps it narrow; null where it is not positive definite.</summary>
    public BandedCholesky? TryFactorBanded()
    {
        _places ??= BandOrder.Of(neighbours);
        var band = new BandedCholesky(
            Order,
            size
                * (
                    1
                    + neighbours
                        .Select((columns, row) => columns.Max(column => Math.Abs(_places[column] - _places[row])))
                        .DefaultIfEmpty()
                        .Max()
                )
        );
        for (var row = 0; row < neighbours.Length; row++)
        {
            for (var at = 0; at < neighbours[row].Length * size * size; at++)
            {
                var (slot, i, j) = (at / (size * size), at / size % size, at % size);
                var (first, second) = (_places[row] * size + i, _places[neighbours[row][slot]] * size + j);
                band.Upper[Math.Min(first, second), Math.Max(first, second)] = _rows[row][
                    (slot * size + i) * width + j
                ];
            }
        }

        return band.TryFactor() ? band : null;
    }

    /// <summary>Where a parameter stands in the factor that <see cref="TryFactorBanded"/> gave.</summary>
    public int BandIndex(int parameter) => _places![parameter / size] * size + parameter % size;

    /// <inheritdoc cref="TrySolveDensely"/>
    public bool TrySolveBanded(double[] x)
    {
        if (TryFactorBanded() is not { } band)
        {
            return false;
        }

        var ordered = new double[Order];
        for (var i = 0; i < Order; i++)
        {
            ordered[BandIndex(i)] = -_rows[i / size][i % size * width + size];
        }

        band.Substitute(ordered);
        for (var i = 0; i < Order; i++)
        {
            x[i] = ordered[BandIndex(i)];
        }

        return true;
    }

    /// <summary>Conjugate gradients, preconditioned by the diagonal blocks.</summary>
    public bool TrySolveIteratively(double[] x)
    {
        var factors = new Matrix(Order, size);
        var (residual, preconditioned, direction, product) = (
            new double[Order],
            new double[Order],
            new double[Order],
            new double[Order]
        );
        for (var i = 0; i < Order; i++)
        {
            _rows[i / size].AsSpan(i % size * width, size).CopyTo(factors.Row(i));
            (x[i], residual[i]) = (0, -_rows[i / size][i % size * width + size]);
        }

        Matrix Factor(int row) => factors.Block(row * size, 0, size, size);
        if (!Enumerable.Range(0, neighbours.Length).All(row => Kernels.Best.TryCholesky(Factor(row))))
        {
            return false;
        }

        _above ??= FindAbove();
        double first = 0,
            previous = 0;
        for (var step = 0; step < MaxGradientSteps; step++)
        {
            residual.CopyTo(preconditioned, 0);
            for (var row = 0; row < neighbours.Length; row++)
            {
                Kernels.Best.Substitute(Factor(row), preconditioned.AsSpan(row * size, size));
            }

            var energy = Kernels.Dot(residual, preconditioned);
            if (energy <= ResidualShare * ResidualShare * (first = step == 0 ? energy : first))
            {
                break;
            }

            Kernels.Best.AddScaled(preconditioned, step == 0 ? 0 : energy / previous, direction);
            (direction, preconditioned, previous) = (preconditioned, direction, energy);
            var along = direction;
            workforce.For(neighbours.Length, row => MultiplyRow(row, along, product.AsSpan(row * size, size)));
            var curvature = Kernels.Dot(direction, product);
            if (!(curvature > 0))
            {
                return step > 0;
            }

            Kernels.Best.AddScaled(x, energy / curvature, direction);
            Kernels.Best.AddScaled(residual, -energy / curvature, product);
        }

        return true;
    }

    private void MultiplyRow(int row, double[] x, Span<double> product)
    {
        product.Clear();
        for (var slot = 0; slot < neighbours[row].Length; slot++)
        {
            for (var i = 0; i < size; i++)
            {
                product[i] += Kernels.Dot(
                    _rows[row].AsSpan((slot * size + i) * width, size),
                    x.AsSpan(neighbours[row][slot] * size, size)
                );
            }
        }

        foreach (var (earlier, slot) in _above![row])
        {
            for (var i = 0; i < size; i++)
            {
                Kernels.Best.AddScaled(
                    product,
                    x[earlier * size + i],
                    _rows[earlier].AsSpan((slot * size + i) * width, size)
                );
            }
        }
    }

    // The lower triangle's blocks, so that each row of a product is one thread's alone.
    private (int, int)[][] FindAbove()
    {
        var above = neighbours
            .SelectMany(
                (columns, row) =>
                    columns.Index().Skip(1).Select(entry => (Column: entry.Item, Block: (row, entry.Index)))
            )
            .ToLookup(entry => entry.Column, entry => entry.Block);
        return [.. Enumerable.Range(0, neighbours.Length).Select(row => above[row].ToArray())];
    }
}
