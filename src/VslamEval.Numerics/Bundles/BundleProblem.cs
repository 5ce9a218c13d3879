using VslamEval.Numerics.Cameras;

namespace VslamEval.Numerics.Bundles;

/// <summary>Where a camera saw a point.</summary>
/// <param name="Camera">The camera's index in its problem.</param>
/// <param name="Point">The point's index in its problem.</param>
/// <param name="U">The column in the left image, in pixels.</param>
/// <param name="V">The row in the left image, in pixels.</param>
/// <param name="URight">The column in the right image, or NaN for a monocular observation.</param>
internal readonly record struct BundleObservation(int Camera, int Point, double U, double V, double URight = double.NaN)
{
    public bool IsStereo => !double.IsNaN(URight);
}

/// <summary>
/// Cameras, points and the observations that tie them together. <see cref="BundleSolver"/> changes the two arrays in
/// place, and a copy made by <c>with</c> shares them.
/// </summary>
internal sealed record BundleProblem<TCamera>(
    TCamera[] Cameras,
    Vector3d[] Points,
    IReadOnlyList<BundleObservation> Observations
)
    where TCamera : struct, IBundleCamera<TCamera>
{
    /// <summary>Tells by a camera's index whether it must stay as it is.</summary>
    public Func<int, bool> IsCameraFixed { get; init; } = _ => false;

    /// <summary>Tells by a point's index whether it must stay as it is.</summary>
    public Func<int, bool> IsPointFixed { get; init; } = _ => false;

    /// <summary>The same problem with all points fixed.</summary>
    public BundleProblem<TCamera> MotionOnly => this with { IsPointFixed = _ => true };

    /// <summary>The same problem with all cameras fixed.</summary>
    public BundleProblem<TCamera> StructureOnly => this with { IsCameraFixed = _ => true };
}
