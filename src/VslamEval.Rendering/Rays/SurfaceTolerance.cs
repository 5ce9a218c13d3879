namespace VslamEval.Rendering.Rays;

/// <summary>
/// How closely a hit is confirmed along its ray. A renderer finds some surfaces by iteration, so it cannot be held to
/// the last digits, though most hits are exact to them.
/// </summary>
internal static class SurfaceTolerance
{
    private const double MinMetres = 1e-3;
    private const double ShareOfDistance = 1e-4;

    /// <summary>The tolerance in metres, for a hit at this distance.</summary>
    public static double At(double distance) => Math.Max(MinMetres, ShareOfDistance * distance);
}
