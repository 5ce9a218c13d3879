using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Headers;

/// <summary>Finds the stamp among a header's names, where several columns may hold a time of some kind.</summary>
internal static class HeaderStamp
{
    private static readonly string[] TimeWords =
        "t ts time times timestamp timestamps stamp date datetime utc epoch".Split(' ');

    /// <summary>The words that leave a time what it is.</summary>
    private static readonly string[] NeutralWords = "unix gps sensor camera cam image frame sim field".Split(' ');

    /// <summary>How surely a column says when its pose held, from the least.</summary>
    private enum Rank
    {
        /// <summary>A name such as "receive_time" or "tracking_time". Behind the pose it is not used.</summary>
        Qualified,
        Plain,

        /// <summary>
        /// The stamp in the header of a ROS message. The recorder's own time comes later, by the latency.
        /// </summary>
        MessageStamp,
    }

    /// <summary>Adds the stamp to a layout. Returns null if unexplained columns before the pose may hold it.</summary>
    public static ColumnLayout? AddTo(ColumnLayout layout, ColumnName[] names, TableSample sample)
    {
        var poseStart = Array.FindIndex(layout.Columns, column => column.Role != ColumnRole.Ignored);
        poseStart = poseStart < 0 ? sample.ColumnCount : poseStart;
        var free = Enumerable
            .Range(0, sample.ColumnCount)
            .Where(i => layout.Columns[i].Role == ColumnRole.Ignored)
            .ToList();

        // A message's stamp that cannot be read is refused, rather than replaced by another time in silence.
        var times = free.FindAll(column => IsTime(names[column]));
        times.RemoveAll(column => sample.IsText(column) && RankOf(names[column]) != Rank.MessageStamp);
        times.RemoveAll(column => column > poseStart && RankOf(names[column]) == Rank.Qualified);
        var stamps = JoinSplitStamps(times, names, sample);
        if (stamps.Count > 0)
        {
            return WithBest(stamps, layout, names, sample, poseStart);
        }

        var frame = FrameColumn(layout, names, sample);
        var leading = StampColumns.Explain(sample, poseStart);
        var explainedTime = leading is null ? -1 : Array.FindIndex(leading, column => column.Role == ColumnRole.Time);
        if (frame >= 0 && (explainedTime < 0 || StampColumns.IsCounter(sample.Stamps(explainedTime))))
        {
            return layout.With(frame, new Column(ColumnRole.Frame));
        }

        if (leading is not null)
        {
            return layout with { Columns = [.. leading, .. layout.Columns[poseStart..]] };
        }

        return Enumerable.Range(0, poseStart).All(sample.IsText) ? layout : null;
    }

    /// <summary>The first free column that holds frame numbers or the names of images, or -1.</summary>
    public static int FrameColumn(ColumnLayout layout, ColumnName[] names, TableSample sample)
    {
        var free = Enumerable.Range(0, sample.ColumnCount).Where(i => layout.Columns[i].Role == ColumnRole.Ignored);
        return free.FirstOrDefault(column => NumbersFrames(names[column], sample, column), -1);
    }

    /// <summary>Whether a column's name is that of a time.</summary>
    public static bool IsTime(ColumnName name)
    {
        var endsInAxis = name.Words is [.., "x" or "y" or "z"];
        return (name.HasAny(TimeWords) || name.Unit?.Quantity == Quantity.Time) && !name.IsOtherQuantity && !endsInAxis;
    }

    private static Rank RankOf(ColumnName name)
    {
        if (name.HasAny("header") && name.HasAny("stamp"))
        {
            return Rank.MessageStamp;
        }

        var isPlain = name.Words.All(word => TimeWords.Contains(word) || NeutralWords.Contains(word));
        var isPlotJugglers = name.Text.StartsWith("__", StringComparison.Ordinal);
        return isPlain && !isPlotJugglers ? Rank.Plain : Rank.Qualified;
    }

