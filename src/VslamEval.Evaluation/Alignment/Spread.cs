namespace VslamEval.Evaluation.Alignment;

/// <summary>How far a set of points spreads about its mean, along its principal axis and away from it.</summary>
/// <param name="Axis">The principal axis, as a unit vector of either sign.</param>
/// <param name="Along">The root mean square of the points' offsets along that axis.</param>
/// <param name="Across">The root mean square of their distances from that axis.</param>
internal readonly record struct Spread(Vector3d Axis, double Along, double Across)
{
    /// <summary>
    /// The largest eigenvalue of the covariance is the variance along the principal axis. The trace is the whole
    /// variance, so the rest of it lies across. Rounding can make either slightly negative.
    /// </summary>
    public static Spread Of(Matrix3d covariance)
    {
        var (x, y, z) = covariance;
        var (varianceAlong, axis) = DominantEigenpair.Of(size: 3, [x.X, x.Y, x.Z, y.X, y.Y, y.Z, z.X, z.Y, z.Z]);
        var varianceAcross = covariance.Trace - varianceAlong;
        return new Spread(
            Axis: new Vector3d(axis[0], axis[1], axis[2]),
            Along: Math.Sqrt(Math.Max(varianceAlong, 0)),
            Across: Math.Sqrt(Math.Max(varianceAcross, 0))
        );
    }
}
