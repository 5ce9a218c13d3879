namespace VslamEval.Slam;

internal static class QuadraticFit
{
    /// <summary>
    /// The minimum of the least-squares quadratic through 3x3x3 samples, x running fastest, as an offset from the middle;
    /// null where there is none within a step. On this grid x, xy and x² - ⅔ are orthogonal, so each coefficient is one weighted sum.
    /// </summary>
    public static Vector3d? Minimum(ReadOnlySpan<double> samples)
    {
        Vector3d gradient = default,
            squares = default,
            mixed = default;
        for (var i = 0; i < 27; i++)
        {
            var (x, y, z) = (i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1);
            gradient += samples[i] / 18 * new Vector3d(x, y, z);
            squares += samples[i] / 3 * new Vector3d(x * x - 2.0 / 3, y * y - 2.0 / 3, z * z - 2.0 / 3);
            mixed += samples[i] / 12 * new Vector3d(y * z, x * z, x * y);
        }

        var hessian = new Matrix3d(
            new(squares.X, mixed.Z, mixed.Y),
            new(mixed.Z, squares.Y, mixed.X),
            new(mixed.Y, mixed.X, squares.Z)
        );
        var offset = -(hessian.Inverse() * gradient);
        var isBowl = squares.X > 0 && squares.X * squares.Y > mixed.Z * mixed.Z && hessian.Determinant > 0;
        return isBowl && Math.Max(Math.Abs(offset.X), Math.Max(Math.Abs(offset.Y), Math.Abs(offset.Z))) <= 1
            ? offset
            : null;
    }
}
