namespace VslamEval;

/// <summary>A position in an image. The centre of the first pixel is (0, 0).</summary>
/// <param name="U">To the right.</param>
/// <param name="V">Down.</param>
public readonly record struct Pixel(double U, double V);
