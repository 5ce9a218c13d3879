namespace VslamEval.Numerics;

/// <summary>
/// The Laplace approximation of a problem at its present estimate: the information JᵀJ, for residuals of unit variance, in factors.
/// It stays sparse, so it serves problems whose whole covariance would not fit. The gauge must be fixed.
/// </summary>
internal sealed class BundleInformation<TCamera>
    where TCamera : struct, IBundleCamera<TCamera>
{
    private readonly BundleLayout _layout;
    private readonly SchurEliminator<TCamera> _eliminator;
    private readonly BandedCholesky _cameras;

    public BundleInformation(BundleProblem<TCamera> problem)
    {
        _layout = new(
            problem.Cameras.Length,
            problem.Points.Length,
            problem.Sightings,
            problem.IsCameraFixed,
            problem.IsPointFixed
        );
        _eliminator = new(_layout, default, new(1));
        _eliminator.Build(problem.Cameras, problem.Points, damping: 0);
        _cameras = _eliminator.System.TryFactorBanded()
            ?? throw new ArgumentException("The cameras can move without changing the cost.", nameof(problem));
    }

    /// <summary>That of the cameras' reduced system and of each point's own block. A coordinate that no residual depends on is left out.</summary>
    public double LogDeterminant =>
        _cameras.LogDeterminant
        - 2
            * Enumerable
                .Range(0, _layout.IsPointFree.Length)
                .Where(point => _layout.IsPointFree[point])
                .Sum(point =>
                    _eliminator.Factor(point).InverseFactor is var inverse
                        ? Enumerable.Range(0, 3).Where(i => inverse[i, i] > 0).Sum(i => Math.Log(inverse[i, i]))
                        : 0
                );

    /// <summary>The joint marginal covariance of the first coordinates of free points: L⁻ᵀL⁻¹ for each, plus YᵀY with Y = U⁻ᵀZᵀL⁻¹ and the cameras' factor U.</summary>
    public Matrix Covariance(IReadOnlyList<int> points, int coordinates)
    {
        var (size, system) = (points.Count * coordinates, _eliminator.System);
        var (shared, negated) = (new Matrix(system.Order, size), new Matrix(size, size));
        foreach (var (place, point) in points.Index())
        {
            var (first, transposed) = (place * coordinates, _eliminator.Factor(point).InverseFactor.Transposed());
            var own = transposed * transposed.Transposed();
            for (var i = 0; i < coordinates * coordinates; i++)
            {
                negated[first + i / coordinates, first + i % coordinates] = -own[i / coordinates, i % coordinates];
            }

            for (var at = _layout.PointStart[point]; at < _layout.PointStart[point + 1]; at++)
            {
                for (
                    int row = _layout.RowOf[_layout.Sightings[at].Camera], i = 0;
                    row >= 0 && i < TCamera.Size * coordinates;
                    i++
                )
                {
                    shared[system.BandIndex(row * TCamera.Size + i / coordinates), first + i % coordinates] += (
                        transposed * _eliminator.Z(at, i / coordinates)
                    )[i % coordinates];
                }
            }
        }

        _cameras.SolveTransposed(shared);
        Kernels.Best.SubtractGram(negated, shared);
        return new Matrix(size, size).Add(-1, negated);
    }
}
