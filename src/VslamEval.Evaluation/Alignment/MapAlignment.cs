using VslamEval.Evaluation.Statistics;

namespace VslamEval.Evaluation.Alignment;

/// <summary>Fits a map onto its true points, with or without its outliers.</summary>
/// <remarks>
/// <para>
/// Which landmarks are outliers depends on the fit, and the fit depends on which are left out. We seek the
/// least-squares fit of just those landmarks that are inliers under that very fit. It is found by starting from the
/// fit of all, and refitting to the inliers until they stay the same.
/// </para>
/// <para>
/// Landmarks far out can wreck that start: they shrink a fitted scale to nothing, and then look no worse than the
/// rest. The sign of it is a median error that is a good part of the map's size. The start then comes from a
/// least-median fit, which such landmarks cannot bend.
/// </para>
/// </remarks>
internal static class MapAlignment
{
    /// <summary>Fewer landmarks would fit almost anything.</summary>
    public const int MinLandmarks = 3;

    private const int MaxRefits = 20;

    /// <summary>The fit of all may be wrecked if its median error exceeds the map's size divided by this.</summary>
    private const double SizePerSuspectError = 10;

    /// <summary>The least-median fit is preferred if it divides the median error by more than this.</summary>
    private const double LeastMedianGain = 2;

    /// <summary>How many random triples of landmarks the least-median fit tries.</summary>
    private const int LeastMedianTrials = 24;

    /// <summary>The most landmarks over which the median error of each triple's fit is taken.</summary>
    private const int LeastMedianSampleSize = 48;

    /// <summary>The errors under the least-squares fit of all landmarks.</summary>
    public static MapErrors FitAll(PointPair[] pairs, bool withScale) => ErrorsUnderFitOf(pairs, pairs, withScale);

    /// <summary>The errors of all landmarks under the least-squares fit of the inliers.</summary>
    /// <param name="pairs">The landmarks with their true points.</param>
    /// <param name="fitOfAll">What <see cref="FitAll"/> gives for the same landmarks.</param>
    /// <param name="withScale">Whether the fit includes a scale.</param>
    public static MapErrors FitInliers(PointPair[] pairs, MapErrors fitOfAll, bool withScale)
    {
        var fitted = pairs;
        var errors = fitOfAll;
        if (RobustStart(pairs, fitOfAll, withScale) is { } start)
        {
            fitted = start;
            errors = ErrorsUnderFitOf(fitted, pairs, withScale);
        }

        for (var refit = 0; refit < MaxRefits; refit++)
        {
            var inliers = InliersOf(pairs, errors);
            if (inliers.Length < MinLandmarks || inliers.AsSpan().SequenceEqual(fitted))
            {
                break;
            }

            fitted = inliers;
            errors = ErrorsUnderFitOf(fitted, pairs, withScale);
        }

        return errors;
    }

    private static MapErrors ErrorsUnderFitOf(PointPair[] fitted, PointPair[] all, bool withScale) =>
        new(all, new PointFit(fitted).Best(withScale));

    private static PointPair[] InliersOf(PointPair[] pairs, MapErrors errors) =>
        [.. pairs.Where((_, i) => !errors.IsOutlier(errors.Distances[i]))];

    /// <summary>
    /// The landmarks to start from where the fit of all is wrecked, and otherwise null. They are all but the outliers
    /// that a least-median fit puts further from their truth than the map is large.
    /// </summary>
    private static PointPair[]? RobustStart(PointPair[] pairs, MapErrors fitOfAll, bool withScale)
    {
        var mapSize = new PointFit(pairs).TrueSize;
        var mayBeWrecked = pairs.Length > 2 * MinLandmarks && fitOfAll.Median > mapSize / SizePerSuspectError;
        if (!mayBeWrecked)
        {
            return null;
        }

        var robust = new MapErrors(pairs, LeastMedianFit(pairs, withScale));
        var isClearlyBetter = robust.Median < fitOfAll.Median / LeastMedianGain;
        if (!isClearlyBetter)
        {
            return null;
        }

        return [.. pairs.Where((_, i) => robust.Distances[i] < mapSize || !robust.IsOutlier(robust.Distances[i]))];
    }

    /// <summary>Among the fits of some random triples of landmarks, the one with the least median error.</summary>
    private static Similarity LeastMedianFit(PointPair[] pairs, bool withScale)
    {
        // The seed is fixed, so that the same log always gets the same errors.
        var random = new Random(1);
        var candidates = new Similarity[LeastMedianTrials];
        for (var trial = 0; trial < candidates.Length; trial++)
        {
            var first = pairs[random.Next(pairs.Length)];
            var second = pairs[random.Next(pairs.Length)];
            var third = pairs[random.Next(pairs.Length)];
            candidates[trial] = new PointFit([first, second, third]).Best(withScale);
        }

        var sample = Subsample.Evenly(pairs, LeastMedianSampleSize);
        return candidates.MinBy(candidate => new MapErrors(sample, candidate).Median);
    }
}
