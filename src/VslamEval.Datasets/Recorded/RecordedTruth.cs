using VslamEval.Files;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded;

/// <summary>
/// Brings a recording's true trajectory, which often has a rate of its own, to the times of the frames.
/// </summary>
internal static class RecordedTruth
{
    /// <summary>
    /// The true pose of each frame that the truth reaches. It throws if the truth belongs to no frame.
    /// </summary>
    public static List<Keyframe> AtFrames(PoseSource source, List<Timestamp> frameTimes, List<Warning> warnings)
    {
        var file = source.Load();
        var secondsOfFrames = new SecondsRange(ExactSeconds.Of(frameTimes[0]), ExactSeconds.Of(frameTimes[^1]));
        var guessedUnit = TimeUnit.Of(file, secondsOfFrames);
        var unit = source.ChooseTimeUnit(file, guessedUnit, option: "--truth-time-unit");
        var timeline = file.ToTimeline(unit);
        warnings.AddRange(file.Warnings);

        var place = new Place(source.Path);
        return file.IsTimed ? Interpolate(timeline, frameTimes, place) : PairByRow(timeline, frameTimes, place);
    }

    private static List<Keyframe> PairByRow(List<StampedPose> timeline, List<Timestamp> frameTimes, Place file)
    {
        if (timeline.Count != frameTimes.Count)
        {
            throw file.Error(
                $"there are {timeline.Count} poses here for {frameTimes.Count} frames, and no times to pair them by. "
                    + "Give them with --truth-times."
            );
        }

        return PoseSource.KnownPoses(timeline.Zip(frameTimes, (row, time) => row with { Time = time }));
    }

    /// <summary>A frame beyond the truth's ends, or in one of its gaps, gets no pose.</summary>
    private static List<Keyframe> Interpolate(List<StampedPose> timeline, List<Timestamp> frameTimes, Place file)
    {
        var knownPoses = PoseSource.KnownPoses(timeline);
        var posesAtFrames = knownPoses.Count > 0 ? TimeMatching.Interpolate(knownPoses, frameTimes) : [];

        var keyframes = new List<Keyframe>();
        foreach (var (pose, time) in posesAtFrames.Zip(frameTimes))
        {
            if (pose is not null)
            {
                keyframes.Add(new Keyframe(time, pose.Value));
            }
        }

        if (keyframes.Count == 0)
        {
            throw file.Error(
                $"the truth runs from {timeline[0].Time} to {timeline[^1].Time} s, "
                    + $"and the images from {frameTimes[0]} to {frameTimes[^1]} s, so no frame has a true pose. "
                    + "Give the images' times with --times, or correct the truth's."
            );
        }

        return keyframes;
    }
}
