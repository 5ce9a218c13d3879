using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>One point in two views, as pixels of the same pinhole with a third coordinate of 1.</summary>
internal readonly record struct Correspondence(Vector3d First, Vector3d Second);

/// <summary>The matrices that relate two views, from as many correspondences as there are.</summary>
internal static class LinearFits
{
    /// <summary>Hartley's normalised 8-point algorithm, for the F of rank 2 with secondᵀ F first = 0.</summary>
    public static Matrix3d Fundamental(IReadOnlyList<Correspondence> pairs)
    {
        var (first, second) = (
            Normaliser(pairs.Select(pair => pair.First)),
            Normaliser(pairs.Select(pair => pair.Second))
        );
        var fit = NullMatrix([.. pairs.Select(pair => Matrix3d.Outer(second * pair.Second, first * pair.First))]);
        var weakest = Singular(fit).Right.Row2;
        return second.Transposed() * (fit - Matrix3d.Outer(fit * weakest, weakest)) * first;
    }

    /// <summary>The H with second ∥ H first: the second point lies on its own column and on its own row.</summary>
    public static Matrix3d Homography(IReadOnlyList<Correspondence> pairs)
    {
        var (first, second) = (
            Normaliser(pairs.Select(pair => pair.First)),
            Normaliser(pairs.Select(pair => pair.Second))
        );
        var rows = pairs.SelectMany(pair =>
            (first * pair.First, second * pair.Second) is var (from, to)
                ? [Matrix3d.Outer(new(1, 0, -to.X), from), Matrix3d.Outer(new(0, 1, -to.Y), from)]
                : (Matrix3d[])[]
        );
        return second.Inverse() * NullMatrix([.. rows]) * first;
    }

    /// <summary>The rotation that takes the first directions nearest to the second.</summary>
    public static Matrix3d Rotation(IEnumerable<Correspondence> rays)
    {
        var (left, right) = Bases(
            rays.Aggregate(default(Matrix3d), (sum, pair) =>
                sum + Matrix3d.Outer(pair.Second.Normalized(), pair.First.Normalized())
            )
        );
        return left.Transposed() * right;
    }

    /// <summary>The singular values, and the right singular vectors as the rows of a rotation.</summary>
    public static (Vector3d Values, Matrix3d Right) Singular(Matrix3d m)
    {
        var dense = new Matrix(3, 3);
        dense.Put(0, 0, m);
        var svd = new Svd(dense);
        var (x, y) = (Blocks.Vector(svd.Right[0]), Blocks.Vector(svd.Right[1]));
        return (Blocks.Vector(svd.Values), new(x, y, x.Cross(y)));
    }

    /// <summary>The left and right singular vectors, each as the rows of a rotation. What a low rank leaves open is filled in.</summary>
    public static (Matrix3d Left, Matrix3d Right) Bases(Matrix3d m)
    {
        var right = Singular(m).Right;
        var x = (m * right.Row0).Normalized();
        var z = ((Vector3d[])[m * right.Row1, Vector3d.UnitX, Vector3d.UnitY])
            .Select(x.Cross)
            .FirstOrDefault(normal => normal.Length > 1e-9 * (m * right.Row0).Length)
            .Normalized();
        return (new(x, z.Cross(x), z), right);
    }

    // The mean goes to the origin and the mean square distance to 2, or the pixels' size would swamp the third coordinate.
    private static Matrix3d Normaliser(IEnumerable<Vector3d> points)
    {
        var sum = points.Aggregate((a, b) => a + b);
        var mean = sum / sum.Z;
        var scale = Math.Sqrt(2 / points.Average(point => (point - mean).Dot(point - mean)));
        return new(new(scale, 0, -scale * mean.X), new(0, scale, -scale * mean.Y), Vector3d.UnitZ);
    }

    /// <summary>The matrix of length 1 that is most nearly orthogonal to all the given ones.</summary>
    private static Matrix3d NullMatrix(Matrix3d[] constraints)
    {
        var rows = new Matrix(constraints.Length, 9);
        for (var i = 0; i < rows.Data.Length; i++)
        {
            rows.Data[i] = constraints[i / 9][i % 9 / 3, i % 3];
        }

        var last = new Svd(rows).Right[8];
        return new(Blocks.Vector(last), Blocks.Vector(last.AsSpan(3)), Blocks.Vector(last.AsSpan(6)));
    }
}
