using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace VslamEval.Slam.TwoViews;

/// <summary>
/// What two-view geometry needs of the singular value decomposition A = U diag(σ) Vᵀ, with σ falling. MathNet computes
/// it.
/// </summary>
/// <remarks>
/// The sign of a singular vector is arbitrary, and no caller depends on it. A degenerate sample can give a matrix that
/// is not finite. Its results are NaN, so that a model made from them has no inliers.
/// </remarks>
internal static class SingularVectors
{
    /// <summary>A singular value below this share of the largest says nothing about its left vector.</summary>
    private const double MinRelativeValue = 1e-9;

    /// <summary>Returns σ, and Vᵀ with the sign of its last row chosen so that it is a rotation.</summary>
    public static (Vector3d Values, Matrix3d Right) ValuesAndRight(Matrix3d matrix)
    {
        if (TryDecompose(Matrix<double>.Build.Dense(3, 3, (row, column) => matrix[row, column])) is not { } svd)
        {
            var unknown = new Vector3d(double.NaN, double.NaN, double.NaN);
            return (unknown, new Matrix3d(unknown, unknown, unknown));
        }

        var first = ToVector3d(svd.VT.Row(0));
        var second = ToVector3d(svd.VT.Row(1));
        return (ToVector3d(svd.S), new Matrix3d(first, second, first.Cross(second)));
    }

    /// <summary>
    /// Returns Uᵀ and Vᵀ, both as rotations. The left vectors follow from A vᵢ = σᵢ uᵢ. Where the rank is too low for
    /// that, any perpendicular direction is filled in.
    /// </summary>
    public static (Matrix3d Left, Matrix3d Right) LeftAndRight(Matrix3d matrix)
    {
        var right = ValuesAndRight(matrix).Right;
        var imageOfFirst = matrix * right.Row0;
        var first = imageOfFirst.Normalized();

        Vector3d[] choicesForSecond = [matrix * right.Row1, Vector3d.UnitX, Vector3d.UnitY];
        var third = choicesForSecond
            .Select(first.Cross)
            .FirstOrDefault(normal => normal.Length > MinRelativeValue * imageOfFirst.Length)
            .Normalized();
        return (new Matrix3d(first, third.Cross(first), third), right);
    }

    /// <summary>
    /// The x of length 1 that makes |Ax| least, which is the last right singular vector. A may have any number of rows.
    /// </summary>
    public static double[] NullVector(Matrix<double> matrix)
    {
        // MathNet always forms the whole square U, which is huge for many rows. The small R of A = QR has the same V.
        var isTall = matrix.RowCount > matrix.ColumnCount;
        var reduced = isTall ? matrix.QR(QRMethod.Thin).R : matrix;
        if (TryDecompose(reduced) is not { } svd)
        {
            return [.. Enumerable.Repeat(double.NaN, matrix.ColumnCount)];
        }

        return svd.VT.Row(matrix.ColumnCount - 1).ToArray();
    }

    /// <summary>Returns null for a matrix that is not finite, or so large that the arithmetic overflows.</summary>
    private static Svd<double>? TryDecompose(Matrix<double> matrix)
    {
        if (!matrix.Enumerate().All(double.IsFinite))
        {
            return null;
        }

        try
        {
            return matrix.Svd();
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }

    private static Vector3d ToVector3d(Vector<double> vector) => new(vector[0], vector[1], vector[2]);
}
