namespace VslamEval.Slam.Vision;

/// <summary>
/// Finds a minimum between samples by fitting a quadratic to 3x3x3 of them, as in section 3 of Funke and Pietzsch.
/// </summary>
/// <remarks>
/// On the grid {-1, 0, 1}³ the functions x, xy and x² - ⅔, and their like for the other axes, are orthogonal. The
/// least-squares coefficient of each is therefore one weighted sum of the samples over its squared norm: 18 for x, 12
/// for xy, and 6 for x² - ⅔. The coefficients of x are the gradient g at the middle. Those of xy, and twice those of
/// x² - ⅔, make the Hessian H. The minimum lies at -H⁻¹g.
/// </remarks>
internal static class QuadraticFit
{
    public const int SampleCount = 27;

    /// <summary>The index of the sample at (0, 0, 0).</summary>
    public const int MiddleSample = 13;

    /// <summary>The grid position of a sample. The first coordinate runs fastest.</summary>
    public static (int X, int Y, int Z) PositionOf(int sample) => (sample % 3 - 1, sample / 3 % 3 - 1, sample / 9 - 1);

    /// <summary>The minimum's offset from the middle sample, or null where there is none within a step.</summary>
    public static Vector3d? Minimum(ReadOnlySpan<double> samples)
    {
        Vector3d gradient = default;
        Vector3d diagonal = default;
        Vector3d offDiagonal = default;
        for (var i = 0; i < SampleCount; i++)
        {
            var (x, y, z) = PositionOf(i);
            gradient += samples[i] / 18 * new Vector3d(x, y, z);
            diagonal += samples[i] / 3 * new Vector3d(x * x - 2.0 / 3, y * y - 2.0 / 3, z * z - 2.0 / 3);
            offDiagonal += samples[i] / 12 * new Vector3d(y * z, x * z, x * y);
        }

        var (xx, yy, zz) = diagonal;
        var (yz, xz, xy) = offDiagonal;
        var hessian = new Matrix3d(new Vector3d(xx, xy, xz), new Vector3d(xy, yy, yz), new Vector3d(xz, yz, zz));
        var isPositiveDefinite = xx > 0 && xx * yy > xy * xy && hessian.Determinant > 0;
        if (!isPositiveDefinite)
        {
            return null;
        }

        var offset = -(hessian.Inverse() * gradient);
        var isWithinGrid = Math.Abs(offset.X) <= 1 && Math.Abs(offset.Y) <= 1 && Math.Abs(offset.Z) <= 1;
        return isWithinGrid ? offset : null;
    }
}
