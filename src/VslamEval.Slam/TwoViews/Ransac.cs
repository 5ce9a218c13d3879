namespace VslamEval.Slam;

/// <summary>A model, and the positions of the items that agree with it.</summary>
internal sealed record Consensus<TModel>(TModel Model, int[] Inliers);

/// <summary>Fischler and Bolles's search, scored by truncated squares, with each new best refitted to its inliers. The seed is fixed.</summary>
internal static class Ransac
{
    private const double FailureChance = 1e-3;

    /// <param name="items">At least <paramref name="sampleSize"/>.</param>
    /// <param name="sampleSize">The fewest that determine a model.</param>
    /// <param name="maxTrials">Fewer are made where the inliers are many.</param>
    /// <param name="fit">Takes any number from the sample's size up.</param>
    /// <param name="error">Squared, and 1 at the limit of an inlier.</param>
    public static Consensus<TModel> Fit<TItem, TModel>(
        IReadOnlyList<TItem> items,
        int sampleSize,
        int maxTrials,
        Func<TItem[], TModel> fit,
        Func<TModel, TItem, double> error
    )
    {
        var (random, shuffled) = (new Random(1), items.ToArray());
        (Consensus<TModel> Consensus, double Cost) Score(TItem[] sample)
        {
            var model = fit(sample);
            double[] errors = [.. items.Select(item => error(model, item) is < 1 and var value ? value : 1)];
            return (new(model, [.. Enumerable.Range(0, errors.Length).Where(i => errors[i] < 1)]), errors.Sum());
        }

        var best = Score(shuffled);
        double Needed() =>
            Math.Log(FailureChance)
            / Math.Log(
                1 - Math.Clamp(Math.Pow((double)best.Consensus.Inliers.Length / items.Count, sampleSize), 1e-9, 0.5)
            );
        for (var trial = 0; trial < Math.Min(maxTrials, Needed()); trial++)
        {
            random.Shuffle(shuffled);
            for (var tried = Score(shuffled[..sampleSize]); tried.Cost < best.Cost - 1e-3; )
            {
                best = tried;
                tried =
                    best.Consensus.Inliers.Length > sampleSize
                        ? Score(Array.ConvertAll(best.Consensus.Inliers, i => items[i]))
                        : best;
            }
        }

        return best.Consensus;
    }
}
