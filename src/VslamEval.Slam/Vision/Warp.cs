namespace VslamEval.Slam;

/// <summary>The 2x2 matrix that takes an offset from a feature in one image to the offset in another.</summary>
internal readonly record struct Warp(float A, float B, float C, float D)
{
    public static Warp Identity => new(1, 0, 0, 1);

    public float Determinant => A * D - B * C;

    /// <summary>The most by which any direction is stretched or shrunk; infinite for a mirror.</summary>
    public float Strain =>
        (float.Hypot(A + D, C - B) / 2, float.Hypot(A - D, C + B) / 2) is var (mean, half) && mean > half
            ? Math.Max(mean + half, 1 / (mean - half))
            : float.PositiveInfinity;

    public static Warp operator *(Warp x, Warp y) =>
        new(x.A * y.A + x.B * y.C, x.A * y.B + x.B * y.D, x.C * y.A + x.D * y.C, x.C * y.B + x.D * y.D);

    public Pixel Moved(Pixel pixel, double byU, double byV) =>
        new(pixel.U + A * byU + B * byV, pixel.V + C * byU + D * byV);

    public Warp Inverse() => new(D / Determinant, -B / Determinant, -C / Determinant, A / Determinant);
}

/// <summary>A feature in one frame.</summary>
/// <param name="Pixel">In the left image.</param>
/// <param name="Warp">From its first view to this one.</param>
/// <param name="URight">The column in the right image, or NaN.</param>
internal readonly record struct Sight(Pixel Pixel, Warp Warp, double URight = double.NaN)
{
    public bool IsStereo => !double.IsNaN(URight);
}
