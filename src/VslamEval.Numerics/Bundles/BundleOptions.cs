namespace VslamEval.Numerics.Bundles;

/// <summary>How <see cref="BundleSolver"/> works, and when it stops.</summary>
internal sealed record BundleOptions
{
    /// <summary>The default is plain least squares.</summary>
    public Loss Loss { get; init; }

    /// <summary>The most steps that are tried, refused ones included. With 0, the cost is only evaluated.</summary>
    public int MaxIterations { get; init; } = 100;

    /// <summary>The solver has converged when a step changes the cost by less than this share of it.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>The damping of the first step, as a share of each parameter's own curvature.</summary>
    public double InitialDamping { get; init; } = 1e-4;

    /// <summary>The result is the same to the bit on any number of threads.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Up to this many camera parameters are solved by Cholesky, and more by conjugate gradients.</summary>
    public int MaxDenseSize { get; init; } = 1800;

    /// <summary>
    /// Solves for the cameras by a banded Cholesky factorisation instead, whatever their number. That is exact, and it
    /// is fast where each camera shares points with its neighbours alone.
    /// </summary>
    public bool IsBanded { get; init; }

    /// <summary>Is called after each iteration with its number and the cost, and says whether to go on.</summary>
    public Func<int, double, bool> Continue { get; init; } = (_, _) => true;
}
