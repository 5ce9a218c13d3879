using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.PovRay.Confirming;

/// <summary>
/// A ray for the renderer, and a tiny glowing bead on it. The light that arrives tells what lies between.
/// </summary>
/// <param name="Ray">The ray.</param>
/// <param name="BeadDistance">Where the bead is, in metres along the ray.</param>
/// <param name="SurfaceDistance">
/// Where a surface just before the bead is to be tested for bending and reflecting.
/// </param>
internal readonly record struct Probe(Ray Ray, double BeadDistance, double? SurfaceDistance = null);

/// <summary>The light that a probe's ray has brought back, as a share of what its bead gives off.</summary>
internal readonly record struct ProbeLight(double Red, double Green, double Blue)
{
    /// <summary>
    /// What takes or adds less than this share of the light is wholly clear. The image has eight bits of precision, and
    /// the alpha of a cut-out's picture is often a few steps from zero where it is meant to be.
    /// </summary>
    public const double ClearTolerance = 0.02;

    /// <summary>From this share on, a feature could be detected in what lies behind a surface.</summary>
    private const double MinVisibleShare = 0.05;

    /// <summary>Whether all of the bead's light has arrived, and no other.</summary>
    public bool IsUnchanged => IsWhole(Red) && IsWhole(Green) && IsWhole(Blue);

    /// <summary>Whether the bead shows at all. Red is left out, since that is the colour of a reflection.</summary>
    public bool ShowsBead => Math.Max(Green, Blue) > MinVisibleShare;

    private static bool IsWhole(double share) => Math.Abs(share - 1) <= ClearTolerance;
}
