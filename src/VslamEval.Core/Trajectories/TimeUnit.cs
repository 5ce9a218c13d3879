namespace VslamEval;

/// <summary>The unit of a file's stamps.</summary>
internal sealed record TimeUnit(string Name, string Word, decimal Seconds)
{
    public static readonly TimeUnit[] All =
    [
        new("s", "seconds", 1),
        new("ms", "milliseconds", 1e-3m),
        new("us", "microseconds", 1e-6m),
        new("ns", "nanoseconds", 1e-9m),
    ];

    private const decimal LatestSeconds = 9.2e9m;
    private const decimal LongestUsualStep = 4;

    public static TimeUnit Second => All[0];

    public static TimeUnit Nanosecond => All[^1];

    public static string[] Names => [.. All.Select(unit => unit.Name)];

    public static TimeUnit? Named(string? name) => Array.Find(All, unit => unit.Name == name);

    /// <summary>The largest unit in which the stamps fall before the year 2262 and follow each other within seconds. A date since 2001 settles it alone.</summary>
    public static TimeUnit Guess(IEnumerable<decimal> stamps)
    {
        decimal[] sample = [.. stamps.Take(2000).Distinct().Order()];
        var largest = sample.Select(Math.Abs).DefaultIfEmpty().Max();
        var step = sample
            .Skip(1)
            .Zip(sample, (later, earlier) => later - earlier)
            .Order()
            .ElementAtOrDefault((sample.Length - 1) / 2);
        return Array.Find(All, unit =>
            largest * unit.Seconds < LatestSeconds
            && (
                step * unit.Seconds <= LongestUsualStep
                || (sample[0] * unit.Seconds > 1e9m && step * unit.Seconds < 1000)
            )
        ) ?? Nanosecond;
    }

    /// <summary>The unit of a file on its own.</summary>
    public static TimeUnit Of(PoseFile file) =>
        file.Format == TrajectoryFormat.Xml || !file.IsTimed ? Second : Guess(file.Rows.Select(row => row.Stamp));

    /// <summary>
    /// The unit of a file beside another's span in seconds. Sparse keyframes in seconds look like fast ones in milliseconds,
    /// and a fast sensor in milliseconds like a slow one in seconds; only the other file tells.
    /// </summary>
    public static TimeUnit Of(PoseFile file, (decimal First, decimal Last) other)
    {
        var guess = Of(file);
        var best = All.MaxBy(unit => Overlap(unit.Span(file), other))!;
        return
            file.Format != TrajectoryFormat.Xml
            && file.IsTimed
            && Overlap(guess.Span(file), other) < 0.004m
            && Overlap(best.Span(file), other) > 0.3m
            ? best
            : guess;
    }

    /// <summary>The first and last time of a file in this unit, in seconds.</summary>
    public (decimal First, decimal Last) Span(PoseFile file) =>
        (file.Rows.Min(row => row.Stamp) * Seconds, file.Rows.Max(row => row.Stamp) * Seconds);

    /// <summary>Says so where this is not the unit of the file's format.</summary>
    public void WarnIfUnusual(PoseFile file, string option)
    {
        if (this != (file.Format == TrajectoryFormat.Euroc ? Nanosecond : Second))
        {
            file.Warnings.Add(
                new("time-unit", $"The stamps of {file.Path} are taken for {Word}. If they are not, give {option}.")
            );
        }
    }

    private static decimal Overlap((decimal First, decimal Last) a, (decimal First, decimal Last) b) =>
        Math.Max(a.Last, b.Last) - Math.Min(a.First, b.First) is > 0 and var both
            ? Math.Max(0, Math.Min(a.Last, b.Last) - Math.Max(a.First, b.First)) / both
            : 0;
}
