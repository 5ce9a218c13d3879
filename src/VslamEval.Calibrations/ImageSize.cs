namespace VslamEval.Calibrations;

/// <summary>The size of one camera's image, in pixels.</summary>
internal readonly record struct ImageSize(int Width, int Height)
{
    public override string ToString() => $"{Width}x{Height}";
}
