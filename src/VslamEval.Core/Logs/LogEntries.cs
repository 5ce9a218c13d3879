namespace VslamEval;

/// <summary>The start of a track. Its truth is the surface point seen at this pixel of the left image.</summary>
/// <param name="Id">Names the feature throughout the log.</param>
/// <param name="Pixel">Where it was initialised.</param>
public readonly record struct Feature(long Id, Pixel Pixel);

/// <summary>Where a system found a feature.</summary>
/// <param name="Id">The feature.</param>
/// <param name="Pixel">In the left image.</param>
/// <param name="URight">The column in the right image, if it was measured.</param>
public readonly record struct Measurement(long Id, Pixel Pixel, double? URight);

/// <summary>Where a system believes a feature to be.</summary>
/// <param name="Id">The feature.</param>
/// <param name="Position">In the system's world frame.</param>
/// <param name="Covariance">3x3 by rows, in the same frame, if it was logged.</param>
public readonly record struct Landmark(long Id, Vector3d Position, IReadOnlyList<double>? Covariance);

/// <summary>A feature whose depth may still be infinite, so that it has a direction and no position.</summary>
/// <param name="Id">The feature.</param>
/// <param name="Direction">From the camera that first saw it, in the system's world frame.</param>
public readonly record struct UnboundedLandmark(long Id, Vector3d Direction);

/// <summary>A pose as a system optimised it after the run.</summary>
/// <param name="Frame">The frame's index.</param>
/// <param name="WorldFromCamera">In the system's world frame.</param>
/// <param name="Map">Its map, where that is not the one in which the frame was tracked.</param>
public readonly record struct FinalPose(int Frame, Pose WorldFromCamera, int? Map);

/// <summary>Whether a system's lengths are metres.</summary>
public enum MapScale
{
    /// <summary>Metres, as from stereo.</summary>
    Metric,

    /// <summary>Any unit, as from one camera. Evaluation then fits a scale.</summary>
    Unknown,
}
