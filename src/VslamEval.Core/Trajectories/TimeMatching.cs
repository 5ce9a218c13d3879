using System.Runtime.CompilerServices;
using VslamEval.Geometry;

namespace VslamEval.Trajectories;

/// <summary>
/// Associates two series by their times, such as an estimate with its truth. All times must be rising.
/// </summary>
internal static class TimeMatching
{
    /// <summary>The seconds by which two matched times may differ, unless the user says otherwise.</summary>
    public const double DefaultTolerance = 0.01;

    /// <summary>The longest gap that is interpolated across, in median steps of the keyframes.</summary>
    public const double MaxGapInPeriods = 5;

    private const int Unmatched = -1;

    /// <summary>
    /// The seconds within which a time is that of a keyframe. Stamps are often printed to microseconds.
    /// </summary>
    private const double StampResolution = 1e-6;

    /// <summary>
    /// Matches times to references so that neither is used twice. Each time goes to its nearest reference, if that is
    /// within the tolerance in seconds, and each reference keeps the nearest of the times that come to it.
    /// </summary>
    /// <returns>For each reference, the index of its partner among the times, or -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] OneToOne(IReadOnlyList<Timestamp> references, IReadOnlyList<Timestamp> times, double tolerance)
    {
        var partners = new int[references.Count];
        Array.Fill(partners, Unmatched);

        var nearest = 0;
        for (var i = 0; i < times.Count; i++)
        {
            nearest = FindNearest(references, times[i], start: nearest);
            var reference = references[nearest];
            var distance = SecondsApart(reference, times[i]);

            var rival = partners[nearest];
            var isNearestSoFar = rival == Unmatched || distance < SecondsApart(reference, times[rival]);
            if (distance <= tolerance && isNearestSoFar)
            {
                partners[nearest] = i;
            }
        }

        return partners;
    }

    /// <summary>The lower median of the seconds from one time to the next, or 0 for fewer than two times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double MedianStep(IReadOnlyList<Timestamp> times)
    {
        if (times.Count < 2)
        {
            return 0;
        }

        var steps = new double[times.Count - 1];
        for (var i = 0; i < steps.Length; i++)
        {
            steps[i] = times[i + 1].SecondsSince(times[i]);
        }

        return Medians.OfRank(steps, (steps.Length - 1) / 2);
    }

    /// <summary>
    /// Interpolates the pose at each time. It is null outside the keyframes, and in a gap of more than five of their
    /// usual steps unless <paramref name="overAnyGap"/> is set.
    /// </summary>
    public static IEnumerable<Pose?> Interpolate(
        List<Keyframe> keyframes,
        IEnumerable<Timestamp> times,
        bool overAnyGap = false
    )
    {
        var trajectory = new Trajectory(keyframes);
        var keyframeTimes = keyframes.ConvertAll(keyframe => keyframe.Time);
        var longestGap = overAnyGap ? double.PositiveInfinity : MaxGapInPeriods * MedianStep(keyframeTimes);

        // This is the first keyframe that is not before the time, or else the last one.
        var next = 0;
        foreach (var time in times)
        {
            while (next < keyframeTimes.Count - 1 && keyframeTimes[next].Nanoseconds < time.Nanoseconds)
            {
                next++;
            }

            var before = keyframeTimes[Math.Max(0, next - 1)];
            var after = keyframeTimes[next];
            var isAtKeyframe = Math.Min(SecondsApart(after, time), SecondsApart(before, time)) <= StampResolution;
            var isBetweenKeyframes = next > 0 && after.Nanoseconds >= time.Nanoseconds;
            var isInShortGap = isBetweenKeyframes && after.SecondsSince(before) <= longestGap;
            yield return isAtKeyframe || isInShortGap ? trajectory.At(time) : null;
        }
    }

    /// <summary>Returns the index of the reference nearest to a time, looking forwards from an index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FindNearest(IReadOnlyList<Timestamp> references, Timestamp time, int start)
    {
        var nearest = start;
        while (
            nearest + 1 < references.Count
            && SecondsApart(references[nearest + 1], time) < SecondsApart(references[nearest], time)
        )
        {
            nearest++;
        }

        return nearest;
    }

    private static double SecondsApart(Timestamp a, Timestamp b) => Math.Abs(a.SecondsSince(b));
}
