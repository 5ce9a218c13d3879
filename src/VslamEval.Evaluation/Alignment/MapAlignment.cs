namespace VslamEval.Evaluation;

/// <summary>Each landmark's distance from its truth under one transform, and the paper's filter on those distances.</summary>
internal sealed class MapErrors
{
    // A wrong stereo match puts a landmark anywhere, and one such would own the mean.
    private const double OutlierFactor = 10;

    // Truth is traced to a micrometre; below that there is nothing to filter.
    private const double Resolution = 1e-6;

    public MapErrors(PointPair[] pairs, Similarity truthFromEstimate)
    {
        TruthFromEstimate = truthFromEstimate;
        Distances = Array.ConvertAll(pairs, pair => (truthFromEstimate * pair.Estimate - pair.Truth).Length);
        Median = Medians.InPlace([.. Distances]);
    }

    public Similarity TruthFromEstimate { get; }

    public double[] Distances { get; }

    public double Median { get; }

    public IEnumerable<double> Filtered => Distances.Where(distance => !IsOutlier(distance));

    public int Outliers => Distances.Count(IsOutlier);

    public bool IsOutlier(double distance) => distance > Math.Max(OutlierFactor * Median, Resolution);
}

/// <summary>Fits a map onto its truth.</summary>
internal static class MapAlignment
{
    /// <summary>Fewer would fit almost anything.</summary>
    public const int MinLandmarks = 3;

    private const int Trials = 24;
    private const int Judges = 48;

    public static MapErrors Plain(PointPair[] pairs, bool withScale) => new(pairs, new PointFit(pairs).Best(withScale));

    /// <summary>
    /// The least-squares fit of the landmarks that pass the filter under that very fit, found by refitting from the fit of all.
    /// Landmarks far out can wreck that start: they shrink a fitted scale to nothing, and then look no worse than the rest.
    /// Where its errors are a good part of the map's size, the start is the fit of those that a least-median fit does not put further out than that size.
    /// </summary>
    public static MapErrors Filtered(PointPair[] pairs, MapErrors plain, bool withScale)
    {
        var (fitted, errors, size) = (pairs, plain, Math.Sqrt(new PointFit(pairs).TrueScatter.Trace));
        if (
            pairs.Length > 2 * MinLandmarks
            && plain.Median > size / 10
            && new MapErrors(pairs, LeastMedian(pairs, withScale)) is var start
            && start.Median < plain.Median / 2
        )
        {
            fitted = [.. pairs.Where((_, i) => start.Distances[i] < size || !start.IsOutlier(start.Distances[i]))];
            errors = new(pairs, new PointFit(fitted).Best(withScale));
        }

        for (var round = 0; round < 20; round++)
        {
            PointPair[] kept = [.. pairs.Where((_, i) => !errors.IsOutlier(errors.Distances[i]))];
            if (kept.Length < MinLandmarks || kept.AsSpan().SequenceEqual(fitted))
            {
                break;
            }

            (fitted, errors) = (kept, new(pairs, new PointFit(kept).Best(withScale)));
        }

        return errors;
    }

    private static Similarity LeastMedian(PointPair[] pairs, bool withScale)
    {
        var random = new Random(1);
        var judges =
            pairs.Length <= Judges
                ? pairs
                : [.. Enumerable.Range(0, Judges).Select(i => pairs[(int)((long)i * pairs.Length / Judges)])];
        PointPair Any() => pairs[random.Next(pairs.Length)];
        return Enumerable
            .Range(0, Trials)
            .Select(_ => new PointFit([Any(), Any(), Any()]).Best(withScale))
            .MinBy(fit => new MapErrors(judges, fit).Median);
    }
}