    /// <summary>"sec" and "nsec" are two parts of a stamp if their values are, and else the same stamp twice.</summary>
    private static List<Stamp> JoinSplitStamps(List<int> times, ColumnName[] names, TableSample sample)
    {
        bool AreParts(int seconds, int fraction) =>
            (names[seconds].Unit ?? ColumnUnit.Second) == ColumnUnit.Second
            && names[fraction].Unit is { Quantity: Quantity.Time, Factor: < 1 } unit
            && Math.Abs(fraction - seconds) == 1
            && StampColumns.CouldBeSplit(sample.Stamps(seconds), sample.Stamps(fraction))
            && sample.Stamps(fraction).Max() * (decimal)unit.Factor < 1;

        var stamps = new List<Stamp>();
        foreach (var column in times)
        {
            var fractions = times.FindAll(other => AreParts(column, other));
            stamps.Add(
                new Stamp(
                    column,
                    fractions.Count > 0
                        ? fractions.MinBy(other => names[other].Words.SequenceEqual(names[column].Words) ? 0 : 1)
                        : null
                )
            );
        }

        return stamps.FindAll(stamp => !stamps.Exists(other => other.Fraction == stamp.Column));
    }

    /// <summary>Of equal stamps, the one nearest before the pose belongs to it.</summary>
    private static ColumnLayout WithBest(
        List<Stamp> stamps,
        ColumnLayout layout,
        ColumnName[] names,
        TableSample sample,
        int poseStart
    )
    {
        var ranked = stamps
            .OrderByDescending(stamp => RankOf(names[stamp.Column]))
            .ThenBy(stamp => stamp.Column > poseStart)
            .ThenBy(stamp => Math.Abs(stamp.Column - poseStart))
            .ToList();

        // Many ROS nodes never set the stamp of their messages.
        var best = ranked.Find(stamp => !IsUnset(stamp, sample)) ?? ranked[0];
        if (best != ranked[0])
        {
            layout = layout.Assuming(
                $"\"{Excerpt.Of(names[ranked[0].Column].Text)}\" is not set in the first rows, "
                    + "so the times are taken from "
                    + $"\"{Excerpt.Of(names[best.Column].Text)}\". A recorder's times are late by the system's latency."
            );
        }

        var equals = ranked.Where(stamp => RankOf(names[stamp.Column]) == RankOf(names[best.Column]));
        if (equals.FirstOrDefault(stamp => IsAnotherClock(stamp, best, sample)) is { } rival)
        {
            layout = layout.Assuming(
                $"the header names several times that differ. \"{Excerpt.Of(names[best.Column].Text)}\" is read, and "
                    + $"not \"{Excerpt.Of(names[rival.Column].Text)}\". To choose, state the file's columns."
            );
        }

        if (best.Fraction is { } fraction)
        {
            layout = layout.With(fraction, new Column(ColumnRole.Nsec, names[fraction].Unit));
        }

        return layout.With(best.Column, new Column(ColumnRole.Time).In(names[best.Column].Unit));
    }

    /// <summary>
    /// The same instants in another unit are no other clock, and neither are durations, which do not rise.
    /// </summary>
    private static bool IsAnotherClock(Stamp stamp, Stamp chosen, TableSample sample)
    {
        const double Millisecond = 1e-3;

        double FirstSeconds(List<decimal> values) => (double)values[0] * (double)TimeUnit.Guess(values).Seconds;

        var stamps = sample.Stamps(stamp.Column);
        var chosenStamps = sample.Stamps(chosen.Column);
        var areWhole = stamp.Fraction is null && chosen.Fraction is null;
        return areWhole
            && StampColumns.Rises(stamps)
            && StampColumns.Rises(chosenStamps)
            && Math.Abs(FirstSeconds(stamps) - FirstSeconds(chosenStamps)) > Millisecond;
    }

    private static bool IsUnset(Stamp stamp, TableSample sample)
    {
        var values = sample.Stamps(stamp.Column).Concat(stamp.Fraction is { } fraction ? sample.Stamps(fraction) : []);
        var isEmpty = sample.Rows.TrueForAll(row => row.Cells[stamp.Column].Length == 0);
        var isPlaceholder = values.All(value => value == 0) || values.All(value => value == -1);
        return isEmpty || (values.Count() > 1 && isPlaceholder);
    }

    /// <summary>ROS's "frame_id" names a frame of reference, which is the same in every row.</summary>
    private static bool NumbersFrames(ColumnName name, TableSample sample, int column)
    {
        if (!name.HasAny("frame", "keyframe", "image", "img", "file", "filename", "name"))
        {
            return false;
        }

        var numbers = sample.Rows.ConvertAll(row => NameNumber.Of(row.Cells[column]));
        return numbers.TrueForAll(number => number is not null)
            && (sample.IsText(column) || numbers.TrueForAll(number => number!.IsFrameNumber))
            && 2 * numbers.Distinct().Count() > numbers.Count;
    }

    /// <summary>A column of stamps, and that of their fractions of a second if they are split.</summary>
    private sealed record Stamp(int Column, int? Fraction);
}
