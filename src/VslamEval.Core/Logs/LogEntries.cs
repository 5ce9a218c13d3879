namespace VslamEval;

/// <summary>
/// The start of a feature's track. The surface point that is seen at this pixel of the left image is the feature's
/// truth, against which its later measurements and its landmark are scored.
/// </summary>
/// <param name="Id">The number that names the feature throughout the log, also across maps.</param>
/// <param name="Pixel">Where the feature was initialised in the left image.</param>
public readonly record struct Feature(long Id, Pixel Pixel);

/// <summary>Where a system found a feature in one frame.</summary>
/// <param name="Id">The id of the <see cref="Feature"/>.</param>
/// <param name="Pixel">Its position in the left image.</param>
/// <param name="URight">Its column in the right image, or null if it was not measured there.</param>
public readonly record struct Measurement(long Id, Pixel Pixel, double? URight);

/// <summary>A system's estimate of where a feature lies in space.</summary>
/// <param name="Id">The id of the <see cref="Feature"/>.</param>
/// <param name="Position">The estimated position in the system's world frame.</param>
/// <param name="Covariance">The position's 3x3 covariance by rows, in the same frame; null if none was logged.</param>
public readonly record struct Landmark(long Id, Vector3d Position, IReadOnlyList<double>? Covariance);

/// <summary>
/// A landmark whose depth may still be infinite, so that it has a direction and no position. Evaluation counts it, and
/// leaves it out of the map's error.
/// </summary>
/// <param name="Id">The id of the <see cref="Feature"/>.</param>
/// <param name="Direction">The direction from the camera that first saw it, in the system's world frame.</param>
public readonly record struct UnboundedLandmark(long Id, Vector3d Direction);

/// <summary>A frame's pose as the system optimised it after the run, in contrast to the pose it tracked live.</summary>
/// <param name="Frame">The frame's index in the sequence.</param>
/// <param name="WorldFromCamera">The left camera's pose in the system's world frame.</param>
/// <param name="Map">The map that the pose lies in, or null for the map in which the frame was tracked.</param>
public readonly record struct FinalPose(int Frame, Pose WorldFromCamera, int? Map);
