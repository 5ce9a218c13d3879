using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Filtering;

/// <summary>Converts between the 3x3 matrices and 3-vectors of geometry and the general matrices of a filter.</summary>
internal static class MatrixBlocks
{
    /// <summary>Writes a 3x3 block with its top left corner at a row and column.</summary>
    public static void Put(this Matrix matrix, int row, int column, Matrix3d block)
    {
        Put(matrix.Row(row)[column..], block.Row0);
        Put(matrix.Row(row + 1)[column..], block.Row1);
        Put(matrix.Row(row + 2)[column..], block.Row2);
    }

    /// <summary>Writes a vector into the first three entries of a span.</summary>
    public static void Put(Span<double> target, Vector3d vector)
    {
        target[0] = vector.X;
        target[1] = vector.Y;
        target[2] = vector.Z;
    }

    /// <summary>Writes a vector downwards from a row and column.</summary>
    public static void PutColumn(this Matrix matrix, int row, int column, Vector3d vector)
    {
        matrix[row, column] = vector.X;
        matrix[row + 1, column] = vector.Y;
        matrix[row + 2, column] = vector.Z;
    }

    /// <summary>Reads the 3x3 block that has its top left corner at a row and column.</summary>
    public static Matrix3d Get(this Matrix matrix, int row, int column)
    {
        var row0 = Vector(matrix.Row(row)[column..]);
        var row1 = Vector(matrix.Row(row + 1)[column..]);
        var row2 = Vector(matrix.Row(row + 2)[column..]);
        return new Matrix3d(row0, row1, row2);
    }

    /// <summary>Reads the first three entries of a span.</summary>
    public static Vector3d Vector(ReadOnlySpan<double> values) => new(values[0], values[1], values[2]);

    /// <summary>The matrix that moves a tangent vector between frames: T Exp(δ) = Exp(Adjoint(T) δ) T.</summary>
    public static Matrix Adjoint(Pose pose)
    {
        var rotation = pose.Rotation.ToMatrix();
        return UpperTriangular(rotation, Matrix3d.Skew(pose.Translation) * rotation);
    }

    /// <summary>The 6x6 matrix [A B; 0 A], the shape of every linear map that SE(3) makes on its tangents.</summary>
    public static Matrix UpperTriangular(Matrix3d diagonal, Matrix3d corner)
    {
        var matrix = new Matrix(PoseStateBlock.Size, PoseStateBlock.Size);
        matrix.Put(row: 0, column: 0, diagonal);
        matrix.Put(row: 0, column: 3, corner);
        matrix.Put(row: 3, column: 3, diagonal);
        return matrix;
    }

    /// <summary>
    /// A covariance's entries for the log. Rounding can leave a variance that should be zero just below it, so those
    /// are raised to zero, in place.
    /// </summary>
    public static double[] Logged(this Matrix covariance)
    {
        for (var i = 0; i < covariance.Rows; i++)
        {
            covariance[i, i] = Math.Max(covariance[i, i], 0);
        }

        return covariance.Data;
    }
}
