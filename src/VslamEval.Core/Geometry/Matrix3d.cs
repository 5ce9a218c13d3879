using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>A 3x3 matrix of doubles, stored by rows. It multiplies vectors from the left, as columns.</summary>
/// <param name="Row0">The top row.</param>
/// <param name="Row1">The middle row.</param>
/// <param name="Row2">The bottom row.</param>
public readonly record struct Matrix3d(Vector3d Row0, Vector3d Row1, Vector3d Row2)
{
    /// <summary>The identity matrix.</summary>
    public static Matrix3d Identity => new(Vector3d.UnitX, Vector3d.UnitY, Vector3d.UnitZ);

    /// <summary>The determinant.</summary>
    public double Determinant => Row0.Dot(Row1.Cross(Row2));

    /// <summary>The sum of the diagonal entries.</summary>
    public double Trace => Row0.X + Row1.Y + Row2.Z;

    /// <summary>Gets one entry.</summary>
    /// <param name="row">The row, from 0 to 2.</param>
    /// <param name="column">The column, from 0 to 2.</param>
    /// <exception cref="ArgumentOutOfRangeException">The row or the column is not 0, 1 or 2.</exception>
    public double this[int row, int column]
    {
        get
        {
            var entries = row switch
            {
                0 => Row0,
                1 => Row1,
                2 => Row2,
                _ => throw new ArgumentOutOfRangeException(nameof(row)),
            };
            return entries[column];
        }
    }

    /// <summary>Adds two matrices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3d operator +(Matrix3d a, Matrix3d b) => new(a.Row0 + b.Row0, a.Row1 + b.Row1, a.Row2 + b.Row2);

    /// <summary>Subtracts <paramref name="b"/> from <paramref name="a"/>.</summary>
    public static Matrix3d operator -(Matrix3d a, Matrix3d b) => new(a.Row0 - b.Row0, a.Row1 - b.Row1, a.Row2 - b.Row2);

    /// <summary>Multiplies a matrix by a scalar.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3d operator *(double s, Matrix3d a) => new(s * a.Row0, s * a.Row1, s * a.Row2);

    /// <summary>Multiplies a matrix by a column vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3d operator *(Matrix3d a, Vector3d v) => new(a.Row0.Dot(v), a.Row1.Dot(v), a.Row2.Dot(v));

    /// <summary>Multiplies two matrices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3d operator *(Matrix3d a, Matrix3d b) =>
        new(b.WeightedSumOfRows(a.Row0), b.WeightedSumOfRows(a.Row1), b.WeightedSumOfRows(a.Row2));

    /// <summary>Returns the matrix with these columns, from left to right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3d FromColumns(Vector3d x, Vector3d y, Vector3d z) =>
        new(new Vector3d(x.X, y.X, z.X), new Vector3d(x.Y, y.Y, z.Y), new Vector3d(x.Z, y.Z, z.Z));

    /// <summary>
    /// Returns the skew-symmetric matrix [v]× of the cross product: <c>Skew(v) * w</c> equals <c>v.Cross(w)</c>.
    /// </summary>
    public static Matrix3d Skew(Vector3d v) =>
        new(new Vector3d(0, -v.Z, v.Y), new Vector3d(v.Z, 0, -v.X), new Vector3d(-v.Y, v.X, 0));

    /// <summary>Returns the outer product a bᵀ.</summary>
    public static Matrix3d Outer(Vector3d a, Vector3d b) => new(a.X * b, a.Y * b, a.Z * b);

    /// <summary>Returns the transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix3d Transposed() => FromColumns(Row0, Row1, Row2);

    /// <summary>Returns the inverse. For a singular matrix its entries are not finite.</summary>
    public Matrix3d Inverse()
    {
        var adjugate = FromColumns(Row1.Cross(Row2), Row2.Cross(Row0), Row0.Cross(Row1));
        return (1 / Determinant) * adjugate;
    }

    /// <summary>The row vector <paramref name="weights"/> times this matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3d WeightedSumOfRows(Vector3d weights) => weights.X * Row0 + weights.Y * Row1 + weights.Z * Row2;
}
