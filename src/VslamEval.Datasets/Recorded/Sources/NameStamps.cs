using System.Globalization;
using System.Text.RegularExpressions;
using VslamEval.Geometry;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Sources;

/// <summary>
/// Reads the frame numbers and the times in the names of one camera's images.
/// <code>
/// 000012.png, frame-000012.color.png, cam0_12.png           a frame number
/// 1305031102.175304.png, 1403636579763555584.png            a time, in any unit
/// 1305031102_175304000.png                                  seconds and nanoseconds
/// 2024-05-01_12-30-00.250.png, 20240501_123000_250.png      a date, taken for UTC
/// frame_0012_1305031102.175304.png                          both
/// </code>
/// </summary>
internal static partial class NameStamps
{
    /// <summary>September 2001 in Unix time. No recording counts its frames that far.</summary>
    private const decimal EarliestDate = 1e9m;

    /// <summary>Whole numbers that are usually this far apart are times in a small unit.</summary>
    private const decimal MinStepOfWholeStamps = 1000;

    /// <summary>No camera here is faster, so digits that would give shorter steps are a counter.</summary>
    private const decimal MinStepSeconds = 0.002m;

    private const decimal MicrosecondsPerSecond = 1e6m;
    private const decimal SecondsPerDay = 86_400;

    /// <summary>The images in the given order, each with the number and the time that all the names have.</summary>
    public static List<SourceImage> Read(IReadOnlyList<ImageName> names)
    {
        var columns = ColumnsOf(names);
        var calendarTimes = ToTimes(CalendarSeconds(names));
        var splitTimes = ToTimes(SplitSeconds(columns));

        var distinctColumns = columns.FindAll(column => column.Distinct().Count() == names.Count);
        var times = calendarTimes ?? splitTimes;
        var counter = times is null ? distinctColumns.Find(column => IsCounter(column) && IsRising(column)) : null;
        times ??= distinctColumns.Select(StampSeconds).Select(ToTimes).FirstOrDefault(found => found is not null);

        return
        [
            .. names.Select((name, i) => new SourceImage(name.Path) { Number = (long?)counter?[i], Time = times?[i] }),
        ];
    }

    /// <summary>Whether a time counts from 1970, which leaves no doubt that it is one.</summary>
    public static bool IsDate(Timestamp time) => time.ExactSeconds >= EarliestDate;

    /// <summary>The first number of each name, then the second, and so on; none unless all have as many.</summary>
    private static List<decimal[]> ColumnsOf(IReadOnlyList<ImageName> names)
    {
        var columns = new List<decimal[]>();
        if (names.Count == 0 || names.Any(name => name.Fields.Length != names[0].Fields.Length))
        {
            return columns;
        }

        for (var field = 0; field < names[0].Fields.Length; field++)
        {
            decimal[] values = [.. names.Select(name => name.Value(field)).OfType<decimal>()];
            if (values.Length == names.Count)
            {
                columns.Add(values);
            }
        }

        return columns;
    }

    private static bool IsRising(decimal[] column) => column.Zip(column.Skip(1)).All(pair => pair.First < pair.Second);

    private static bool IsCounter(decimal[] column) =>
        column.All(value => decimal.IsInteger(value) && value < EarliestDate)
        && Medians.StepOf(column) < MinStepOfWholeStamps;

    private static decimal[]? StampSeconds(decimal[] column)
    {
        if (IsCounter(column))
        {
            return null;
        }

        var isWholeOrDate = column.All(value => decimal.IsInteger(value) || value >= EarliestDate);
        var unit = isWholeOrDate ? TimeUnit.Guess(column) : TimeUnit.Second;
        return Array.ConvertAll(column, stamp => stamp * unit.Seconds);
    }

    private static decimal[]? SplitSeconds(List<decimal[]> columns)
    {
        foreach (var (whole, part) in columns.Zip(columns.Skip(1)))
        {
            var areSeconds = whole.All(value =>
                decimal.IsInteger(value) && value is >= EarliestDate and < Timestamp.MaxSeconds
            );
            var arePartsOfSecond = part.All(value =>
                decimal.IsInteger(value) && value < ExactSeconds.NanosecondsPerSecond
            );
            if (areSeconds && arePartsOfSecond && !IsCounter(part))
            {
                var partsPerSecond =
                    part.Max() < MicrosecondsPerSecond ? MicrosecondsPerSecond : ExactSeconds.NanosecondsPerSecond;
                return [.. whole.Zip(part, (seconds, parts) => seconds + parts / partsPerSecond)];
            }
        }

        return null;
    }

    private static decimal[]? CalendarSeconds(IReadOnlyList<ImageName> names)
    {
        var seconds = new decimal[names.Count];
        foreach (var (index, name) in names.Index())
        {
            var match = DateAndTime().Match(name.Stem);
            var digits = string.Concat(match.Groups["part"].Captures.Select(capture => capture.Value));
            var culture = CultureInfo.InvariantCulture;
            if (
                !DateTimeOffset.TryParseExact(
                    digits,
                    "yyyyMMddHHmmss",
                    culture,
                    DateTimeStyles.AssumeUniversal,
                    out var date
                )
            )
            {
                return null;
            }

            seconds[index] = date.ToUnixTimeSeconds() + decimal.Parse($"0.{match.Groups["fraction"].Value}0", culture);
        }

        // After a date that never changes comes a counter, and no fraction of a second.
        var fractions = names.Select(name => DateAndTime().Match(name.Stem).Groups["fraction"].Value);
        var counts = fractions.Select(digits => decimal.Parse("0" + digits, CultureInfo.InvariantCulture));
        var hasCounterForFraction = Medians.StepOf(counts) == 1;

        // The six digits of 20240501_000001 count frames from 0 or 1, and not seconds from midnight.
        var hasCounterForTime = seconds.Length > 0 && seconds[0] % SecondsPerDay <= 1 && Medians.StepOf(seconds) == 1;
        return hasCounterForFraction || hasCounterForTime ? null : seconds;
    }

    /// <summary>Returns null for values that no camera has as its times.</summary>
    private static Timestamp[]? ToTimes(decimal[]? seconds)
    {
        if (seconds is null || (seconds.Length > 1 && Medians.StepOf(seconds) < MinStepSeconds))
        {
            return null;
        }

        Timestamp[] times = [.. seconds.Select(Timestamp.FromSeconds).OfType<Timestamp>()];
        return times.Distinct().Count() == seconds.Length ? times : null;
    }

    [GeneratedRegex(
        @"(?<![0-9])(?<part>20[0-9]{2})(?:[-_.:T ]?(?<part>[0-9]{2})){5}(?:[-_.,]?(?<fraction>[0-9]{1,9}))?(?![0-9])"
    )]
    private static partial Regex DateAndTime();
}
