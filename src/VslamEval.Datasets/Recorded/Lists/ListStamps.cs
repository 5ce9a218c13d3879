using System.Text.RegularExpressions;
using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Files;
using VslamEval.Geometry;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Lists;

/// <summary>
/// Finds the time among the numbers of an image list's rows. Beside it there may be a row index or constants, and it
/// may be split into seconds and their parts. One choice holds for the whole list.
/// </summary>
internal static partial class ListStamps
{
    /// <summary>A larger stamp is beyond the range of a timestamp in any unit.</summary>
    private const decimal MaxStamp = 1e20m;

    /// <summary>Whole numbers up to this may count rows or frames.</summary>
    private const decimal MaxIndex = 1e7m;

    // Stamps whose usual step would lie outside these seconds are not in the unit that was expected.
    private const decimal MinUsualStep = 1e-4m;
    private const decimal MaxUsualStep = 15;

    /// <summary>The time of each row.</summary>
    /// <param name="rows">The rows, of which there is at least one.</param>
    /// <param name="fileColumn">Which of a row's images the time is wanted for.</param>
    /// <param name="header">The last line above the rows.</param>
    /// <param name="usualUnit">The unit that the layout has.</param>
    /// <param name="warnings">
    /// Gets a warning if the stamps are taken for another unit that the list does not state.
    /// </param>
    public static List<Timestamp> Read(
        List<ListRow> rows,
        int fileColumn,
        string header,
        TimeUnit usualUnit,
        List<Warning> warnings
    )
    {
        var columns = ColumnsOf(rows, fileColumn);
        var seconds = SplitSeconds(columns, header);
        if (seconds is not null)
        {
            return ToTimes(seconds, TimeUnit.Second, rows);
        }

        var stamps = StampColumn(columns, rows[0]);
        if (Array.FindIndex(stamps, stamp => Math.Abs(stamp) >= MaxStamp) is >= 0 and var tooLarge)
        {
            throw OutOfRange(rows[tooLarge], usualUnit);
        }

        if (UnpaddedFractions.AreNanosecondsIn(stamps))
        {
            stamps = Array.ConvertAll(stamps, UnpaddedFractions.PadNanoseconds);
        }

        var expectedUnit = TimeUnit.Named(StatedUnit().Match(header).Groups["unit"].Value) ?? usualUnit;
        var unit = IsPlausible(stamps, expectedUnit) ? expectedUnit : TimeUnit.Guess(stamps);
        if (unit != expectedUnit)
        {
            warnings.Add(new Warning("time-unit", $"The stamps of {rows[0].Place.File} are taken for {unit.Word}."));
        }

        return ToTimes(stamps, unit, rows);
    }

    /// <summary>The numbers before the image hold its time, unless they are missing or merely count the rows.</summary>
    private static List<decimal[]> ColumnsOf(List<ListRow> rows, int fileColumn)
    {
        var before = rows.ConvertAll(row =>
            row.Files[fileColumn].NumbersBefore is [_, ..] own ? own : row.Files[0].NumbersBefore
        );
        var after = rows.ConvertAll(row => row.NumbersAfter);

        var countBefore = UsualCount(before);
        var columns = countBefore > 0 ? Transpose(before, countBefore, rows) : [];
        if (columns.Count == 0)
        {
            return Transpose(after, Math.Max(1, UsualCount(after)), rows);
        }

        if (columns is [var only] && IsIndex(only) && after.TrueForAll(numbers => numbers.Length > 0))
        {
            decimal[] firstAfter = [.. after.Select(numbers => numbers[0])];
            var isRising = firstAfter.Zip(firstAfter.Skip(1)).All(pair => pair.First < pair.Second);
            return isRising && !IsIndex(firstAfter) ? [firstAfter] : columns;
        }

        return columns;
    }

    private static int UsualCount(List<decimal[]> numbersOfRows) =>
        numbersOfRows.CountBy(numbers => numbers.Length).MaxBy(entry => (entry.Value, entry.Key)).Key;

