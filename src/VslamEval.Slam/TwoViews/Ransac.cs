namespace VslamEval.Slam.TwoViews;

/// <summary>A model, and how well the items agree with it.</summary>
/// <param name="Model">What was fitted.</param>
/// <param name="Inliers">The positions of the items that agree.</param>
/// <param name="Cost">The sum of the items' squared errors, in which each outlier counts as 1.</param>
internal sealed record Consensus<TModel>(TModel Model, int[] Inliers, double Cost);

/// <summary>Fischler and Bolles's search for a model among outliers.</summary>
/// <remarks>
/// Models are fitted to random minimal samples, and scored by their truncated squared errors. Each new best is fitted
/// again to its inliers for as long as that improves it. If a share w of the items are inliers, a sample of n is free
/// of outliers with the chance wⁿ, so log(p) / log(1 - wⁿ) trials all fail with the chance p. The seed is fixed, so the
/// same items give the same result.
/// </remarks>
internal static class Ransac
{
    private const int Seed = 1;

    /// <summary>The accepted chance p that no sample is free of outliers.</summary>
    private const double FailureChance = 1e-3;

    // wⁿ is held within these bounds. That keeps the number of trials finite, and never below ten.
    private const double MinCleanSampleChance = 1e-9;
    private const double MaxCleanSampleChance = 0.5;

    /// <summary>A model must lower the cost by more than this to count as better, so that refitting ends.</summary>
    private const double MinImprovement = 1e-3;

    /// <summary>Returns the best model that it finds.</summary>
    /// <param name="items">There must be at least <paramref name="sampleSize"/>.</param>
    /// <param name="sampleSize">The fewest items that determine a model.</param>
    /// <param name="maxTrials">The most samples. Fewer are drawn where the inliers are many.</param>
    /// <param name="fit">Fits a model to any number of items from the sample size up.</param>
    /// <param name="error">An item's squared error, scaled to be 1 at the limit of an inlier.</param>
    public static Consensus<TModel> Fit<TItem, TModel>(
        IReadOnlyList<TItem> items,
        int sampleSize,
        int maxTrials,
        Func<TItem[], TModel> fit,
        Func<TModel, TItem, double> error
    )
    {
        Consensus<TModel> FitAndScore(TItem[] sample) => Score(fit(sample), items, error);

        var random = new Random(Seed);
        TItem[] shuffled = [.. items];

        // The first model is fitted to all items, which is already the best if none is an outlier.
        var best = FitAndScore(shuffled);
        for (var trial = 0; trial < maxTrials; trial++)
        {
            var inlierShare = (double)best.Inliers.Length / items.Count;
            if (trial >= TrialsNeeded(inlierShare, sampleSize))
            {
                break;
            }

            random.Shuffle(shuffled);
            var candidate = FitAndScore(shuffled[..sampleSize]);
            while (candidate.Cost < best.Cost - MinImprovement)
            {
                best = candidate;
                if (best.Inliers.Length > sampleSize)
                {
                    candidate = FitAndScore(Array.ConvertAll(best.Inliers, i => items[i]));
                }
            }
        }

        return best;
    }

    private static double TrialsNeeded(double inlierShare, int sampleSize)
    {
        var cleanSampleChance = Math.Clamp(
            Math.Pow(inlierShare, sampleSize),
            MinCleanSampleChance,
            MaxCleanSampleChance
        );
        return Math.Log(FailureChance) / Math.Log(1 - cleanSampleChance);
    }

    /// <summary>An error of NaN, as a degenerate sample gives it, makes an outlier.</summary>
    private static Consensus<TModel> Score<TItem, TModel>(
        TModel model,
        IReadOnlyList<TItem> items,
        Func<TModel, TItem, double> error
    )
    {
        var inliers = new List<int>(items.Count);
        var cost = 0.0;
        for (var i = 0; i < items.Count; i++)
        {
            var squaredError = error(model, items[i]);
            if (squaredError < 1)
            {
                inliers.Add(i);
                cost += squaredError;
            }
            else
            {
                cost += 1;
            }
        }

        return new Consensus<TModel>(model, [.. inliers], cost);
    }
}
