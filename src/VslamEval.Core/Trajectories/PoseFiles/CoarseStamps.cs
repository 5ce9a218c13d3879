using VslamEval.Files;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Notices stamps that collide because they were printed, or stored, with too few digits.</summary>
/// <remarks>
/// A system that writes a frame twice repeats its stamp too, and then the two poses are about the same. Where rounding
/// has merged the stamps of different frames, the camera moves on within one stamp as it does from one to the next.
/// Rounded stamps also never fall, and usually rise by their smallest step.
/// </remarks>
internal static class CoarseStamps
{
    public const string Code = "coarse-stamps";

    /// <summary>Fewer rows than this share that repeat a stamp are a system's hiccups.</summary>
    private const double MinRepeatedShare = 0.05;

    /// <summary>The motion within a stamp must be at least this share of that between stamps.</summary>
    private const double MinMotionShare = 0.5;

    /// <summary>Steps up to this multiple of the smallest are one step of the last digit.</summary>
    private const decimal SameStepFactor = 1.5m;

    /// <summary>Stamps this many seconds apart, which most rows share with another, leave nothing to score.</summary>
    private const double UselessResolution = 1;

    public static bool AreIn(PoseFile file) => Find(file) is not null;

    /// <summary>Warns of such stamps, and refuses them where they say next to nothing.</summary>
    /// <param name="file">The file, which gets the warning.</param>
    /// <param name="times">The time of each of its rows.</param>
    public static void Check(PoseFile file, Timestamp[] times)
    {
        if (Find(file) is not { } collisions)
        {
            return;
        }

        var rows = file.Rows;
        var resolution = TimeMatching.MedianStep([.. times.Distinct()]);
        var message =
            $"{collisions.Count} of the {rows.Count} rows repeat the stamp above while the camera moves on, so the "
            + $"stamps seem to have too few digits: they tell the time to {Number.Format(resolution)} s only. "
            + "Write them with more digits, and keep them in a double or an integer, not in a float.";

        var line = rows[collisions.FirstRow].Line;
        if (resolution >= UselessResolution && 2 * collisions.Count > rows.Count)
        {
            throw new Place(file.Path, line).Error(message);
        }

        file.Warn(Code, line, message);
    }

    private static Collisions? Find(PoseFile file)
    {
        var rows = file.Rows;
        var steps = new List<decimal>();
        var motionWithin = 0.0;
        var motionBetween = 0.0;
        int? firstRow = null;
        for (var i = 1; i < rows.Count; i++)
        {
            var step = rows[i].Stamp - rows[i - 1].Stamp;
            if (step == 0)
            {
                firstRow ??= i;
                motionWithin += MotionBetween(rows[i - 1].Pose, rows[i].Pose);
            }
            else
            {
                steps.Add(step);
                motionBetween += MotionBetween(rows[i - 1].Pose, rows[i].Pose);
            }
        }

        var count = rows.Count - 1 - steps.Count;
        if (!file.IsTimed || firstRow is null || count < MinRepeatedShare * rows.Count || !AreOfOneDigit(steps))
        {
            return null;
        }

        var movesOn = motionWithin / count > MinMotionShare * motionBetween / steps.Count;
        return movesOn ? new Collisions(count, firstRow.Value) : null;
    }

    /// <summary>Whether the steps all rise, and most of them are the smallest.</summary>
    private static bool AreOfOneDigit(List<decimal> steps)
    {
        var smallest = steps.DefaultIfEmpty().Min();
        return smallest > 0 && 2 * steps.Count(step => step / SameStepFactor <= smallest) > steps.Count;
    }

    /// <summary>The distance plus the angle. Only the ratio of two such sums is used.</summary>
    private static double MotionBetween(Pose? from, Pose? to)
    {
        if (from is null || to is null)
        {
            return 0;
        }

        var motion = from.Value.Inverse() * to.Value;
        return motion.Translation.Length + motion.Rotation.Angle;
    }

    /// <summary>How many rows repeat the stamp above them, and the index of the first that does.</summary>
    private sealed record Collisions(int Count, int FirstRow);
}
