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

    /// <summary>The light of a bead that has nothing before it.</summary>
    public static ProbeLight Whole { get; } = new(1, 1, 1);

    /// <summary>Whether the bead shows in every colour, as it does behind any number of clear surfaces.</summary>
    public bool ShowsEveryColour => Math.Min(Red, Math.Min(Green, Blue)) > MinVisibleShare;

    /// <summary>Whether the bead shows at all. Red is left out, since that is the colour of a reflection.</summary>
    public bool ShowsBead => Math.Max(Green, Blue) > MinVisibleShare;

    /// <summary>
    /// Whether as much light has arrived as from a nearer bead, so that all between the two is clear.
    /// </summary>
    public bool Matches(ProbeLight nearer) =>
        IsNearlyOne(Red / nearer.Red) && IsNearlyOne(Green / nearer.Green) && IsNearlyOne(Blue / nearer.Blue);

    private static bool IsNearlyOne(double ratio) => Math.Abs(ratio - 1) <= ClearTolerance;
}
