namespace VslamEval;

/// <summary>
/// A position in an image, in pixels. The centre of the top left pixel is (0, 0), as in OpenCV, so the image's top left
/// corner is (-0.5, -0.5).
/// </summary>
/// <param name="U">The column, which grows to the right.</param>
/// <param name="V">The row, which grows downwards.</param>
public readonly record struct Pixel(double U, double V);
