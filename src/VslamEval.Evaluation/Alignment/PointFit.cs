namespace VslamEval.Evaluation.Alignment;

/// <summary>The least-squares fit of estimated points onto true ones, in closed form (Horn, Umeyama).</summary>
/// <remarks>
/// <para>
/// For true points yᵢ and estimates xᵢ we seek the rotation R, translation t and scale s that minimise
/// <code>E = mean |yᵢ - (s R xᵢ + t)|².</code>
/// The derivative by t vanishes where the means coincide, so t = ȳ - s R x̄. With the means taken out of the points,
/// <code>E = tr Σy - 2 s tr(Rᵀ C) + s² tr Σx,</code>
/// where Σy and Σx are the covariances of the two sets, and C = mean (yᵢ - ȳ)(xᵢ - x̄)ᵀ is their cross-covariance.
/// </para>
/// <para>
/// Only the middle term depends on R, so for every positive scale the best R is the one that maximises tr(Rᵀ C), which
/// <see cref="RotationFit"/> finds. What is left is a parabola in s, with its minimum at
/// <code>s = tr(Rᵀ C) / tr Σx.</code>
/// The formulas for t and s hold for any R, so they also complete a rotation that was chosen by other means.
/// </para>
/// </remarks>
internal readonly struct PointFit
{
    private readonly PointPair _mean;

    public PointFit(IReadOnlyList<PointPair> pairs)
    {
        _mean = MeanOf(pairs);
        var weight = 1.0 / pairs.Count;
        for (var i = 0; i < pairs.Count; i++)
        {
            var pair = pairs[i];
            var truth = pair.Truth - _mean.Truth;
            var estimate = pair.Estimate - _mean.Estimate;
            CrossCovariance += Matrix3d.Outer(weight * truth, estimate);
            TrueCovariance += Matrix3d.Outer(weight * truth, truth);
            EstimatedCovariance += Matrix3d.Outer(weight * estimate, estimate);
        }
    }

    /// <summary>C, the mean of truth · estimateᵀ over the centred points.</summary>
    public Matrix3d CrossCovariance { get; }

    public Matrix3d TrueCovariance { get; }

    public Matrix3d EstimatedCovariance { get; }

    /// <summary>The root mean square distance of the true points from their mean.</summary>
    public double TrueSize => Math.Sqrt(TrueCovariance.Trace);

    /// <summary>Fits the positions of poses, and ignores their orientations.</summary>
    public static PointFit OfPositions(IReadOnlyList<PosePair> pairs) =>
        new(new ListView<PointPair>(pairs.Count, i => pairs[i].Positions));

    /// <summary>The truth-from-estimate transform with the least squared error.</summary>
    public Similarity Best(bool withScale) => BestWith(RotationFit.Best(CrossCovariance), withScale);

    /// <summary>The best transform among those that have the given rotation.</summary>
    public Similarity BestWith(Rotation rotation, bool withScale)
    {
        // Estimates that all lie at one point have no scale to fit.
        var scale = 1.0;
        if (withScale && EstimatedCovariance.Trace > 0)
        {
            scale = (rotation.Inverse().ToMatrix() * CrossCovariance).Trace / EstimatedCovariance.Trace;
        }

        var translation = _mean.Truth - scale * (rotation * _mean.Estimate);
        return new Similarity(new Pose(rotation, translation), scale);
    }

    /// <summary>
    /// Summing the offsets from the first pair keeps the digits of far-off coordinates, and gives equal points a
    /// covariance of exactly 0.
    /// </summary>
    private static PointPair MeanOf(IReadOnlyList<PointPair> pairs)
    {
        var first = pairs[0];
        var trueOffsets = Vector3d.Zero;
        var estimatedOffsets = Vector3d.Zero;
        for (var i = 0; i < pairs.Count; i++)
        {
            var pair = pairs[i];
            trueOffsets += pair.Truth - first.Truth;
            estimatedOffsets += pair.Estimate - first.Estimate;
        }

        return new PointPair(first.Truth + trueOffsets / pairs.Count, first.Estimate + estimatedOffsets / pairs.Count);
    }
}
