using VslamEval.Files;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Stamps the rows of a pose file with the times that another file lists.</summary>
internal static class GivenTimes
{
    /// <summary>Replaces the stamps: by frame number where the poses have one, and otherwise row by row.</summary>
    /// <exception cref="InputException">The poses have times already, or the list does not suit them.</exception>
    public static void Apply(PoseFile file, string timesFile)
    {
        // Whoever gives times for stamps that could be frame numbers has said that they are.
        var hasUselessStamps = file.IsTimed && CoarseStamps.AreIn(file);
        var isNumbered = file.IsNumbered || (!hasUselessStamps && FrameNumbers.CouldBeStampsOf(file));
        if (file.IsTimed && !isNumbered && !hasUselessStamps)
        {
            throw new Place(file.Path).Error($"this file has times of its own. Leave out {timesFile}.");
        }

        var times = TimesFile.Read(timesFile);
        if (isNumbered)
        {
            StampByNumber(file, StampsOfFrames(file, times, timesFile), timesFile);
        }
        else
        {
            StampByRow(file, times, timesFile);
        }
    }

    private static void StampByRow(PoseFile file, List<TimesFile.Row> times, string timesFile)
    {
        var rows = file.Rows;
        if (times.Count != rows.Count)
        {
            throw new Place(timesFile).Error(
                $"there are {times.Count} times here for the {rows.Count} poses of {file.Path}. "
                    + "Give one time for each pose: where frames were lost, nothing else tells which."
            );
        }

        for (var i = 0; i < rows.Count; i++)
        {
            rows[i] = rows[i] with { Stamp = times[i].Stamp };
        }
    }

    /// <summary>The stamp of each frame number, as the poses count their frames.</summary>
    private static Dictionary<decimal, decimal> StampsOfFrames(PoseFile file, List<TimesFile.Row> times, string path)
    {
        var numbersOfTimes = NumbersOf(times) ?? NumbersByPlace(file, times.Count, path);
        var stamps = new Dictionary<decimal, decimal>();
        foreach (var (number, time) in numbersOfTimes.Zip(times))
        {
            if (!stamps.TryAdd(number, time.Stamp))
            {
                throw new Place(path, time.Line).Error($"frame {number} has a time already. Give each frame one.");
            }
        }

        return stamps;
    }

    private static IEnumerable<decimal>? NumbersOf(List<TimesFile.Row> times) =>
        times.TrueForAll(time => time.Number is not null) ? times.Select(time => (decimal)time.Number!.Value) : null;

    /// <summary>
    /// A list without numbers has a time for each pose, or else one for each frame. In that case only the poses'
    /// numbers can show whether the first frame is 0 or 1.
    /// </summary>
    private static IEnumerable<decimal> NumbersByPlace(PoseFile file, int timeCount, string timesFile)
    {
        decimal[] numbers = [.. file.Rows.Select(row => row.Stamp).Distinct().Order()];
        if (numbers.Length == timeCount)
        {
            return numbers;
        }

        var firstFrame = numbers[0] > 0 && numbers[^1] == timeCount ? 1 : 0;
        if (numbers[0] > 0)
        {
            file.Warn(
                FrameNumbers.CountingCode,
                line: 0,
                $"the frame numbers run from {numbers[0]} to {numbers[^1]}, and the first of the {timeCount} times of "
                    + $"{timesFile} is taken for that of frame {firstFrame}. If it is not, write each frame's number "
                    + "before its time."
            );
        }

        return Enumerable.Range(firstFrame, timeCount).Select(number => (decimal)number);
    }

    private static void StampByNumber(PoseFile file, Dictionary<decimal, decimal> stamps, string timesFile)
    {
        var rows = file.Rows;
        var withoutTime = rows.FindAll(row => !stamps.ContainsKey(row.Stamp));
        if (withoutTime.Count == rows.Count)
        {
            throw new Place(timesFile).Error(
                $"none of the {stamps.Count} times here is that of a frame of {file.Path}, whose numbers run from "
                    + $"{rows.Min(row => row.Stamp)} to {rows.Max(row => row.Stamp)}. "
                    + "Write each frame's number before its time."
            );
        }

        if (withoutTime.Count > 0)
        {
            file.Warn(
                FrameNumbers.UnpairedCode,
                withoutTime[0].Line,
                $"frame {withoutTime[0].Stamp} has no time in {timesFile}. "
                    + $"{withoutTime.Count} of the {rows.Count} poses are left out for that reason."
            );
            rows.RemoveAll(row => !stamps.ContainsKey(row.Stamp));
        }

        for (var i = 0; i < rows.Count; i++)
        {
            rows[i] = rows[i] with { Stamp = stamps[rows[i].Stamp] };
        }
    }
}
