namespace VslamEval.Evaluation;

internal readonly record struct PointPair(Vector3d Truth, Vector3d Estimate);

/// <summary>How far points scatter: the root mean square along their main axis, and away from it.</summary>
internal readonly record struct Spread(Vector3d Axis, double Along, double Across)
{
    public static Spread Of(Matrix3d scatter)
    {
        Span<double> axis = stackalloc double[3];
        var (x, y, z) = scatter;
        var largest = SymmetricEigen.Largest([x.X, x.Y, x.Z, y.X, y.Y, y.Z, z.X, z.Y, z.Z], axis);
        return new(
            new(axis[0], axis[1], axis[2]),
            Math.Sqrt(Math.Max(largest, 0)),
            Math.Sqrt(Math.Max(scatter.Trace - largest, 0))
        );
    }
}

/// <summary>
/// The least-squares fit of estimated points onto true ones. With both centred, the error of s R is
/// s² |estimate|² - 2 s tr(Rᵀ C) + constant for C the mean of truth · estimateᵀ, so R maximises that trace, and s follows (Umeyama).
/// </summary>
internal readonly struct PointFit
{
    private readonly Vector3d _trueMean;
    private readonly Vector3d _estimatedMean;

    public PointFit(ReadOnlySpan<PointPair> pairs)
    {
        // Summing differences from the first pair keeps the digits of far-off coordinates, and gives equal points a scatter of exactly 0.
        foreach (var (truth, estimate) in pairs)
        {
            (_trueMean, _estimatedMean) = (
                _trueMean + (truth - pairs[0].Truth),
                _estimatedMean + (estimate - pairs[0].Estimate)
            );
        }

        (_trueMean, _estimatedMean) = (
            pairs[0].Truth + _trueMean / pairs.Length,
            pairs[0].Estimate + _estimatedMean / pairs.Length
        );
        var share = 1.0 / pairs.Length;
        foreach (var pair in pairs)
        {
            var (truth, estimate) = (pair.Truth - _trueMean, pair.Estimate - _estimatedMean);
            Correlation += Matrix3d.Outer(share * truth, estimate);
            TrueScatter += Matrix3d.Outer(share * truth, truth);
            EstimatedScatter += Matrix3d.Outer(share * estimate, estimate);
        }
    }

    public Matrix3d Correlation { get; }

    public Matrix3d TrueScatter { get; }

    public Matrix3d EstimatedScatter { get; }

    /// <summary>The R that maximises tr(Rᵀ M). The trace is a quadratic form in R's quaternion (Horn), so no mirror can come out.</summary>
    public static Rotation BestRotation(Matrix3d m)
    {
        var (x, y, z) = Antisymmetric(m);
        double xy = m[0, 1] + m[1, 0],
            xz = m[0, 2] + m[2, 0],
            yz = m[1, 2] + m[2, 1];
        Span<double> q = stackalloc double[4];
        SymmetricEigen.Largest(
            [
                m.Trace,
                x,
                y,
                z,
                x,
                2 * m[0, 0] - m.Trace,
                xy,
                xz,
                y,
                xy,
                2 * m[1, 1] - m.Trace,
                yz,
                z,
                xz,
                yz,
                2 * m[2, 2] - m.Trace,
            ],
            q
        );
        return new(q[0], q[1], q[2], q[3]);
    }

    /// <summary>The same among rotations about one axis a, where the trace is cos φ (tr M - aᵀMa) + sin φ a · (M - Mᵀ) + constant.</summary>
    public static Rotation BestRotationAbout(Vector3d axis, Matrix3d m) =>
        Rotation.Exp(Math.Atan2(axis.Dot(Antisymmetric(m)), m.Trace - axis.Dot(m * axis)) * axis);

    public Similarity Best(bool withScale) => Complete(BestRotation(Correlation), withScale);

    /// <summary>The best scale and translation for a given rotation.</summary>
    public Similarity Complete(Rotation rotation, bool withScale)
    {
        var scale =
            withScale && EstimatedScatter.Trace > 0
                ? (rotation.Inverse().ToMatrix() * Correlation).Trace / EstimatedScatter.Trace
                : 1;
        return new(new(rotation, _trueMean - scale * (rotation * _estimatedMean)), scale);
    }

    private static Vector3d Antisymmetric(Matrix3d m) => new(m[2, 1] - m[1, 2], m[0, 2] - m[2, 0], m[1, 0] - m[0, 1]);
}
