namespace VslamEval.Evaluation.Trajectories;

/// <summary>
/// Picks the stretches over which relative errors are taken. Times and distances are those of the truth, so that every
/// system is measured over the same stretches.
/// </summary>
internal static class Stretches
{
    /// <summary>A stretch may miss the length that it should have by this share of it.</summary>
    private const double Tolerance = 0.1;

    // KITTI's segments are 100, 200 ... 800 m long, and start at every tenth pose.
    private const int KittiLengthStep = 100;
    private const int KittiMaxLength = 800;
    private const int KittiPosesBetweenStarts = 10;

    /// <summary>From every pose of a map to the one that lies the step further on, where there is one.</summary>
    public static IEnumerable<Stretch> ForRpe(AlignedTrajectory trajectory, AlignedMap map, RpeStep step)
    {
        if (step.Unit == RpeStep.Frames)
        {
            return map.StretchesOver(poses: (int)step.Size);
        }

        var progress =
            step.Unit == RpeStep.Seconds
                ? Array.ConvertAll(map.SampleIndices, sample => trajectory.Samples[sample].Seconds)
                : Array.ConvertAll(map.SampleIndices, trajectory.PathLengthAt);
        return NearestToSize(map, progress, step.Size);
    }

    /// <summary>Each segment ends at the first pose beyond its length, unless a gap puts that one too far.</summary>
    public static IEnumerable<KittiSegment> ForKitti(AlignedTrajectory trajectory, AlignedMap map)
    {
        double Travelled(int pose) => trajectory.PathLengthAt(map.SampleIndices[pose]);

        for (var length = KittiLengthStep; length <= KittiMaxLength; length += KittiLengthStep)
        {
            var end = 0;
            for (var start = 0; start < map.PoseCount; start += KittiPosesBetweenStarts)
            {
                while (end < map.PoseCount && Travelled(end) <= Travelled(start) + length)
                {
                    end++;
                }

                if (end < map.PoseCount && Travelled(end) - Travelled(start) <= (1 + Tolerance) * length)
                {
                    var stretch = new Stretch(map.SampleIndices[start], map.SampleIndices[end]);
                    yield return new KittiSegment(stretch, length);
                }
            }
        }
    }

    /// <summary>From every pose to the one that is nearest to the size ahead of it, if that is near enough.</summary>
    /// <param name="map">The map whose poses are paired.</param>
    /// <param name="progress">The time or the path length at each of its poses, which never falls.</param>
    /// <param name="size">In the same unit.</param>
    private static IEnumerable<Stretch> NearestToSize(AlignedMap map, double[] progress, double size)
    {
        double Miss(int start, int end) => Math.Abs(progress[end] - progress[start] - size);

        // The first pose that is at least the size ahead only moves forward as the start does.
        var firstBeyond = 0;
        for (var start = 0; start < progress.Length; start++)
        {
            while (firstBeyond < progress.Length - 1 && progress[firstBeyond] - progress[start] < size)
            {
                firstBeyond++;
            }

            var lastBefore = firstBeyond - 1;
            var isShorterNearer = lastBefore > start && Miss(start, lastBefore) < Miss(start, firstBeyond);
            var end = isShorterNearer ? lastBefore : firstBeyond;
            if (Miss(start, end) <= Tolerance * size)
            {
                yield return new Stretch(map.SampleIndices[start], map.SampleIndices[end]);
            }
        }
    }
}

/// <summary>A stretch of KITTI's metric, with the length in metres by which its errors are divided.</summary>
internal readonly record struct KittiSegment(Stretch Stretch, double NominalLength);