    private static List<decimal[]> Transpose(List<decimal[]> numbersOfRows, int count, List<ListRow> rows)
    {
        var oddIndex = numbersOfRows.FindIndex(numbers => numbers.Length != count);
        if (oddIndex >= 0)
        {
            var cause =
                numbersOfRows[oddIndex].Length < count
                    ? "has no time that can be read"
                    : "has more numbers than the others, so its time is in doubt";
            throw rows[oddIndex]
                .Place.Error(
                    $"the row \"{Excerpt.Of(rows[oddIndex].Text)}\" {cause}. Correct the "
                        + "line, or comment it out with #."
                );
        }

        return
        [
            .. Enumerable.Range(0, count).Select(column => numbersOfRows.Select(numbers => numbers[column]).ToArray()),
        ];
    }

    private static bool IsIndex(decimal[] column) =>
        column.All(value => decimal.IsInteger(value) && value is >= 0 and <= MaxIndex);

    /// <summary>
    /// Adds up a column of seconds and the next, where the header or the values show them for parts of one time.
    /// </summary>
    private static decimal[]? SplitSeconds(List<decimal[]> columns, string header)
    {
        var statedPart = PartOfSecond().Match(header);
        var partsPerSecond = statedPart.Groups["micro"].Success ? 1e6m : ExactSeconds.NanosecondsPerSecond;
        for (var column = columns.Count - 1; column > 0; column--)
        {
            var whole = columns[column - 1];
            var part = columns[column];
            var areSeconds = whole.All(value => decimal.IsInteger(value) && value is >= 0 and < Timestamp.MaxSeconds);
            var areParts = part.All(value => decimal.IsInteger(value) && value >= 0 && value < partsPerSecond);
            var repeatsOrIsDate = !IsIndex(whole) || whole.Distinct().Count() < whole.Length;
            if (areSeconds && areParts && (statedPart.Success || (repeatsOrIsDate && !IsIndex(part))))
            {
                return [.. whole.Zip(part, (seconds, parts) => seconds + parts / partsPerSecond)];
            }
        }

        return null;
    }

    private static decimal[] StampColumn(List<decimal[]> columns, ListRow firstRow)
    {
        if (columns.Count == 1)
        {
            return columns[0];
        }

        var changing = columns.FindAll(column => 2 * column.Distinct().Count() > column.Length);
        var withoutRowCounts = changing.FindAll(column => !IsIndex(column) || Medians.StepOf(column) > 1);
        var withoutIndices = withoutRowCounts.FindAll(column => !IsIndex(column));
        var candidates = withoutIndices.Count > 0 ? withoutIndices : withoutRowCounts;
        var hasRepeatingDate = columns.Except(changing).Any(column => column[0] > MaxIndex);
        if (candidates.Count != 1 || hasRepeatingDate)
        {
            throw firstRow.Place.Error(
                $"the row \"{Excerpt.Of(firstRow.Text)}\" has {columns.Count} numbers, and which is its time is not "
                    + "clear. Keep one time and the image on each line."
            );
        }

        return candidates[0];
    }

    private static bool IsPlausible(decimal[] stamps, TimeUnit unit)
    {
        var usualStep = Medians.StepOf(stamps.Distinct()) * unit.Seconds;
        var middle = stamps[stamps.Length / 2];
        var middleTime = Timestamp.FromSeconds(middle * unit.Seconds);
        if (middleTime is not { } time)
        {
            return false;
        }

        return usualStep is 0 or (>= MinUsualStep and <= MaxUsualStep) || NameStamps.IsDate(time);
    }

    private static List<Timestamp> ToTimes(decimal[] stamps, TimeUnit unit, List<ListRow> rows) =>
        [
            .. stamps.Zip(rows, (stamp, row) =>
                Timestamp.FromSeconds(stamp * unit.Seconds) ?? throw OutOfRange(row, unit)
            ),
        ];

    private static InputException OutOfRange(ListRow row, TimeUnit unit) =>
        row.Place.Error($"this time is out of range. The list has {unit.Word}.");

    [GeneratedRegex(@"(?i:time|stamp)[a-z]* ?[\[(_](?<unit>ns|us|ms|s)\b")]
    private static partial Regex StatedUnit();

    [GeneratedRegex("nsec|nanosec|(?<micro>usec|microsec)", RegexOptions.IgnoreCase)]
    private static partial Regex PartOfSecond();
}
