namespace VslamEval.Slam.TwoViews;

/// <summary>
/// The motions that a matrix between two views allows, and the depths that a motion gives. A motion is
/// second-from-first = (R, t), with a translation of length 1.
/// </summary>
internal static class Motions
{
    /// <summary>A result whose determinant is further from 1 than this is no rotation, and is dropped.</summary>
    private const double DeterminantTolerance = 1e-4;

    private static readonly double[] BothSigns = [1, -1];

    /// <summary>The four motions of an essential matrix.</summary>
    /// <remarks>
    /// E = [t]× R = U diag(1, 1, 0) Vᵀ has t = ±U e₃, and R = U W Vᵀ for a quarter turn W about z in either sense.
    /// </remarks>
    public static IEnumerable<Pose> OfEssential(Matrix3d essential)
    {
        var (left, right) = SingularVectors.LeftAndRight(essential);
        var motions = new List<Pose>();
        foreach (var sense in BothSigns)
        {
            var turnedRight = new Matrix3d(sense * right.Row1, -sense * right.Row0, right.Row2);
            motions.AddRange(InBothDirections(left.Transposed() * turnedRight, left.Row2));
        }

        return motions;
    }

    /// <summary>The four motions of a homography between rays, after Ma, Soatto, Košecká and Sastry.</summary>
    /// <remarks>
    /// Scaled to a middle singular value of 1, the homography is H = R + t nᵀ, with the normal n of the scene's plane.
    /// It acts as R on all directions normal to n, so it keeps their lengths. Just two planes have that property. With
    /// the right singular vectors vᵢ, they are spanned by v₂ and by
    /// <code>
    ///   u ∥ √(1 - σ₃²) v₁ ± √(σ₁² - 1) v₃.
    /// </code>
    /// Each gives n = v₂ × u. R takes (v₂, u, n) to (Hv₂, Hu, Hv₂ × Hu), and t = (H - R) n.
    /// </remarks>
    public static IEnumerable<Pose> OfHomography(Matrix3d homography)
    {
        var (values, right) = SingularVectors.ValuesAndRight(homography);
        var (v1, v2, v3) = right;
        var weightOfV1 = RootOfDistanceFromOne(values.Z / values.Y);
        var weightOfV3 = RootOfDistanceFromOne(values.X / values.Y);

        // Both cameras see the same side of the plane, so the determinant is positive.
        var h = Math.CopySign(1 / values.Y, homography.Determinant) * homography;

        var motions = new List<Pose>();
        foreach (var side in BothSigns)
        {
            var u = (weightOfV1 * v1 + side * weightOfV3 * v3).Normalized();
            var normal = v2.Cross(u);
            var rotatedBasis = Matrix3d.FromColumns(h * v2, h * u, (h * v2).Cross(h * u));
            var rotation = rotatedBasis * new Matrix3d(v2, u, normal);
            var translation = (h - rotation) * normal;
            motions.AddRange(InBothDirections(rotation, translation.Normalized()));
        }

        return motions;
    }

    /// <summary>Triangulates a point, and returns its inverse depth ρ along the first ray x.</summary>
    /// <remarks>
    /// The second camera sees the point in the direction R x + ρt, which should be parallel to its ray x′. So ρ
    /// minimises |x′ × R x + ρ x′ × t|².
    /// </remarks>
    public static double InverseDepth(Pose secondFromFirst, Correspondence rays)
    {
        var errorAtInfinity = rays.Second.Cross(secondFromFirst.Rotation * rays.First);
        var errorPerInverseDepth = rays.Second.Cross(secondFromFirst.Translation);
        return -errorPerInverseDepth.Dot(errorAtInfinity) / errorPerInverseDepth.Dot(errorPerInverseDepth);
    }

    /// <summary>The cheirality test: whether the triangulated point lies in front of both cameras.</summary>
    public static bool IsInFront(Pose secondFromFirst, Correspondence rays)
    {
        var inverseDepth = InverseDepth(secondFromFirst, rays);
        var inSecond = secondFromFirst.Rotation * rays.First + inverseDepth * secondFromFirst.Translation;
        return inverseDepth > 0 && inSecond.Z > 0;
    }

    /// <summary>√|σ² - 1|.</summary>
    private static double RootOfDistanceFromOne(double value) => Math.Sqrt(Math.Abs(value * value - 1));

    /// <summary>
    /// The two motions with ±t, or none if a degenerate matrix has given no rotation or no direction.
    /// </summary>
    private static Pose[] InBothDirections(Matrix3d rotationMatrix, Vector3d direction)
    {
        var isRotation = Math.Abs(rotationMatrix.Determinant - 1) < DeterminantTolerance;
        if (!isRotation || !direction.IsFinite)
        {
            return [];
        }

        var rotation = Rotation.FromMatrix(rotationMatrix);
        return [new Pose(rotation, direction), new Pose(rotation, -direction)];
    }
}
