namespace VslamEval.Numerics.Dense;

/// <summary>The Cholesky factorisation A = UᵀU of a matrix whose entries all lie near its diagonal.</summary>
/// <remarks>
/// This is the blocked factorisation of <see cref="Kernels"/>, taken one panel of rows at a time. U has the same band
/// as A, so the strip to the right of a panel's diagonal block ends after <c>bandwidth</c> columns, and its product
/// with itself changes only the square of that size below the panel. The work is therefore in proportion to
/// order · bandwidth², where a dense factorisation takes order³.
/// </remarks>
/// <param name="order">The number of rows and of columns.</param>
/// <param name="bandwidth">How far from the diagonal an entry may lie.</param>
internal sealed class BandedCholesky(int order, int bandwidth)
{
    private const int PanelRows = 48;

    private readonly Kernels _kernels = Kernels.Best;

    /// <summary>
    /// The caller writes the upper band of A here, and <see cref="TryFactor"/> replaces it by U. The storage is wider
    /// than the band because a panel's strip is a rectangle, whose corner sticks out of the band.
    /// </summary>
    public Matrix Upper { get; } = Matrix.Banded(order, bandwidth + PanelRows);

    /// <summary>The logarithm of the determinant of A, once it is factored.</summary>
    public double LogDeterminant => 2 * Enumerable.Range(0, order).Sum(i => Math.Log(Upper[i, i]));

    /// <summary>Returns false if A is not positive definite.</summary>
    public bool TryFactor()
    {
        foreach (var panel in Panels())
        {
            var diagonalBlock = DiagonalBlockOf(panel);
            if (!_kernels.TryCholesky(diagonalBlock))
            {
                return false;
            }

            var strip = StripOf(panel);
            _kernels.SolveTransposed(diagonalBlock, strip);

            var squareBelow = Upper.Block(panel.End, panel.End, panel.RowsReached, panel.RowsReached);
            _kernels.SubtractProduct(squareBelow, strip, strip, upperOnly: true);
        }

        return true;
    }

    /// <inheritdoc cref="Kernels.SolveTransposed"/>
    public void SolveTransposed(Matrix b)
    {
        foreach (var panel in Panels())
        {
            var solvedRows = b.Block(panel.First, 0, panel.Rows, b.Columns);
            _kernels.SolveTransposed(DiagonalBlockOf(panel), solvedRows);

            var rowsBelow = b.Block(panel.End, 0, panel.RowsReached, b.Columns);
            _kernels.SubtractProduct(rowsBelow, StripOf(panel), solvedRows);
        }
    }

    /// <summary>Solves A x = b. The span holds b before the call and x after it.</summary>
    public void Substitute(Span<double> x) => _kernels.Substitute(Upper, x, bandwidth);

    private Matrix DiagonalBlockOf(Panel panel) => Upper.Block(panel.First, panel.First, panel.Rows, panel.Rows);

    private Matrix StripOf(Panel panel) => Upper.Block(panel.First, panel.End, panel.Rows, panel.RowsReached);

    private IEnumerable<Panel> Panels()
    {
        for (var first = 0; first < order; first += PanelRows)
        {
            var rows = Math.Min(PanelRows, order - first);
            var rowsBelow = order - first - rows;
            yield return new Panel(first, rows, Math.Min(rowsBelow, bandwidth));
        }
    }

    /// <summary>A run of rows that are factored together.</summary>
    /// <param name="First">Its first row.</param>
    /// <param name="Rows">The number of its rows.</param>
    /// <param name="RowsReached">How many of the rows below it the band couples to it.</param>
    private readonly record struct Panel(int First, int Rows, int RowsReached)
    {
        public int End => First + Rows;
    }
}
