namespace VslamEval.Trajectories.PoseFiles.Columns;

/// <summary>Finds the stamp among columns without known names, by how their values run.</summary>
internal static class StampColumns
{
    /// <summary>Counters stay below this, and the seconds since 1970 passed it in 1973.</summary>
    private const decimal MinEpochStamp = 1e8m;

    /// <summary>A larger stamp is not in seconds.</summary>
    private const decimal MaxEpochSeconds = 1e10m;

    /// <summary>
    /// Explains the first columns of a table as one stamp, which may be split, among counters and words. Returns null
    /// if a column is none of these. Of several stamps the last one counts, since a recorder puts its own first.
    /// </summary>
    public static Column[]? Explain(TableSample sample, int count)
    {
        var columns = new Column[count];
        var unexplained = Enumerable.Range(0, count).Where(column => !sample.IsText(column)).ToList();
        if (unexplained.Count == 0)
        {
            return null;
        }

        if (unexplained.Count == 1)
        {
            columns[unexplained[0]] = new Column(ColumnRole.Time);
            return columns;
        }

        var seconds = unexplained.LastOrDefault(
            column => column + 1 < count && FractionUnit(sample, column, column + 1) is not null,
            -1
        );
        if (seconds >= 0)
        {
            columns[seconds] = new Column(ColumnRole.Time, ColumnUnit.Second);
            columns[seconds + 1] = new Column(ColumnRole.Nsec, FractionUnit(sample, seconds, seconds + 1));
            unexplained.RemoveAll(column => column == seconds || column == seconds + 1);
        }
        else if (ChooseTime(sample, unexplained) is { } time)
        {
            columns[time] = new Column(ColumnRole.Time);
            unexplained.Remove(time);
        }

        var hasStamp = Array.Exists(columns, column => column.Role == ColumnRole.Time);
        var restCounts = unexplained.Select(sample.Stamps).All(values => IsCounter(values) || IsSinceEpoch(values));
        return hasStamp && restCounts ? columns : null;
    }

    /// <summary>
    /// If two columns are whole seconds and the rest of a second, this returns the unit of the rest. That is the
    /// largest one that keeps it under a second, if the rows show a second passing, and else nanoseconds.
    /// </summary>
    public static ColumnUnit? FractionUnit(TableSample sample, int secondsColumn, int fractionColumn)
    {
        var seconds = sample.Stamps(secondsColumn);
        var fractions = sample.Stamps(fractionColumn);
        if (seconds.Count != fractions.Count || !CouldBeSplit(seconds, fractions))
        {
            return null;
        }

        var steps = Enumerable.Range(1, seconds.Count - 1).ToList();
        var staysInSecond = steps.Exists(i => seconds[i] == seconds[i - 1] && fractions[i] > fractions[i - 1]);
        var rollsOver = steps.Exists(i => seconds[i] > seconds[i - 1] && fractions[i] < fractions[i - 1]);
        if (staysInSecond && rollsOver)
        {
            ColumnUnit[] units = [ColumnUnit.Millisecond, ColumnUnit.Microsecond, ColumnUnit.Nanosecond];
            return units.First(unit => fractions.Max() * (decimal)unit.Factor < 1);
        }

        // A clock that starts at 0 and shows no second passing looks like a constant beside a counter.
        var hasLargeFractions = fractions.Max() >= 1e6m;
        var isNoCounter = hasLargeFractions || fractions.TrueForAll(fraction => fraction == 0);
        var isSplit = IsSinceEpoch(seconds) ? isNoCounter : hasLargeFractions && (staysInSecond || rollsOver);
        return isSplit ? ColumnUnit.Nanosecond : null;
    }

    /// <summary>Whether the values of two columns are within the ranges of seconds and nanoseconds.</summary>
    public static bool CouldBeSplit(List<decimal> seconds, List<decimal> fractions) =>
        seconds.Count > 0
        && fractions.Count > 0
        && seconds.TrueForAll(value => decimal.IsInteger(value) && value is >= 0 and < MaxEpochSeconds)
        && fractions.TrueForAll(value => decimal.IsInteger(value) && value is >= 0 and < 1e9m);

    /// <summary>Whether values are small and whole, and never fall, as those of an index or a constant id.</summary>
    public static bool IsCounter(List<decimal> values) =>
        values.Count > 0
        && values.TrueForAll(value => decimal.IsInteger(value) && value is >= 0 and < MinEpochStamp)
        && values.Zip(values.Skip(1)).All(pair => pair.Second >= pair.First);

    public static bool IsSinceEpoch(List<decimal> values) => values.Count > 0 && values.Max() >= MinEpochStamp;

    /// <summary>
    /// Whether values rise at nine steps in ten or more, as stamps do even if a few are out of order.
    /// </summary>
    public static bool Rises(List<decimal> values)
    {
        var risingCount = values.Zip(values.Skip(1)).Count(pair => pair.Second > pair.First);
        return values.Count > 0 && 10 * risingCount >= 9 * (values.Count - 1);
    }

    /// <summary>Where all columns could be counters, the time is the one that counts furthest.</summary>
    private static int? ChooseTime(TableSample sample, List<int> candidates)
    {
        var rising = candidates.FindAll(column => Rises(sample.Stamps(column)) || IsSinceEpoch(sample.Stamps(column)));
        if (rising.Count == 0)
        {
            return null;
        }

        var times = rising.FindAll(column => !IsCounter(sample.Stamps(column)));
        return times.Count > 0
            ? times[^1]
            : rising.MaxBy(column => sample.Stamps(column)[^1] - sample.Stamps(column)[0]);
    }
}
