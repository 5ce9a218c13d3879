using MathNet.Numerics.LinearAlgebra;
using VslamEval.Numerics.Dense;

namespace VslamEval.Tests;

/// <summary>Copies between our matrices and MathNet's, which is the dense oracle of the tests.</summary>
internal static class MatrixConversions
{
    public static Matrix<double> ToMathNet(this Matrix matrix) =>
        Matrix<double>.Build.Dense(matrix.Rows, matrix.Columns, (row, column) => matrix[row, column]);

    /// <summary>The copy is a block of a larger matrix, so that offsets and strides are tested too.</summary>
    public static Matrix ToOurs(this Matrix<double> matrix)
    {
        var larger = new Matrix(matrix.RowCount + 3, matrix.ColumnCount + 5);
        var block = larger.Block(1, 2, matrix.RowCount, matrix.ColumnCount);
        foreach (var (row, column, value) in matrix.EnumerateIndexed())
        {
            block[row, column] = value;
        }

        return block;
    }
}
