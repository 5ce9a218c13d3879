using VslamEval.Evaluation.Alignment;

namespace VslamEval.Tests.Evaluation;

/// <summary>The best rotation for matrices at the edge of what an eigenvalue solver can take.</summary>
public class RotationFitTests
{
    [Theory]
    [InlineData(1e-300)]
    [InlineData(1)]
    [InlineData(1e300)]
    public void A_multiple_of_a_rotation_gives_that_rotation_at_any_magnitude(double magnitude)
    {
        var expected = Rotation.Exp(new Vector3d(0.3, -0.5, 0.2));

        var fitted = RotationFit.Best(magnitude * expected.ToMatrix());

        Assert.InRange((expected.Inverse() * fitted).Angle, 0, 1e-14);
        Assert.Equal(expected.W, fitted.W, 1e-14);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_matrix_that_favours_no_rotation_gives_the_identity(double factor)
    {
        var fitted = RotationFit.Best(factor * Matrix3d.Identity);

        Assert.Equal(Rotation.Identity, fitted);
    }

    [Fact]
    public void Points_on_a_line_are_fitted_onto_themselves_without_a_roll_about_it()
    {
        var direction = new Vector3d(0.1, 0.7, -0.3);
        var points = Enumerable.Range(0, 10).Select(i => i * direction);

        var fit = new PointFit([.. points.Select(point => new PointPair(point, point))]).Best(withScale: false);

        Assert.Equal(Similarity.Identity, fit);
    }
}
