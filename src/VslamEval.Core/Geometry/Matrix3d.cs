using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>A 3x3 matrix, by rows.</summary>
/// <param name="Row0">The first row.</param>
/// <param name="Row1">The second row.</param>
/// <param name="Row2">The third row.</param>
public readonly record struct Matrix3d(Vector3d Row0, Vector3d Row1, Vector3d Row2)
{
    /// <summary>The identity.</summary>
    public static Matrix3d Identity => new(Vector3d.UnitX, Vector3d.UnitY, Vector3d.UnitZ);

    /// <summary>The determinant.</summary>
    public double Determinant => Row0.Dot(Row1.Cross(Row2));

    /// <summary>The sum of the diagonal.</summary>
    public double Trace => Row0.X + Row1.Y + Row2.Z;

    /// <summary>One entry.</summary>
    public double this[int row, int column] =>
        (
            row switch
            {
                0 => Row0,
                1 => Row1,
                2 => Row2,
                _ => throw new ArgumentOutOfRangeException(nameof(row)),
            }
        )[column];

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3d operator +(Matrix3d a, Matrix3d b) => new(a.Row0 + b.Row0, a.Row1 + b.Row1, a.Row2 + b.Row2);

    /// <summary>The difference.</summary>
    public static Matrix3d operator -(Matrix3d a, Matrix3d b) => new(a.Row0 - b.Row0, a.Row1 - b.Row1, a.Row2 - b.Row2);

    /// <summary>A multiple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3d operator *(double s, Matrix3d a) => new(s * a.Row0, s * a.Row1, s * a.Row2);

    /// <summary>The product with a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3d operator *(Matrix3d a, Vector3d v) => new(a.Row0.Dot(v), a.Row1.Dot(v), a.Row2.Dot(v));

    /// <summary>The matrix product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3d operator *(Matrix3d a, Matrix3d b) =>
        new(b.Combine(a.Row0), b.Combine(a.Row1), b.Combine(a.Row2));

    /// <summary>The matrix with these columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3d FromColumns(Vector3d x, Vector3d y, Vector3d z) =>
        new(new(x.X, y.X, z.X), new(x.Y, y.Y, z.Y), new(x.Z, y.Z, z.Z));

    /// <summary>The matrix that takes w to <paramref name="v"/> × w.</summary>
    public static Matrix3d Skew(Vector3d v) => new(new(0, -v.Z, v.Y), new(v.Z, 0, -v.X), new(-v.Y, v.X, 0));

    /// <summary>The column <paramref name="a"/> times the row <paramref name="b"/>.</summary>
    public static Matrix3d Outer(Vector3d a, Vector3d b) => new(a.X * b, a.Y * b, a.Z * b);

    /// <summary>The transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix3d Transposed() => FromColumns(Row0, Row1, Row2);

    /// <summary>The inverse; not finite for a singular matrix.</summary>
    public Matrix3d Inverse() => (1 / Determinant) * FromColumns(Row1.Cross(Row2), Row2.Cross(Row0), Row0.Cross(Row1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3d Combine(Vector3d weights) => weights.X * Row0 + weights.Y * Row1 + weights.Z * Row2;
}
