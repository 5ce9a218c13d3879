namespace VslamEval.Numerics;

/// <summary>Where a camera saw a point. The right image's column is NaN where there is none.</summary>
internal readonly record struct Sighting(int Camera, int Point, double U, double V, double URight = double.NaN);

/// <summary>A camera as bundle adjustment sees it. Its first six parameters are the δ of cameraFromWorld ← Exp(δ) · cameraFromWorld.</summary>
internal interface IBundleCamera<TSelf>
    where TSelf : struct, IBundleCamera<TSelf>
{
    /// <summary>Its parameters, from four to eleven.</summary>
    static abstract int Size { get; }

    /// <summary>The rows of a residual: 2, or 3 where there may be a right image.</summary>
    static abstract int Rows { get; }

    bool IsBehind(Vector3d point, in Sighting sighting);

    /// <summary>Predicted minus measured, with 0 in an unused third row. False where the point has no projection.</summary>
    bool TryResidual(Vector3d point, in Sighting sighting, out Vector3d residual);

    /// <summary>For a point that has a projection: writes the residual's Jacobian by the camera into rows that start <paramref name="stride"/> apart, and returns that by the point.</summary>
    Matrix3d Linearise(Vector3d point, in Sighting sighting, Span<double> byCamera, int stride);

    TSelf Plus(ReadOnlySpan<double> step);
}

/// <summary>Cameras and points, which a solver changes in place.</summary>
internal sealed record BundleProblem<TCamera>(TCamera[] Cameras, Vector3d[] Points, IReadOnlyList<Sighting> Sightings)
    where TCamera : struct, IBundleCamera<TCamera>
{
    public Func<int, bool> IsCameraFixed { get; init; } = _ => false;

    public Func<int, bool> IsPointFixed { get; init; } = _ => false;

    public BundleProblem<TCamera> MotionOnly => this with { IsPointFixed = _ => true };

    public BundleProblem<TCamera> StructureOnly => this with { IsCameraFixed = _ => true };
}

internal enum LossKind
{
    Squared,
    Huber,
    Cauchy,
}

/// <summary>ρ(s) of a squared residual s. The cost is half its sum; <paramref name="Scale"/> is the residual in pixels at which it starts to give way.</summary>
internal readonly record struct Loss(LossKind Kind, double Scale = 1)
{
    public double Of(double square) =>
        Kind switch
        {
            LossKind.Huber when square > Scale * Scale => Scale * (2 * Math.Sqrt(square) - Scale),
            LossKind.Cauchy => Scale * Scale * Math.Log(1 + square / (Scale * Scale)),
            _ => square,
        };

    /// <summary>ρ′(s), by which a residual is weighed.</summary>
    public double Slope(double square) =>
        Kind switch
        {
            LossKind.Huber when square > Scale * Scale => Scale / Math.Sqrt(square),
            LossKind.Cauchy => 1 / (1 + square / (Scale * Scale)),
            _ => 1,
        };
}

internal sealed record BundleOptions
{
    public Loss Loss { get; init; }

    public int MaxIterations { get; init; } = 100;

    /// <summary>It has converged when a step gains less than this share of the cost.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>As a share of each parameter's own curvature.</summary>
    public double FirstDamping { get; init; } = 1e-4;

    /// <summary>The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The most camera parameters that are solved by Cholesky; more are solved by conjugate gradients.</summary>
    public int MaxDenseSize { get; init; } = 1800;

    /// <summary>Solves any size by a banded Cholesky instead: exact, and fast where each camera shares points with its neighbours alone.</summary>
    public bool IsBanded { get; init; }

    /// <summary>Gets the iteration and the cost after it, and says whether to go on.</summary>
    public Func<int, double, bool> Continue { get; init; } = (_, _) => true;
}

internal enum Termination
{
    Converged,
    IterationLimit,

    /// <summary>No step lowers the cost, however short.</summary>
    Stalled,

    /// <summary>Everything is fixed, or nothing is observed.</summary>
    NothingToAdjust,

    /// <summary>The cost at the start is not finite. Nothing is changed.</summary>
    NotFinite,

    /// <summary>By <see cref="BundleOptions.Continue"/>.</summary>
    Stopped,
}

/// <param name="Termination">Why it ended.</param>
/// <param name="Iterations">Steps tried, also those refused.</param>
/// <param name="InitialCost">Half the sum of the losses.</param>
/// <param name="FinalCost">The same at the end.</param>
/// <param name="BehindCamera">Sightings whose point ends behind their camera.</param>
/// <param name="UnderdeterminedPoints">Free points with fewer than three residuals. Damping keeps them where they are along their ray.</param>
internal sealed record BundleSummary(
    Termination Termination,
    int Iterations,
    double InitialCost,
    double FinalCost,
    int BehindCamera,
    int UnderdeterminedPoints
);
