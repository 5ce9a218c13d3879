namespace VslamEval.Evaluation.Alignment;

/// <summary>Finds the rotation R that maximises tr(Rᵀ M) for a 3x3 matrix M.</summary>
/// <remarks>
/// <para>
/// Two problems come down to this. For points, M is their cross-covariance: see <see cref="PointFit"/>. For
/// orientations, the sum of |Tᵢ - R Eᵢ|² over true rotations Tᵢ and estimates Eᵢ is a constant minus 2 tr(Rᵀ M), with
/// M = Σ Tᵢ Eᵢᵀ.
/// </para>
/// <para>
/// Horn's method writes R by its unit quaternion q = (w, v), as R = (w² - |v|²) I + 2 v vᵀ + 2 w [v]×. Let d be the
/// vector with [d]× = M - Mᵀ. Then
/// <code>
/// tr(Rᵀ M) = (w² - |v|²) tr M + 2 vᵀ M v + 2 w v·d = qᵀ N q,   with N = | tr M   dᵀ              |
///                                                                       | d      M + Mᵀ - tr M I |.
/// </code>
/// Among unit vectors, a quadratic form is largest at the eigenvector of its largest eigenvalue. Every unit quaternion
/// is a proper rotation, so no reflection can come out, as it can from a singular value decomposition.
/// </para>
/// <para>
/// If R may only turn about a given unit axis a, as in the alignment by yaw, Rodrigues' formula for the angle φ gives
/// <code>tr(Rᵀ M) = cos φ (tr M - aᵀ M a) + sin φ a·d + aᵀ M a,</code>
/// which is largest at φ = atan2(a·d, tr M - aᵀ M a).
/// </para>
/// </remarks>
internal static class RotationFit
{
    /// <summary>The best of all rotations.</summary>
    public static Rotation Best(Matrix3d m)
    {
        var d = AntisymmetricPart(m);
        var trace = m.Trace;
        var xx = 2 * m[0, 0] - trace;
        var yy = 2 * m[1, 1] - trace;
        var zz = 2 * m[2, 2] - trace;
        var xy = m[0, 1] + m[1, 0];
        var xz = m[0, 2] + m[2, 0];
        var yz = m[1, 2] + m[2, 1];

        // csharpier-ignore
        double[] quadraticForm =
        [
            trace, d.X, d.Y, d.Z,
            d.X,   xx,  xy,  xz,
            d.Y,   xy,  yy,  yz,
            d.Z,   xz,  yz,  zz,
        ];
        var quaternion = DominantEigenpair.Of(size: 4, quadraticForm).Vector;
        return new Rotation(quaternion[0], quaternion[1], quaternion[2], quaternion[3]);
    }

    /// <summary>The best of the rotations about one unit axis.</summary>
    public static Rotation BestAbout(Vector3d axis, Matrix3d m)
    {
        var sineWeight = axis.Dot(AntisymmetricPart(m));
        var cosineWeight = m.Trace - axis.Dot(m * axis);
        var angle = Math.Atan2(sineWeight, cosineWeight);
        return Rotation.Exp(angle * axis);
    }

    /// <summary>The M whose best rotation turns the estimated orientations closest to the true ones.</summary>
    public static Matrix3d OrientationSum(IEnumerable<PosePair> pairs)
    {
        var sum = default(Matrix3d);
        foreach (var (truth, estimate) in pairs)
        {
            sum += (truth.Rotation * estimate.Rotation.Inverse()).ToMatrix();
        }

        return sum;
    }

    /// <summary>The vector d with [d]× = M - Mᵀ.</summary>
    private static Vector3d AntisymmetricPart(Matrix3d m) =>
        new(m[2, 1] - m[1, 2], m[0, 2] - m[2, 0], m[1, 0] - m[0, 1]);
}
