using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Stereo;

/// <summary>A new feature that has been found in both images, and can become a landmark.</summary>
internal readonly record struct StereoFeature(Pixel Pixel, double Disparity, Patch Patch)
{
    /// <summary>Its id in the log, once it has been given one.</summary>
    public long Id { get; init; }

    /// <summary>The normal of its surface in the camera's frame, where the oracle tells it.</summary>
    public Vector3d? Normal { get; init; }

    public double URight => Pixel.U - Disparity;
}
