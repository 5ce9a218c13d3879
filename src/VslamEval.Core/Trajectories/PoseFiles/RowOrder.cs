namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Puts the rows of a file in order whose times do not rise from each row to the next.</summary>
internal static class RowOrder
{
    /// <summary>Returns the index of one row for each time, in rising order, and adds warnings to the file.</summary>
    /// <param name="file">The file.</param>
    /// <param name="times">The time of each of its rows.</param>
    public static int[] Settle(PoseFile file, Timestamp[] times)
    {
        var sorted = SortByTime(file, times);
        var distinct = WithoutRepeatedTimes(file, times, sorted);
        CoarseStamps.Check(file, times);
        return distinct;
    }

    /// <summary>Rows with the same time keep their order.</summary>
    private static IEnumerable<int> SortByTime(PoseFile file, Timestamp[] times)
    {
        var rowIndices = Enumerable.Range(0, times.Length);
        for (var i = 1; i < times.Length; i++)
        {
            if (times[i].Nanoseconds < times[i - 1].Nanoseconds)
            {
                file.Warn(
                    "unsorted-stamps",
                    file.Rows[i].Line,
                    "this time lies before the one above. The poses are sorted by time."
                );
                return rowIndices.OrderBy(row => times[row].Nanoseconds);
            }
        }

        return rowIndices;
    }

    /// <summary>Of the rows with one time, this keeps the first that has a pose.</summary>
    private static int[] WithoutRepeatedTimes(PoseFile file, Timestamp[] times, IEnumerable<int> sorted)
    {
        var kept = new List<int>(times.Length);
        int? firstRepeatedLine = null;
        foreach (var row in sorted)
        {
            var isRepeated = kept.Count > 0 && times[kept[^1]] == times[row];
            if (!isRepeated)
            {
                kept.Add(row);
                continue;
            }

            firstRepeatedLine ??= file.Rows[row].Line;
            if (file.Rows[kept[^1]].Pose is null)
            {
                kept[^1] = row;
            }
        }

        if (firstRepeatedLine is { } line)
        {
            var repeatCount = times.Length - kept.Count;
            file.Warn(
                "repeated-stamps",
                line,
                $"this time stands twice; {repeatCount} rows repeat one. The first pose of each time is used."
            );
        }

        return [.. kept];
    }
}
