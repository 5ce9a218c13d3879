using VslamEval.Numerics.Bundles;

namespace VslamEval.Slam.Estimation;

/// <summary>
/// How the filter places a new frame before its joint update. Settings and results use these names, so they cannot
/// change.
/// </summary>
internal enum PoseEstimation
{
    /// <summary>By motion-only bundle adjustment, as if the map were exact.</summary>
    Motion,

    /// <summary>With the map's uncertainty, which is projected into the image once.</summary>
    Approximate,

    /// <summary>With the map's uncertainty, which is projected anew for each step.</summary>
    Exact,
}

/// <summary>The settings of an <see cref="IEstimator"/>.</summary>
internal sealed record EstimatorOptions
{
    /// <summary>The standard deviation of a measurement along each axis, in pixels.</summary>
    public double Noise { get; init; } = 0.5;

    /// <summary>The most steps of each optimisation.</summary>
    public int Iterations { get; init; } = 3;

    /// <summary>The default is plain least squares.</summary>
    public Loss Loss { get; init; }

    public PoseEstimation PoseEstimation { get; init; }

    /// <summary>Whether the filter corrects its <see cref="LinearisationBias"/>, which the paper's does not.</summary>
    public bool RemovesBias { get; init; } = true;

    /// <summary>
    /// The options of the bundle adjuster, which are nearly those of Gauss-Newton. With more damping, a few steps would
    /// not get far along the valley in which a rotation and a sideways translation look alike.
    /// </summary>
    public BundleOptions ForSolver =>
        new()
        {
            Loss = Loss,
            MaxIterations = Iterations,
            InitialDamping = 1e-8,
            Tolerance = 1e-4,
            Threads = 1,
        };
}
