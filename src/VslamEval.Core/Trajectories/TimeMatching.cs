namespace VslamEval;

/// <summary>Pairs two lists of rising times.</summary>
internal static class TimeMatching
{
    public const double DefaultTolerance = 0.01;

    /// <summary>For each reference time, the position of its partner or -1. Each time goes to its nearest reference, which keeps the nearest of those that come.</summary>
    public static int[] OneToOne(IReadOnlyList<Timestamp> references, IReadOnlyList<Timestamp> times, double tolerance)
    {
        var partners = Enumerable.Repeat(-1, references.Count).ToArray();
        double Apart(int reference, int i) => Math.Abs(references[reference].SecondsSince(times[i]));
        for (int i = 0, nearest = 0; i < times.Count; i++)
        {
            while (nearest + 1 < references.Count && Apart(nearest + 1, i) < Apart(nearest, i))
            {
                nearest++;
            }

            if (
                Apart(nearest, i) <= tolerance
                && (partners[nearest] < 0 || Apart(nearest, i) < Apart(nearest, partners[nearest]))
            )
            {
                partners[nearest] = i;
            }
        }

        return partners;
    }

    /// <summary>The median of the seconds from one time to the next; 0 for a single one.</summary>
    public static double Period(IReadOnlyList<Timestamp> times)
    {
        double[] steps =
        [
            .. Enumerable.Range(1, Math.Max(0, times.Count - 1)).Select(i => times[i].SecondsSince(times[i - 1])),
        ];
        Array.Sort(steps);
        return steps.ElementAtOrDefault((steps.Length - 1) / 2);
    }

    /// <summary>The pose at each time, or null outside the keyframes and in a gap of more than five of their usual steps.</summary>
    public static IEnumerable<Pose?> Interpolate(
        List<Keyframe> keyframes,
        IEnumerable<Timestamp> times,
        bool overAnyGap = false
    )
    {
        var (trajectory, next) = (new Trajectory(keyframes), 0);
        var longest = overAnyGap
            ? double.PositiveInfinity
            : 5 * Period(keyframes.ConvertAll(keyframe => keyframe.Time));
        foreach (var time in times)
        {
            while (next < keyframes.Count - 1 && keyframes[next].Time.Nanoseconds < time.Nanoseconds)
            {
                next++;
            }

            // Stamps are often printed to microseconds.
            var nearest = Math.Min(
                Math.Abs(keyframes[next].Time.SecondsSince(time)),
                Math.Abs(keyframes[Math.Max(0, next - 1)].Time.SecondsSince(time))
            );
            var between =
                next > 0
                && keyframes[next].Time.Nanoseconds >= time.Nanoseconds
                && keyframes[next].Time.SecondsSince(keyframes[next - 1].Time) <= longest;
            yield return between || nearest <= 1e-6 ? trajectory.At(time) : null;
        }
    }

    public static InputException NoOverlap(
        string what,
        IReadOnlyList<Timestamp> times,
        string other,
        IReadOnlyList<Timestamp> references,
        double tolerance,
        string remedyWhereInterleaved
    )
    {
        var ranges =
            $"{what} runs from {times[0]} to {times[^1]} s, and {other} from {references[0]} to {references[^1]} s.";
        var offset = (references[0].Nanoseconds / 1e9m) - (times[0].Nanoseconds / 1e9m);
        return new(
            times[0].Nanoseconds > references[^1].Nanoseconds || times[^1].Nanoseconds < references[0].Nanoseconds
                ? FormattableString.Invariant(
                    $"the times do not overlap: {ranges} If both start together, add {offset:0.#########} s with --offset={offset:0.#########}."
                )
                : $"no two times lie within {Number.Format(tolerance)} s of each other: {ranges} {remedyWhereInterleaved}"
        );
    }
}
