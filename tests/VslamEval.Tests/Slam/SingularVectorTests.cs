using MathNet.Numerics.LinearAlgebra;
using VslamEval.Slam.Filtering;
using VslamEval.Slam.TwoViews;

namespace VslamEval.Tests.Slam;

/// <summary>
/// The singular vectors that two-view geometry uses. The oracles are the properties that define them, and the
/// eigenvectors of AᵀA, which come from another algorithm.
/// </summary>
public class SingularVectorTests
{
    private const double ValueTolerance = 1e-12;
    private const double VectorTolerance = 1e-10;

    [Fact]
    public void The_singular_values_fall_and_with_two_rotations_give_back_the_matrix()
    {
        var entries = new Random(3).Matrix(3, 3);
        var matrix = entries.ToOurs().Get(0, 0);

        var values = SingularVectors.ValuesAndRight(matrix).Values;
        var (left, right) = SingularVectors.LeftAndRight(matrix);

        Assert.True(values.X >= values.Y && values.Y >= values.Z && values.Z >= 0);
        AssertIsRotation(left);
        AssertIsRotation(right);

        // Both factors are rotations, so the last value must carry the sign of the determinant.
        var rebuilt =
            values.X * Matrix3d.Outer(left.Row0, right.Row0)
            + values.Y * Matrix3d.Outer(left.Row1, right.Row1)
            + Math.CopySign(values.Z, matrix.Determinant) * Matrix3d.Outer(left.Row2, right.Row2);
        AssertNear(matrix, rebuilt, ValueTolerance);
    }

    [Theory]
    [InlineData(3, 3)]
    [InlineData(8, 9)]
    [InlineData(40, 9)]
    public void The_null_vector_is_the_least_eigenvector_of_the_Gram_matrix(int rows, int columns)
    {
        var matrix = new Random(rows).Matrix(rows, columns);
        var leastEigenvector = matrix
            .TransposeThisAndMultiply(matrix)
            .Evd(Symmetricity.Symmetric)
            .EigenVectors.Column(0);

        var nullVector = Vector<double>.Build.Dense(SingularVectors.NullVector(matrix));

        Assert.Equal(1, nullVector.L2Norm(), VectorTolerance);
        Assert.Equal(1, Math.Abs(nullVector.DotProduct(leastEigenvector)), VectorTolerance);

        // With fewer rows than columns, the least singular value is 0.
        var leastValue = rows < columns ? 0 : (matrix * leastEigenvector).L2Norm();
        Assert.Equal(leastValue, (matrix * nullVector).L2Norm(), ValueTolerance);
    }

    [Theory]
    [InlineData(8, 0)]
    [InlineData(8, 1)]
    [InlineData(40, 0)]
    [InlineData(40, 1)]
    public void A_matrix_of_low_rank_still_has_a_null_vector(int rows, double everyEntry)
    {
        var matrix = Matrix<double>.Build.Dense(rows, 9, everyEntry);

        var nullVector = Vector<double>.Build.Dense(SingularVectors.NullVector(matrix));

        Assert.Equal(1, nullVector.L2Norm(), VectorTolerance);
        Assert.Equal(0, (matrix * nullVector).L2Norm(), ValueTolerance);
    }

    [Theory]
    [InlineData(8, double.NaN)]
    [InlineData(8, double.PositiveInfinity)]
    [InlineData(40, double.NaN)]
    [InlineData(40, double.PositiveInfinity)]
    public void A_matrix_that_is_not_finite_gives_NaN_and_no_exception(int rows, double wildEntry)
    {
        var matrix = new Random(rows).Matrix(rows, 9);
        matrix[1, 2] = wildEntry;

        Assert.All(SingularVectors.NullVector(matrix), entry => Assert.True(double.IsNaN(entry)));
        Assert.False(SingularVectors.ValuesAndRight(matrix.ToOurs().Get(0, 0)).Values.IsFinite);
    }

    private static void AssertIsRotation(Matrix3d matrix)
    {
        AssertNear(Matrix3d.Identity, matrix * matrix.Transposed(), VectorTolerance);
        Assert.Equal(1, matrix.Determinant, VectorTolerance);
    }

    private static void AssertNear(Matrix3d expected, Matrix3d actual, double tolerance)
    {
        Near.Equal(expected.Row0, actual.Row0, tolerance);
        Near.Equal(expected.Row1, actual.Row1, tolerance);
        Near.Equal(expected.Row2, actual.Row2, tolerance);
    }
}
