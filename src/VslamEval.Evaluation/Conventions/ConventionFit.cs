using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Conventions;

/// <summary>How well an estimate fits the truth under one reading of their conventions, in a single number.</summary>
/// <remarks>
/// <para>
/// The cost is the rotation error in radians, plus the position error as a share of the path's size. The fit has a
/// scale, since a wrong scale is no matter of convention. Its rotation suits positions and orientations together:
/// fitted to positions alone, the loose roll about a thin path would look like a mistake that some option mends.
/// </para>
/// <para>
/// With the terms of <see cref="PointFit"/> and <see cref="RotationFit"/>, the best scale for a rotation R leaves
/// <code>ATE² = tr Σy - tr(Rᵀ C)² / tr Σx,   and   angle² ≈ mean 4 sin²(θ / 2) = 3 - tr(Rᵀ M) / n.</code>
/// Near a good fit, the sum of ATE² / tr Σy and angle² is therefore a constant less twice
/// <code>tr(Rᵀ (C / √(tr Σx tr Σy) + M / 2n)).</code>
/// </para>
/// </remarks>
internal static class ConventionFit
{
    /// <summary>A smaller path counts as this many metres, so that one at rest has a finite cost.</summary>
    private const double MinPathSize = 0.05;

    public static double Cost(IReadOnlyList<PosePair> pairs, bool hasOrientations)
    {
        var positions = PointFit.OfPositions(pairs);
        var trueSize = positions.TrueSize;
        var estimatedSize = Math.Sqrt(positions.EstimatedCovariance.Trace);
        var pathSize = Math.Max(trueSize, MinPathSize);

        var scaledCovariance = estimatedSize > 0 ? 1 / estimatedSize * positions.CrossCovariance : default;
        var orientations = hasOrientations ? 1.0 / pairs.Count * RotationFit.OrientationSum(pairs) : default;
        var evidence = trueSize / (pathSize * pathSize) * scaledCovariance + 0.5 * orientations;
        var estimateFromTruth = RotationFit.Best(evidence).Inverse().ToMatrix();

        var explainedSize = Math.Max(0, (estimateFromTruth * scaledCovariance).Trace);
        var ate = Math.Sqrt(Math.Max(0, trueSize * trueSize - explainedSize * explainedSize));
        var angle = hasOrientations ? Math.Sqrt(Math.Max(0, 3 - (estimateFromTruth * orientations).Trace)) : 0;
        return angle + ate / pathSize;
    }
}
