namespace VslamEval.Slam.Vision;

/// <summary>The matrix [A B; C D] that takes an offset from a feature in one image to the offset in another.</summary>
internal readonly record struct Warp(float A, float B, float C, float D)
{
    public static Warp Identity => new(1, 0, 0, 1);

    public float Determinant => A * D - B * C;

    /// <summary>
    /// The largest factor by which any direction is stretched or shrunk. It is infinite for a mirror.
    /// </summary>
    public float Strain
    {
        get
        {
            // The matrix is a scaled rotation plus a scaled reflection. Its singular values are the sum and the
            // difference of their scales.
            var rotationScale = float.Hypot(A + D, C - B) / 2;
            var reflectionScale = float.Hypot(A - D, C + B) / 2;
            var keepsOrientation = rotationScale > reflectionScale;
            if (!keepsOrientation)
            {
                return float.PositiveInfinity;
            }

            var stretch = rotationScale + reflectionScale;
            var shrinkage = 1 / (rotationScale - reflectionScale);
            return Math.Max(stretch, shrinkage);
        }
    }

    public static Warp operator *(Warp x, Warp y) =>
        new(x.A * y.A + x.B * y.C, x.A * y.B + x.B * y.D, x.C * y.A + x.D * y.C, x.C * y.B + x.D * y.D);

    /// <summary>A pixel of the second image, moved by an offset that is given in the first.</summary>
    public Pixel Moved(Pixel pixel, double byU, double byV) =>
        new(pixel.U + A * byU + B * byV, pixel.V + C * byU + D * byV);

    public Warp Inverse() => new(D / Determinant, -B / Determinant, -C / Determinant, A / Determinant);
}
