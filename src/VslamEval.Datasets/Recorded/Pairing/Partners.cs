using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Trajectories;

namespace VslamEval.Datasets.Recorded.Pairing;

/// <summary>
/// Pairs two series of images, so that none is used twice. Each method gives, for each image of the first series, the
/// index of its partner in the second, or null.
/// </summary>
internal static class Partners
{
    public static bool HaveTimes(params IReadOnlyList<SourceImage>[] series) =>
        series.All(images => images[0].Time is not null);

    public static bool HaveNumbers(params IReadOnlyList<SourceImage>[] series) =>
        series.All(images => images[0].Number is not null);

    /// <summary>The usual seconds between images with times; infinite for a single one.</summary>
    public static double Period(IReadOnlyList<SourceImage> images)
    {
        var times = images.Select(image => image.Time!.Value).OrderBy(time => time.Nanoseconds).ToList();
        return times.Count < 2 ? double.PositiveInfinity : TimeMatching.MedianStep(times);
    }

    public static int?[] ByOrder(int count) => [.. Enumerable.Range(0, count).Cast<int?>()];

    public static int?[] ByNumber(IReadOnlyList<SourceImage> first, IReadOnlyList<SourceImage> second)
    {
        var indexOfNumber = second.Index().ToDictionary(entry => entry.Item.Number!.Value, entry => (int?)entry.Index);
        return [.. first.Select(image => indexOfNumber.GetValueOrDefault(image.Number!.Value))];
    }

    /// <summary>
    /// Each image may take the one just before or just after it. The pairs that are nearest in time are made first, as
    /// in the TUM RGB-D benchmark's association.
    /// </summary>
    public static int?[] ByTime(
        IReadOnlyList<SourceImage> first,
        IReadOnlyList<SourceImage> second,
        double toleranceSeconds
    )
    {
        var order = Enumerable.Range(0, second.Count).OrderBy(index => second[index].Time!.Value.Nanoseconds).ToList();
        var sortedTimes = order.ConvertAll(index => second[index].Time!.Value.Nanoseconds);

        var candidates = new List<Candidate>();
        foreach (var (index, image) in first.Index())
        {
            var found = sortedTimes.BinarySearch(image.Time!.Value.Nanoseconds);
            var next = found >= 0 ? found : ~found;
            for (var place = Math.Max(0, next - 1); place <= Math.Min(next, order.Count - 1); place++)
            {
                candidates.Add(new Candidate(index, order[place], SecondsApart(image, second[order[place]])));
            }
        }

        var partners = new int?[first.Count];
        var taken = new HashSet<int>();
        foreach (
            var candidate in candidates.Where(pair => pair.Seconds <= toleranceSeconds).OrderBy(pair => pair.Seconds)
        )
        {
            if (partners[candidate.First] is null && taken.Add(candidate.Second))
            {
                partners[candidate.First] = candidate.Second;
            }
        }

        return partners;
    }

    public static double SecondsApart(SourceImage a, SourceImage b) =>
        Math.Abs(a.Time!.Value.SecondsSince(b.Time!.Value));

    /// <summary>The images of the second series that are nobody's partner.</summary>
    public static List<SourceImage> LeftOver(IReadOnlyList<SourceImage> second, int?[] partners)
    {
        var taken = partners.OfType<int>().ToHashSet();
        return [.. second.Where((_, index) => !taken.Contains(index))];
    }

    private readonly record struct Candidate(int First, int Second, double Seconds);
}
