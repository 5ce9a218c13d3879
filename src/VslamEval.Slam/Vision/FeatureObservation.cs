namespace VslamEval.Slam.Vision;

/// <summary>A feature as it is observed, or expected, in one frame.</summary>
/// <param name="Pixel">Its position in the left image.</param>
/// <param name="Warp">The warp from its first view to this one.</param>
/// <param name="URight">Its column in the right image, or NaN where it has none.</param>
internal readonly record struct FeatureObservation(Pixel Pixel, Warp Warp, double URight = double.NaN)
{
    public bool IsStereo => !double.IsNaN(URight);
}
