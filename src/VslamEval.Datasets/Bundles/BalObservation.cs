namespace VslamEval.Datasets.Bundles;

/// <summary>Where a camera of a <see cref="BalFile"/> sees a point.</summary>
/// <param name="Camera">The camera's position in the file, from 0.</param>
/// <param name="Point">The point's position in the file, from 0.</param>
/// <param name="U">The horizontal image coordinate in pixels, from the image's centre.</param>
/// <param name="V">The vertical image coordinate in pixels, from the image's centre.</param>
internal readonly record struct BalObservation(int Camera, int Point, double U, double V);
