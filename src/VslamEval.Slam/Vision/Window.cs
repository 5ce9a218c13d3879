namespace VslamEval.Slam.Vision;

/// <summary>A rectangle of whole pixels, with both ends included.</summary>
internal readonly record struct Window(int Left, int Top, int Right, int Bottom)
{
    public int Width => Right - Left + 1;

    public int Height => Bottom - Top + 1;

    public bool IsEmpty => Width <= 0 || Height <= 0;

    /// <summary>The smallest window that reaches this far from a position along each axis.</summary>
    public static Window Around(double u, double v, double reachU, double reachV)
    {
        return new Window(
            Left: (int)Math.Floor(u - reachU),
            Top: (int)Math.Floor(v - reachV),
            Right: (int)Math.Ceiling(u + reachU),
            Bottom: (int)Math.Ceiling(v + reachV)
        );
    }

    public bool Contains(int u, int v) => u >= Left && u <= Right && v >= Top && v <= Bottom;

    /// <summary>The part that lies at least <paramref name="margin"/> pixels inside an image.</summary>
    public Window Inside(SmoothImage image, int margin)
    {
        return new Window(
            Left: Math.Max(Left, margin),
            Top: Math.Max(Top, margin),
            Right: Math.Min(Right, image.Width - 1 - margin),
            Bottom: Math.Min(Bottom, image.Height - 1 - margin)
        );
    }

    /// <summary>The window with each side moved inwards.</summary>
    public Window Shrunk(int by) => new(Left + by, Top + by, Right - by, Bottom - by);

    /// <summary>The window with each side moved outwards.</summary>
    public Window Grown(int by) => Shrunk(-by);
}
