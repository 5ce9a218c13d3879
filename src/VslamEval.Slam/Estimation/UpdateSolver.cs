using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Estimation;

/// <summary>Solves the damped normal equations (Λ + JᵀJ + D) x = -g for all steps of one frame.</summary>
/// <remarks>
/// A Cholesky factor is cubic in the size of the state, and the matrix changes little from one step to the next. So one
/// factor is kept, and preconditions conjugate gradients for the later steps. With the residual r, and the kept
/// factor's matrix M, each iteration computes
/// <code>
///   z = M⁻¹r,   e = rᵀz,   p ← z + (e / previous e) p,   α = e / pᵀAp,   x ← x + αp,   r ← r - αAp.
/// </code>
/// Since M is near the true matrix A, e is about the decrease in χ² that is still to be had.
/// </remarks>
/// <param name="information">Λ.</param>
/// <param name="factor">A factor that is already at hand for a similar matrix, or null.</param>
internal sealed class UpdateSolver(InformationMatrix information, Matrix? factor)
{
    /// <summary>A new factor costs as much as one iteration for every so many entries of the state.</summary>
    private const int EntriesPerIteration = 60;

    // The iterations end when the decrease in χ² that remains is below this, or below this share of the first.
    private const double RemainingDecreaseTolerance = 1e-3;
    private const double RemainingShareTolerance = 1e-6;

    private Matrix? _factor = factor;

    /// <summary>Returns Newton's step against a gradient, or null if there is no usable one.</summary>
    public double[]? Step(List<LinearisedMeasurement> measurements, double damping, double[] gradient)
    {
        var rightSide = Array.ConvertAll(gradient, entry => -entry);
        var step = SolveWithKeptFactor(measurements, damping, rightSide)
            ?? SolveWithNewFactor(measurements, damping, rightSide);
        return step is not null && BundleSolver.IsUsableStep(step) ? step : null;
    }

    /// <summary>
    /// Tells cheaply by how much a further step would lower χ², as gᵀM⁻¹g. There must have been a step before.
    /// </summary>
    public double ExpectedDecrease(double[] gradient)
    {
        var keptFactor = _factor ?? throw new InvalidOperationException("No step has been taken yet.");
        return Kernels.Dot(Solve(keptFactor, gradient), gradient);
    }

    /// <summary>Conjugate gradients. Returns null if they would take more work than a new factor.</summary>
    public double[]? SolveWithKeptFactor(List<LinearisedMeasurement> measurements, double damping, double[] rightSide)
    {
        var affordableIterations = information.Size / EntriesPerIteration;
        if (_factor is not { } keptFactor || affordableIterations < 2)
        {
            return null;
        }

        var dampingDiagonal = DampingDiagonal(measurements, damping);
        var solution = new double[information.Size];
        var direction = new double[information.Size];
        double[] residual = [.. rightSide];
        var preconditioned = Solve(keptFactor, residual);
        var remaining = Kernels.Dot(residual, preconditioned);
        var tolerance = Math.Max(RemainingDecreaseTolerance, RemainingShareTolerance * remaining);
        var shareOfOldDirection = 0.0;
        for (var iteration = 0; iteration < affordableIterations; iteration++)
        {
            Kernels.Best.AddScaled(preconditioned, shareOfOldDirection, direction);
            direction = preconditioned;

            var product = Multiply(measurements, dampingDiagonal, direction);
            var length = remaining / Kernels.Dot(direction, product);
            Kernels.Best.AddScaled(solution, length, direction);
            Kernels.Best.AddScaled(residual, -length, product);

            preconditioned = Solve(keptFactor, residual);
            var nextRemaining = Kernels.Dot(residual, preconditioned);
            if (nextRemaining <= tolerance)
            {
                return solution;
            }

            shareOfOldDirection = nextRemaining / remaining;
            remaining = nextRemaining;
        }

        return null;
    }

    private static double[] Solve(Matrix choleskyFactor, double[] rightSide)
    {
        double[] solution = [.. rightSide];
        Kernels.Best.Substitute(choleskyFactor, solution);
        return solution;
    }

    private double[]? SolveWithNewFactor(List<LinearisedMeasurement> measurements, double damping, double[] rightSide)
    {
        _factor = information.Factor(measurements, damping);
        return _factor is { } newFactor ? Solve(newFactor, rightSide) : null;
    }

    /// <summary>The diagonal of D, as <see cref="InformationMatrix.Factor"/> would add it.</summary>
    private double[] DampingDiagonal(List<LinearisedMeasurement> measurements, double damping)
    {
        var curvatures = information.Diagonal();
        foreach (var measurement in measurements)
        {
            measurement.AddDiagonal(curvatures);
        }

        return Array.ConvertAll(curvatures, curvature => InformationMatrix.DampingOf(curvature, damping));
    }

    /// <summary>Returns (Λ + JᵀJ + D) x, without forming the matrix.</summary>
    private double[] Multiply(List<LinearisedMeasurement> measurements, double[] dampingDiagonal, double[] x)
    {
        var product = information.Times(x);
        foreach (var measurement in measurements)
        {
            measurement.AddTransposedProduct(product, measurement.Times(x));
        }

        for (var i = 0; i < product.Length; i++)
        {
            product[i] += dampingDiagonal[i] * x[i];
        }

        return product;
    }
}
