namespace VslamEval.Slam.TwoViews;

/// <summary>
/// One point in two views, in homogeneous coordinates. These are either rays, or the pixels of one undistorted pinhole
/// with a third coordinate of 1.
/// </summary>
internal readonly record struct Correspondence(Vector3d First, Vector3d Second);
