using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VslamEval.Files;
using VslamEval.Geometry;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>The unit of a file's stamps. It is guessed unless the user or the file gives it.</summary>
/// <param name="Name">The symbol by which the user gives it.</param>
/// <param name="Word">Its name in messages.</param>
/// <param name="Seconds">The length of one unit in seconds.</param>
internal sealed record TimeUnit(string Name, string Word, decimal Seconds)
{
    /// <summary>The units from the largest to the smallest.</summary>
    public static readonly TimeUnit[] All =
    [
        new("s", "seconds", 1),
        new("ms", "milliseconds", 1e-3m),
        new("us", "microseconds", 1e-6m),
        new("ns", "nanoseconds", 1e-9m),
    ];

    /// <summary>What a user gives for stamps that are frame numbers, and so no times. It is never guessed.</summary>
    public static readonly TimeUnit Frames = new("frames", "frame numbers", 1);

    /// <summary>The number of stamps that a guess looks at.</summary>
    private const int SampleSize = 2000;

    /// <summary>The longest plausible step from one stamp to the next, in seconds.</summary>
    private const decimal MaxStep = 4;

    /// <summary>The same for stamps that are dates, which are evidence of their unit in themselves.</summary>
    private const decimal MaxStepBetweenDates = 1000;

    /// <summary>A time later than this many seconds is taken for a date. It is September 2001 in Unix time.</summary>
    private const decimal EarliestDate = 1e9m;

    /// <summary>The overlap with another file below which a guess is in doubt.</summary>
    private const decimal PoorOverlap = 0.004m;

    /// <summary>The overlap above which another unit replaces a guess that is in doubt.</summary>
    private const decimal GoodOverlap = 0.3m;

    public static TimeUnit Second => All[0];

    public static TimeUnit Nanosecond => All[^1];

    public static string[] Names => [.. All.Select(unit => unit.Name), Frames.Name];

    public static TimeUnit? Named(string? name) =>
        name == Frames.Name ? Frames : Array.Find(All, unit => unit.Name == name);

    /// <summary>
    /// Guesses the largest unit in which the stamps fall before the year 2262, and either follow each other within
    /// seconds or are dates since 2001.
    /// </summary>
    public static TimeUnit Guess(IEnumerable<decimal> stamps)
    {
        decimal[] sample = [.. stamps.Take(SampleSize).Distinct().Order()];
        var earliest = sample.FirstOrDefault();
        var largestMagnitude = sample.Select(Math.Abs).DefaultIfEmpty().Max();
        var medianStep = Medians.StepOf(sample);

        foreach (var unit in All)
        {
            var fitsTimestamp = largestMagnitude * unit.Seconds < Timestamp.MaxSeconds;
            var stepSeconds = medianStep * unit.Seconds;
            var areDates = earliest * unit.Seconds > EarliestDate && stepSeconds < MaxStepBetweenDates;
            if (fitsTimestamp && (stepSeconds <= MaxStep || areDates))
            {
                return unit;
            }
        }

        return Nanosecond;
    }

    /// <summary>Guesses the unit of a file from its own stamps.</summary>
    public static TimeUnit Of(PoseFile file) => KnownUnitOf(file) ?? Guess(file.Rows.Select(row => row.Stamp));

    /// <summary>
    /// Guesses the unit of a file that should cover about the same time as another. Sparse keyframes in seconds look
    /// like fast ones in milliseconds, and a fast sensor in milliseconds like a slow one in seconds. Only the other
    /// file can tell them apart.
    /// </summary>
    public static TimeUnit Of(PoseFile file, SecondsRange other)
    {
        if (KnownUnitOf(file) is { } known)
        {
            return known;
        }

        var stamps = Second.RangeOf(file);
        decimal OverlapIn(TimeUnit unit) =>
            new SecondsRange(stamps.First * unit.Seconds, stamps.Last * unit.Seconds).OverlapWith(other);

        var guess = Of(file);
        var bestFit = All.MaxBy(OverlapIn)!;
        var isGuessInDoubt = OverlapIn(guess) < PoorOverlap;
        var isBestFitConvincing = OverlapIn(bestFit) > GoodOverlap;
        return isGuessInDoubt && isBestFitConvincing ? bestFit : guess;
    }

    /// <summary>The earliest and the latest time of a file, if its stamps are in this unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SecondsRange RangeOf(PoseFile file)
    {
        var firstStamp = decimal.MaxValue;
        var lastStamp = decimal.MinValue;
        foreach (ref readonly var row in CollectionsMarshal.AsSpan(file.Rows))
        {
            firstStamp = Math.Min(firstStamp, row.Stamp);
            lastStamp = Math.Max(lastStamp, row.Stamp);
        }

        return new SecondsRange(firstStamp * Seconds, lastStamp * Seconds);
    }

    /// <summary>
    /// Adds a warning to a file whose format normally has another unit, and names the option to give.
    /// </summary>
    public void WarnIfUnusual(PoseFile file, string option)
    {
        var usualUnit = file.Format == TrajectoryFormat.Euroc ? Nanosecond : Second;
        if (this != usualUnit && KnownUnitOf(file) is null)
        {
            var message = $"The stamps of {file.Path} are taken for {Word}. If they are not, give {option}.";
            file.Warnings.Add(new Warning("time-unit", message));
        }
    }

    /// <summary>Our XML is always in seconds, and the row numbers of a file without times count as seconds.</summary>
    private static TimeUnit? KnownUnitOf(PoseFile file) =>
        file.Format == TrajectoryFormat.Xml || !file.IsTimed ? Second : file.StatedUnit;
}
