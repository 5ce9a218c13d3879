namespace VslamEval.Numerics;

/// <summary>The marginal covariances of a problem at its present estimate, for residuals of unit variance. The cameras' part is dense.</summary>
internal sealed class BundleCovariance<TCamera>
    where TCamera : struct, IBundleCamera<TCamera>
{
    private readonly BundleLayout _layout;
    private readonly SchurEliminator<TCamera> _eliminator;
    private readonly Matrix _cameras;

    public BundleCovariance(BundleProblem<TCamera> problem, BundleOptions options)
    {
        _layout = new(
            problem.Cameras.Length,
            problem.Points.Length,
            problem.Sightings,
            problem.IsCameraFixed,
            problem.IsPointFixed
        );
        _eliminator = new(_layout, options.Loss, new(options.Threads));
        _eliminator.Build(problem.Cameras, problem.Points, damping: 0);
        var n = _eliminator.System.Order;
        var (factor, root) = (_eliminator.System.ToDense().Block(0, 0, n, n), Matrix.Identity(n));
        double[] diagonal = [.. Enumerable.Range(0, n).Select(i => factor[i, i])];

        // Rounding leaves a free direction a tiny pivot of either sign.
        HasFreeGauge =
            !Kernels.Best.TryCholesky(factor)
            || Enumerable.Range(0, n).Any(i => factor[i, i] * factor[i, i] < 1e-9 * diagonal[i]);
        _cameras = new(n, n);
        if (!HasFreeGauge)
        {
            Kernels.Best.SolveTransposed(factor, root);
            Kernels.Best.SubtractGram(_cameras, root);
            foreach (ref var value in _cameras.Data.AsSpan())
            {
                value = -value;
            }
        }
    }

    /// <summary>Whether the cameras can move without changing the cost. Nothing has a covariance then: fix a camera, and for one eye a second.</summary>
    public bool HasFreeGauge { get; }

    /// <summary>Null for a camera that is fixed or sees nothing.</summary>
    public Matrix? OfCamera(int camera) =>
        !HasFreeGauge && _layout.RowOf[camera] is >= 0 and var row
            ? _cameras.Block(row * TCamera.Size, row * TCamera.Size, TCamera.Size, TCamera.Size)
            : null;

    /// <summary>L⁻ᵀ(I + Σ Zᵢ Cᵢⱼ Zⱼᵀ)L⁻¹ with the cameras' covariance C; null for a point that is fixed, or that its sightings leave open.</summary>
    public Matrix3d? OfPoint(int point)
    {
        if (HasFreeGauge || !_layout.IsPointFree[point] || _eliminator.Factor(point) is not (var inverse, true))
        {
            return null;
        }

        var columns = Enumerable
            .Range(_layout.PointStart[point], _layout.PointStart[point + 1] - _layout.PointStart[point])
            .Select(at => (At: at, Row: _layout.RowOf[_layout.Sightings[at].Camera]))
            .Where(sighting => sighting.Row >= 0)
            .SelectMany(sighting =>
                Enumerable
                    .Range(0, TCamera.Size)
                    .Select(i => (Index: sighting.Row * TCamera.Size + i, Z: _eliminator.Z(sighting.At, i)))
            )
            .ToList();
        var middle = columns
            .SelectMany(left =>
                columns.Select(right => _cameras[left.Index, right.Index] * Matrix3d.Outer(left.Z, right.Z))
            )
            .Aggregate(Matrix3d.Identity, (sum, term) => sum + term);
        return inverse.Transposed() * middle * inverse;
    }
}
