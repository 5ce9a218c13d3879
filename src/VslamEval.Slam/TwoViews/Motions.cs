namespace VslamEval.Slam;

/// <summary>The motions that a matrix between two views allows, as second-from-first with a translation of length 1.</summary>
internal static class Motions
{
    /// <summary>E = [t]× R = U diag(1, 1, 0) Vᵀ has t = ±U e₃, and R = U W Vᵀ for a quarter turn W about z in either sense.</summary>
    public static IEnumerable<Pose> OfEssential(Matrix3d essential)
    {
        var (left, right) = LinearFits.Bases(essential);
        return ((double[])[1, -1]).SelectMany(sense =>
            Both(left.Transposed() * new Matrix3d(sense * right.Row1, -sense * right.Row0, right.Row2), left.Row2)
        );
    }

    /// <summary>
    /// For H = R + t nᵀ between rays, after Ma, Soatto, Košecká and Sastry. H acts as R on the plane normal to n, so it keeps lengths there.
    /// Just two planes have that property, and both hold the middle singular vector.
    /// </summary>
    public static IEnumerable<Pose> OfHomography(Matrix3d homography)
    {
        var (values, (largest, middle, least)) = LinearFits.Singular(homography);

        // Both cameras see the same side of the plane, so the determinant is positive.
        var h = Math.CopySign(1 / values.Y, homography.Determinant) * homography;
        double Root(double ratio) => Math.Sqrt(Math.Abs(ratio * ratio - 1));
        return ((double[])[1, -1]).SelectMany(side =>
        {
            var kept = (Root(values.Z / values.Y) * largest + side * Root(values.X / values.Y) * least).Normalized();
            var normal = middle.Cross(kept);
            var rotation =
                Matrix3d.FromColumns(h * middle, h * kept, (h * middle).Cross(h * kept))
                * new Matrix3d(middle, kept, normal);
            return Both(rotation, ((h - rotation) * normal).Normalized());
        });
    }

    /// <summary>Triangulates: the inverse depth ρ along the first ray that makes R first + ρ t most nearly parallel to the second.</summary>
    public static double InverseDepth(Pose secondFromFirst, Correspondence rays)
    {
        var lever = rays.Second.Cross(secondFromFirst.Translation);
        return -lever.Dot(rays.Second.Cross(secondFromFirst.Rotation * rays.First)) / lever.Dot(lever);
    }

    /// <summary>The cheirality test: whether the point lies in front of both cameras.</summary>
    public static bool IsInFront(Pose secondFromFirst, Correspondence rays) =>
        InverseDepth(secondFromFirst, rays) is > 0 and var inverseDepth
        && (secondFromFirst.Rotation * rays.First + inverseDepth * secondFromFirst.Translation).Z > 0;

    private static Pose[] Both(Matrix3d rotation, Vector3d direction) =>
        Math.Abs(rotation.Determinant - 1) < 1e-4 && direction.IsFinite
            ? [new(Rotation.FromMatrix(rotation), direction), new(Rotation.FromMatrix(rotation), -direction)]
            : [];
}
