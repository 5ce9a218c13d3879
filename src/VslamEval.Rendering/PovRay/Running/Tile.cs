namespace VslamEval.Rendering.PovRay.Running;

/// <summary>The part of POV-Ray's image that one view has to itself, in pixels. It may have margins.</summary>
/// <param name="Left">The margin to the left of the view.</param>
/// <param name="Top">The margin above the view.</param>
/// <param name="Width">The width with both margins.</param>
/// <param name="Height">The height with both margins.</param>
internal readonly record struct Tile(int Left, int Top, int Width, int Height)
{
    public static Tile WithoutMargin(int width, int height) => new(Left: 0, Top: 0, width, height);
}
