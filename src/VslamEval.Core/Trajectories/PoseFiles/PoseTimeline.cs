using VslamEval.Files;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Turns the rows of a <see cref="PoseFile"/> into poses with strictly rising times.</summary>
internal static class PoseTimeline
{
    /// <summary>
    /// A stamp this large is out of range in any unit, and computing with it might overflow a decimal.
    /// </summary>
    private const decimal MaxStamp = 1e20m;

    /// <summary>Converts the stamps, sorts the rows and drops repeated times, with warnings in the file.</summary>
    public static List<StampedPose> Build(PoseFile file, TimeUnit unit, decimal offsetSeconds)
    {
        var entries = new List<Entry>(file.Rows.Count);
        foreach (var row in file.Rows)
        {
            var time = TimeOf(row, file.Path, unit, offsetSeconds);
            entries.Add(new Entry(new StampedPose(time, row.Pose, row.Map), row.Line));
        }

        var sorted = SortByTime(entries, file);
        return WithoutRepeatedTimes(sorted, file);
    }

    private static Timestamp TimeOf(PoseRow row, string path, TimeUnit unit, decimal offsetSeconds)
    {
        Timestamp? time = null;
        if (Math.Abs(row.Stamp) < MaxStamp)
        {
            var seconds = row.Stamp * unit.Seconds + offsetSeconds;
            time = Timestamp.FromSeconds(seconds);
        }

        if (time is null)
        {
            throw new Place(path, row.Line).Error(
                $"the time {row.Stamp} is out of range in {unit.Word}. Check the time unit."
            );
        }

        return time.Value;
    }

    /// <summary>Rows with the same time keep their order.</summary>
    private static List<Entry> SortByTime(List<Entry> entries, PoseFile file)
    {
        for (var i = 1; i < entries.Count; i++)
        {
            if (entries[i].Nanoseconds < entries[i - 1].Nanoseconds)
            {
                file.Warn(
                    "unsorted-stamps",
                    entries[i].Line,
                    "this time lies before the one above. The poses are sorted by time."
                );
                return [.. entries.OrderBy(entry => entry.Nanoseconds)];
            }
        }

        return entries;
    }

    /// <summary>Of the rows with one time, this keeps the first that has a pose.</summary>
    private static List<StampedPose> WithoutRepeatedTimes(List<Entry> sorted, PoseFile file)
    {
        var timeline = new List<StampedPose>(sorted.Count);
        int? firstRepeatedLine = null;
        foreach (var entry in sorted)
        {
            var isRepeated = timeline.Count > 0 && timeline[^1].Time == entry.Stamped.Time;
            if (!isRepeated)
            {
                timeline.Add(entry.Stamped);
                continue;
            }

            firstRepeatedLine ??= entry.Line;
            if (timeline[^1].Pose is null)
            {
                timeline[^1] = entry.Stamped;
            }
        }

        if (firstRepeatedLine is { } line)
        {
            var repeatCount = sorted.Count - timeline.Count;
            file.Warn(
                "repeated-stamps",
                line,
                $"this time stands twice; {repeatCount} rows repeat one. The first pose of each time is used."
            );
        }

        return timeline;
    }

    /// <summary>A pose together with its line, which the warnings name.</summary>
    private readonly record struct Entry(StampedPose Stamped, int Line)
    {
        public long Nanoseconds => Stamped.Time.Nanoseconds;
    }
}
