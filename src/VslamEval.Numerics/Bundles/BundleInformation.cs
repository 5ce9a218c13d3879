using VslamEval.Numerics.Cameras;
using VslamEval.Numerics.Dense;
using VslamEval.Numerics.Schur;

namespace VslamEval.Numerics.Bundles;

/// <summary>
/// The Laplace approximation of a problem at its present estimate: the information JᵀJ, for residuals of unit variance.
/// It is kept in sparse factors, so it serves problems whose whole covariance would not fit. The gauge must be fixed.
/// </summary>
/// <remarks>
/// The terms are those of <see cref="SchurEliminator{TCamera}"/>, and S = UᵀU is factored in a band. The determinant of
/// JᵀJ is that of S times that of each point's own block LLᵀ. <see cref="BundleCovariance{TCamera}"/> derives a point's
/// covariance. Writing U⁻¹U⁻ᵀ for the cameras' covariance there, the block of the points m and n is
/// <code>
///   YₘᵀYₙ,   plus L⁻ᵀL⁻¹ if m = n,   where Y = U⁻ᵀZᵀL⁻¹.
/// </code>
/// That takes one triangular solve for each coordinate that is asked for, and no inverse of S.
/// </remarks>
internal sealed class BundleInformation<TCamera>
    where TCamera : struct, IBundleCamera<TCamera>
{
    private readonly BundleLayout _layout;
    private readonly SchurEliminator<TCamera> _eliminator;
    private readonly BandedReducedSolver _band;
    private readonly BandedCholesky _cameraFactor;

    public BundleInformation(BundleProblem<TCamera> problem)
    {
        _layout = BundleLayout.Of(problem);
        _eliminator = new SchurEliminator<TCamera>(_layout, new Loss(LossKind.Squared), new Workforce(threads: 1));
        _eliminator.Build(problem.Cameras, problem.Points, damping: 0);
        _band = new BandedReducedSolver(_eliminator.System);
        _cameraFactor = _band.TryFactor()
            ?? throw new ArgumentException("The cameras can move without changing the cost.", nameof(problem));
    }

    /// <summary>The logarithm of det JᵀJ. A point's coordinate on which no residual depends is left out.</summary>
    public double LogDeterminant
    {
        get
        {
            var freePoints = Enumerable.Range(0, _layout.PointCount).Where(point => _layout.IsPointFree[point]);
            var ofInverseFactors = freePoints.Sum(point => _eliminator.BlockOf(point).LogDeterminantOfInverseFactor());
            return _cameraFactor.LogDeterminant - 2 * ofInverseFactors;
        }
    }

    /// <summary>The joint marginal covariance of some free points, with the coordinates of each in turn.</summary>
    /// <param name="points">The points' indices in the problem.</param>
    /// <param name="coordinates">How many of each point's coordinates are wanted, counted from the first.</param>
    public Matrix Covariance(IReadOnlyList<int> points, int coordinates)
    {
        var size = points.Count * coordinates;
        var order = _eliminator.System.Order;

        // The kernel only subtracts products, so the covariance is built with the opposite sign.
        var negatedCovariance = new Matrix(size, size);
        var throughCameras = new Matrix(order, size);
        foreach (var (place, point) in points.Index())
        {
            var first = place * coordinates;
            WriteNegatedOwnCovariance(point, negatedCovariance.Block(first, first, coordinates, coordinates));
            AddCouplings(point, throughCameras.Block(0, first, order, coordinates));
        }

        _cameraFactor.SolveTransposed(throughCameras);
        Kernels.Best.SubtractGram(negatedCovariance, throughCameras);
        return new Matrix(size, size).Add(-1, negatedCovariance);
    }

    /// <summary>L⁻ᵀL⁻¹ is the covariance that the point would have if the cameras were exact.</summary>
    private void WriteNegatedOwnCovariance(int point, Matrix target)
    {
        var inverseFactor = _eliminator.BlockOf(point).InverseFactor;
        var covariance = inverseFactor.Transposed() * inverseFactor;
        for (var row = 0; row < target.Rows; row++)
        {
            for (var column = 0; column < target.Columns; column++)
            {
                target[row, column] = -covariance[row, column];
            }
        }
    }

    /// <summary>Adds the first columns of ZᵀL⁻¹, with its rows in the order of the band.</summary>
    private void AddCouplings(int point, Matrix target)
    {
        var transposedInverseFactor = _eliminator.BlockOf(point).InverseFactor.Transposed();
        foreach (var coupling in _eliminator.CouplingsOf(point))
        {
            var row = _band.PlaceOf(coupling.Parameter);
            var entries = transposedInverseFactor * coupling.ColumnOfZ;
            for (var column = 0; column < target.Columns; column++)
            {
                target[row, column] += entries[column];
            }
        }
    }
}
