using MathNet.Numerics.LinearAlgebra;
using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.TwoViews;

/// <summary>Fits the matrices that relate two views to any number of correspondences x ↔ x′.</summary>
/// <remarks>
/// A constraint of the form aᵀM b = 0 is linear in the nine entries of M: it says that M, read as a vector, is
/// orthogonal to the outer product a bᵀ. With one such row for each constraint, the best M of length 1 is the last
/// right singular vector. The points of each view are first moved by a similarity T that gives them a mean of 0 and a
/// mean squared length of 2, or the size of the pixel coordinates would swamp the third coordinate.
/// </remarks>
internal static class LinearFits
{
    private const int EntryCount = 9;

    /// <summary>Hartley's normalised 8-point algorithm, for the F of rank 2 with x′ᵀF x = 0.</summary>
    public static Matrix3d Fundamental(IReadOnlyList<Correspondence> pairs)
    {
        var normaliseFirst = Normalisation(pairs.Select(pair => pair.First));
        var normaliseSecond = Normalisation(pairs.Select(pair => pair.Second));

        var constraints = new List<Matrix3d>(pairs.Count);
        foreach (var pair in pairs)
        {
            constraints.Add(Matrix3d.Outer(normaliseSecond * pair.Second, normaliseFirst * pair.First));
        }

        var fit = MostOrthogonalTo(constraints);

        // Taking out the part along the last singular vector leaves the nearest matrix of rank 2.
        var weakest = SingularVectors.ValuesAndRight(fit).Right.Row2;
        var ofRankTwo = fit - Matrix3d.Outer(fit * weakest, weakest);
        return normaliseSecond.Transposed() * ofRankTwo * normaliseFirst;
    }

    /// <summary>
    /// The H with x′ ∥ H x. Each pair gives two constraints: H x lies on the vertical line through x′, and on the
    /// horizontal one.
    /// </summary>
    public static Matrix3d Homography(IReadOnlyList<Correspondence> pairs)
    {
        var normaliseFirst = Normalisation(pairs.Select(pair => pair.First));
        var normaliseSecond = Normalisation(pairs.Select(pair => pair.Second));

        var constraints = new List<Matrix3d>(2 * pairs.Count);
        foreach (var pair in pairs)
        {
            var first = normaliseFirst * pair.First;
            var second = normaliseSecond * pair.Second;
            var verticalLine = new Vector3d(1, 0, -second.X);
            var horizontalLine = new Vector3d(0, 1, -second.Y);
            constraints.Add(Matrix3d.Outer(verticalLine, first));
            constraints.Add(Matrix3d.Outer(horizontalLine, first));
        }

        return normaliseSecond.Inverse() * MostOrthogonalTo(constraints) * normaliseFirst;
    }

    /// <summary>
    /// The rotation that takes the first directions nearest to the second. It is U Vᵀ, from the singular vectors of the
    /// sum of x′xᵀ over the unit rays.
    /// </summary>
    public static Matrix3d Rotation(IEnumerable<Correspondence> rays)
    {
        Matrix3d correlation = default;
        foreach (var pair in rays)
        {
            correlation += Matrix3d.Outer(pair.Second.Normalized(), pair.First.Normalized());
        }

        var (left, right) = SingularVectors.LeftAndRight(correlation);
        return left.Transposed() * right;
    }

    /// <summary>The similarity T for one view's points.</summary>
    private static Matrix3d Normalisation(IEnumerable<Vector3d> points)
    {
        var sum = Vector3d.Zero;
        foreach (var point in points)
        {
            sum += point;
        }

        var mean = sum / sum.Z;
        var meanSquaredDistance = points.Average(point => (point - mean).Dot(point - mean));
        var scale = Math.Sqrt(2 / meanSquaredDistance);
        return new Matrix3d(
            new Vector3d(scale, 0, -scale * mean.X),
            new Vector3d(0, scale, -scale * mean.Y),
            Vector3d.UnitZ
        );
    }

    /// <summary>The matrix of length 1 that is most nearly orthogonal to all the given ones.</summary>
    private static Matrix3d MostOrthogonalTo(List<Matrix3d> constraints)
    {
        var rows = Matrix<double>.Build.Dense(constraints.Count, EntryCount);
        foreach (var (row, constraint) in constraints.Index())
        {
            for (var entry = 0; entry < EntryCount; entry++)
            {
                rows[row, entry] = constraint[entry / 3, entry % 3];
            }
        }

        ReadOnlySpan<double> entries = SingularVectors.NullVector(rows);
        return new Matrix3d(
            MatrixBlocks.Vector(entries[..3]),
            MatrixBlocks.Vector(entries[3..6]),
            MatrixBlocks.Vector(entries[6..])
        );
    }
}
