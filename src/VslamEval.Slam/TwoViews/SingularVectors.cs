using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>
/// What two-view geometry needs of the singular value decomposition A = U diag(σ) Vᵀ, with σ falling.
/// </summary>
internal static class SingularVectors
{
    /// <summary>A singular value below this share of the largest says nothing about its left vector.</summary>
    private const double MinRelativeValue = 1e-9;

    /// <summary>Returns σ, and Vᵀ with the sign of its last row chosen so that it is a rotation.</summary>
    public static (Vector3d Values, Matrix3d Right) ValuesAndRight(Matrix3d matrix)
    {
        var dense = new Matrix(3, 3);
        dense.Put(0, 0, matrix);
        var svd = new Svd(dense);
        var first = Blocks.Vector(svd.Right[0]);
        var second = Blocks.Vector(svd.Right[1]);
        return (Blocks.Vector(svd.Values), new Matrix3d(first, second, first.Cross(second)));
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

    /// <summary>The x of length 1 that makes |Ax| least, which is the last right singular vector.</summary>
    public static double[] NullVector(Matrix matrix) => new Svd(matrix).Right[^1];
}
