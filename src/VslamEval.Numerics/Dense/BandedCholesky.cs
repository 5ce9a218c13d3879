namespace VslamEval.Numerics;

/// <summary>A = UᵀU for a matrix whose entries lie within a width of its diagonal. U has the same band, so each panel of rows changes just the square below it.</summary>
internal sealed class BandedCholesky(int order, int width)
{
    private const int Panel = 48;

    private readonly Kernels _kernels = Kernels.Best;

    /// <summary>Takes A's upper band, and holds U after <see cref="TryFactor"/>.</summary>
    public Matrix Upper { get; } = Matrix.Banded(order, width + Panel);

    /// <summary>Of A.</summary>
    public double LogDeterminant => 2 * Enumerable.Range(0, order).Sum(i => Math.Log(Upper[i, i]));

    /// <summary>False where A is not positive definite.</summary>
    public bool TryFactor()
    {
        foreach (var (first, rows, below) in Panels())
        {
            var (corner, strip) = (
                Upper.Block(first, first, rows, rows),
                Upper.Block(first, first + rows, rows, below)
            );
            if (!_kernels.TryCholesky(corner))
            {
                return false;
            }

            _kernels.SolveTransposed(corner, strip);
            _kernels.SubtractProduct(
                Upper.Block(first + rows, first + rows, below, below),
                strip,
                strip,
                upperOnly: true
            );
        }

        return true;
    }

    /// <inheritdoc cref="Kernels.SolveTransposed"/>
    public void SolveTransposed(Matrix b)
    {
        foreach (var (first, rows, below) in Panels())
        {
            var top = b.Block(first, 0, rows, b.Columns);
            _kernels.SolveTransposed(Upper.Block(first, first, rows, rows), top);
            _kernels.SubtractProduct(
                b.Block(first + rows, 0, below, b.Columns),
                Upper.Block(first, first + rows, rows, below),
                top
            );
        }
    }

    /// <inheritdoc cref="Kernels.Substitute"/>
    public void Substitute(Span<double> x) => _kernels.Substitute(Upper, x, width);

    private IEnumerable<(int First, int Rows, int Below)> Panels() =>
        Enumerable
            .Range(0, (order + Panel - 1) / Panel)
            .Select(panel =>
                (
                    Panel * panel,
                    Math.Min(Panel, order - Panel * panel),
                    Math.Clamp(order - Panel * (panel + 1), 0, width)
                )
            );
}
