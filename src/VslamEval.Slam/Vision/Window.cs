namespace VslamEval.Slam;

/// <summary>A rectangle of whole pixels, with both ends included.</summary>
internal readonly record struct Window(int Left, int Top, int Right, int Bottom)
{
    public int Width => Right - Left + 1;

    public int Height => Bottom - Top + 1;

    public bool IsEmpty => Width <= 0 || Height <= 0;

    public static Window Around(double u, double v, double reachU, double reachV) =>
        new(
            (int)Math.Floor(u - reachU),
            (int)Math.Floor(v - reachV),
            (int)Math.Ceiling(u + reachU),
            (int)Math.Ceiling(v + reachV)
        );

    /// <summary>The part that lies at least <paramref name="margin"/> pixels inside an image.</summary>
    public Window Inside(SmoothImage image, int margin) =>
        new(
            Math.Max(Left, margin),
            Math.Max(Top, margin),
            Math.Min(Right, image.Width - 1 - margin),
            Math.Min(Bottom, image.Height - 1 - margin)
        );

    public Window Shrunk(int by) => new(Left + by, Top + by, Right - by, Bottom - by);
}
