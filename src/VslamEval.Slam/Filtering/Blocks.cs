using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>Between the 3x3 matrices of geometry and the general ones of the filter.</summary>
internal static class Blocks
{
    public static void Put(this Matrix matrix, int row, int column, Matrix3d block)
    {
        Put(matrix.Row(row)[column..], block.Row0);
        Put(matrix.Row(row + 1)[column..], block.Row1);
        Put(matrix.Row(row + 2)[column..], block.Row2);
    }

    public static void PutColumn(this Matrix matrix, int row, int column, Vector3d vector) =>
        (matrix[row, column], matrix[row + 1, column], matrix[row + 2, column]) = vector;

    public static Matrix3d Get(this Matrix matrix, int row, int column) =>
        new(
            Vector(matrix.Row(row)[column..]),
            Vector(matrix.Row(row + 1)[column..]),
            Vector(matrix.Row(row + 2)[column..])
        );

    public static Vector3d Vector(ReadOnlySpan<double> values) => new(values[0], values[1], values[2]);

    /// <summary>The matrix that moves a tangent vector between frames: T Exp(δ) = Exp(Adjoint(T) δ) T.</summary>
    public static Matrix Adjoint(Pose pose)
    {
        var rotation = pose.Rotation.ToMatrix();
        return UpperTriangular(rotation, Matrix3d.Skew(pose.Translation) * rotation);
    }

    /// <summary>The 6x6 matrix [A B; 0 A], the shape of every linear map that SE(3) makes on its tangent vectors.</summary>
    public static Matrix UpperTriangular(Matrix3d diagonal, Matrix3d corner)
    {
        var matrix = new Matrix(6, 6);
        matrix.Put(0, 0, diagonal);
        matrix.Put(0, 3, corner);
        matrix.Put(3, 3, diagonal);
        return matrix;
    }

    /// <summary>A covariance for the log. Rounding can leave a variance that should be zero just below it.</summary>
    public static double[] Logged(this Matrix covariance)
    {
        for (var i = 0; i < covariance.Rows; i++)
        {
            covariance[i, i] = Math.Max(covariance[i, i], 0);
        }

        return covariance.Data;
    }

    public static void Put(Span<double> target, Vector3d vector) => (target[0], target[1], target[2]) = vector;
}
