using VslamEval.Numerics.Cameras;
using VslamEval.Numerics.Dense;
using VslamEval.Numerics.Schur;

namespace VslamEval.Numerics.Bundles;

/// <summary>The marginal covariances of a problem at its present estimate, for residuals of unit variance.</summary>
/// <remarks>
/// The joint covariance is (JᵀJ)⁻¹. Inverting it by blocks, in the terms of <see cref="SchurEliminator{TCamera}"/>,
/// gives the cameras the covariance C = S⁻¹. A point's error is -L⁻ᵀ(y + Σ Zᵢxᵢ), where the cameras' errors x have the
/// covariance C, and y has unit covariance and is uncorrelated with them. So a point has the covariance
/// <code>
///   L⁻ᵀ (I + Σ Zᵢ Cᵢⱼ Zⱼᵀ) L⁻¹,   summed over all pairs (i, j) of its observations.
/// </code>
/// C is kept as a dense matrix. <see cref="BundleInformation{TCamera}"/> serves problems that are too large for that.
/// </remarks>
internal sealed class BundleCovariance<TCamera>
    where TCamera : struct, IBundleCamera<TCamera>
{
    /// <summary>
    /// Rounding leaves a free direction a tiny pivot of either sign, so a pivot below this share of its diagonal entry
    /// counts as zero.
    /// </summary>
    private const double MinRelativePivot = 1e-9;

    private readonly BundleLayout _layout;
    private readonly SchurEliminator<TCamera> _eliminator;
    private readonly Matrix? _cameraCovariance;

    public BundleCovariance(BundleProblem<TCamera> problem, BundleOptions options)
    {
        _layout = BundleLayout.Of(problem);
        _eliminator = new SchurEliminator<TCamera>(_layout, options.Loss, new Workforce(options.Threads));
        _eliminator.Build(problem.Cameras, problem.Points, damping: 0);

        var factor = _eliminator.System.ToDense();
        if (TryFactorWithFullRank(factor))
        {
            _cameraCovariance = InverseFromFactor(factor);
        }
    }

    /// <summary>
    /// Whether the cameras can move without changing the cost. Nothing has a covariance then. To remove the freedom,
    /// fix one camera, and in a monocular problem a second.
    /// </summary>
    public bool HasFreeGauge => _cameraCovariance is null;

    /// <summary>Returns null for a camera that is fixed or sees nothing.</summary>
    public Matrix? OfCamera(int camera)
    {
        var row = _layout.RowOfCamera[camera];
        if (_cameraCovariance is not { } cameras || row == BundleLayout.NoRow)
        {
            return null;
        }

        var first = row * TCamera.ParameterCount;
        return cameras.Block(first, first, TCamera.ParameterCount, TCamera.ParameterCount);
    }

    /// <summary>Returns null for a point that is fixed, or that its observations do not determine.</summary>
    public Matrix3d? OfPoint(int point)
    {
        var block = _eliminator.BlockOf(point);
        if (_cameraCovariance is not { } cameras || !_layout.IsPointFree[point] || !block.IsDetermined)
        {
            return null;
        }

        var couplings = _eliminator.CouplingsOf(point);
        var middle = Matrix3d.Identity;
        foreach (var left in couplings)
        {
            foreach (var right in couplings)
            {
                middle += cameras[left.Parameter, right.Parameter] * Matrix3d.Outer(left.ColumnOfZ, right.ColumnOfZ);
            }
        }

        return block.InverseFactor.Transposed() * middle * block.InverseFactor;
    }

    /// <summary>Replaces a matrix by its Cholesky factor, unless it is singular to within rounding.</summary>
    private static bool TryFactorWithFullRank(Matrix matrix)
    {
        var indices = Enumerable.Range(0, matrix.Rows);
        double[] diagonal = [.. indices.Select(i => matrix[i, i])];
        if (!Kernels.Best.TryCholesky(matrix))
        {
            return false;
        }

        return !indices.Any(i => matrix[i, i] * matrix[i, i] < MinRelativePivot * diagonal[i]);
    }

    /// <summary>(UᵀU)⁻¹ = RᵀR, with R = U⁻ᵀ.</summary>
    private static Matrix InverseFromFactor(Matrix factor)
    {
        var root = Matrix.Identity(factor.Rows);
        Kernels.Best.SolveTransposed(factor, root);

        // The kernel only subtracts products, so the sign is turned afterwards.
        var inverse = new Matrix(factor.Rows, factor.Rows);
        Kernels.Best.SubtractGram(inverse, root);
        foreach (ref var entry in inverse.Data.AsSpan())
        {
            entry = -entry;
        }

        return inverse;
    }
}
