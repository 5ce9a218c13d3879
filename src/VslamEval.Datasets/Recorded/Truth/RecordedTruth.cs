using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Datasets.Recorded.Pairing;
using VslamEval.Files;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Truth;

/// <summary>
/// A recording's true trajectory at its frames. Poses with times are interpolated, since they often have a rate of
/// their own. Others are paired with the frames by their numbers, or else by their rows.
/// </summary>
/// <param name="Poses">The left camera's pose at each frame that the truth reaches.</param>
/// <param name="HasOrientations">Whether these are whole poses. Otherwise each rotation is the identity.</param>
internal sealed record RecordedTruth(List<Keyframe> Poses, bool HasOrientations)
{
    public static RecordedTruth None => new([], HasOrientations: true);

    /// <summary>Reads the truth. It throws if that belongs to no frame.</summary>
    /// <param name="source">The truth, with what the user says about it.</param>
    /// <param name="recording">The recording.</param>
    /// <param name="frames">Its frames in rising time.</param>
    /// <param name="bodyFromCamera">The sequence's left camera, which rectification may have turned.</param>
    /// <param name="warnings">Gets what is assumed or left out.</param>
    public static RecordedTruth Read(
        PoseSource source,
        Recording recording,
        List<RecordedFrame> frames,
        Pose bodyFromCamera,
        List<Warning> warnings
    )
    {
        var file = Load(source);
        var trackedPoses = AtFrames(source, file, frames, recording.FrameSet);
        warnings.AddRange(file.Warnings);

        var trackedFromCamera = TruthFrame.TrackedFromCamera(source, recording, bodyFromCamera, warnings);
        if (!file.HasOrientations)
        {
            TruthFrame.WarnOfLeverArm(trackedFromCamera, warnings);
        }

        var poses = new List<Keyframe>();
        foreach (var (frame, trackedPose) in frames.Zip(trackedPoses))
        {
            if (trackedPose is { } worldFromTracked)
            {
                var pose = file.HasOrientations
                    ? worldFromTracked * trackedFromCamera
                    : new Pose(Rotation.Identity, worldFromTracked.Translation);
                poses.Add(new Keyframe(frame.Time, pose));
            }
        }

        return new RecordedTruth(poses, file.HasOrientations);
    }

    private static PoseFile Load(PoseSource source)
    {
        if (PoseFolder.HoldsPoses(source.Path))
        {
            var poses = PoseFolder.Read(source.Path);
            if (source.Times is not null)
            {
                poses.SetTimes(source.Times);
            }

            RowCorrection.Apply(poses, source.Correction with { WFirst = null }, findResets: false);
            return poses;
        }

        var statesHandedness = source.Correction.Mirror is not null || source.Correction.MirrorPosition is not null;
        if (!IclNuim.IsTruthFile(source.Path) || statesHandedness)
        {
            return source.Load();
        }

        var mirrored = source with { Correction = source.Correction with { Mirror = IclNuim.MirroredAxis } };
        var file = mirrored.Load();
        file.Warn(
            "mirrored-truth",
            line: 0,
            "going by its name, this is a truth of ICL-NUIM, which is left-handed. It is "
                + "mirrored in y, to fit a camera "
                + "with a positive fy. A copy under another name is read as it stands."
        );
        return file;
    }

    /// <summary>The pose of each frame, or null. At least one frame has one.</summary>
    private static List<Pose?> AtFrames(PoseSource source, PoseFile file, List<RecordedFrame> frames, FrameSet frameSet)
    {
        var secondsOfFrames = new SecondsRange(ExactSeconds.Of(frames[0].Time), ExactSeconds.Of(frames[^1].Time));
        var guessedUnit = TimeUnit.Of(file, secondsOfFrames);
        var isUnitOpen = source.Unit is null && source.Times is null;
        if (isUnitOpen && TruthStamps.AreFrameNumbers(file, guessedUnit, frames, frameSet))
        {
            file.MarkAsNumbered();
        }

        if (!file.IsTimed)
        {
            return Pair(file, frames, frameSet.Numbering);
        }

        var unit = source.ChooseTimeUnit(file, guessedUnit, option: "--truth-time-unit");
        var timeline = file.ToTimeline(unit);
        if (frameSet.HasAssumedTimes)
        {
            WarnOfLateNumbers(file, timeline, frames, frameSet.Numbering);
        }

        return Interpolate(timeline, frames.ConvertAll(frame => frame.Time), new Place(file.Path));
    }

    private static List<Pose?> Pair(PoseFile file, List<RecordedFrame> frames, FrameNumbering numbering)
    {
        // In this timeline, a row's seconds are its number.
        var rows = file.ToTimeline(TimeUnit.Second);
        var numbers = rows.ConvertAll(row => (long)row.Time.ExactSeconds);
        var rowOfEach = file.IsNumbered
            ? numbering.PairByNumber(numbers, $"poses of {file.Path}", file.Warnings)
            : numbering.PairByOrder(rows.Count, $"poses of {file.Path}", file.Warnings);
        if (rowOfEach is null)
        {
            throw new Place(file.Path).Error(
                $"there are {rows.Count} poses here for {frames.Count} frames, and no times to pair them by. "
                    + "Give them with --truth-times."
            );
        }

        var poses = frames.ConvertAll(frame => rowOfEach[frame.Place] is { } row ? rows[row].Pose : null);
        if (poses.TrueForAll(pose => pose is null))
        {
            var hasRows = frames.Exists(frame => rowOfEach[frame.Place] is not null);
            if (hasRows)
            {
                throw new Place(file.Path).Error(
                    "the pose of every frame is lost here, or not finite. Name another truth."
                );
            }

            throw new Place(file.Path).Error(
                $"the poses count from {numbers[0]} to {numbers[^1]}, and the images from {numbering.Numbers[0]} to "
                    + $"{numbering.Numbers[^1]}, and no frame has a true pose. Give both the same numbers."
            );
        }

        return poses;
    }

    /// <summary>
    /// The first image is put at time 0, whatever its number. That is in doubt if the truth starts at 0 too, and lasts
    /// as long as the images would if they were counted from number 0.
    /// </summary>
    private static void WarnOfLateNumbers(
        PoseFile file,
        List<StampedPose> timeline,
        List<RecordedFrame> frames,
        FrameNumbering numbering
    )
    {
        var firstNumber = numbering.Numbers[0];
        var numberSpan = numbering.Numbers[frames[^1].Place] - firstNumber;
        if (firstNumber == 0 || numberSpan == 0)
        {
            return;
        }

        var secondsPerNumber = frames[^1].Time.Seconds / numberSpan;
        var lastIfCountedFromZero = (firstNumber + numberSpan) * secondsPerNumber;
        if (timeline[^1].Time.Seconds > lastIfCountedFromZero - secondsPerNumber / 2)
        {
            var message =
                $"The images count from {firstNumber} and have no times, so the first is put at 0 s. But {file.Path} "
                + $"runs from {timeline[0].Time} s, and is long enough to start with an image 0. "
                + "If it does, give the images' times with --times.";
            file.Warnings.Add(new Warning("numbering", message));
        }
    }

    /// <summary>A frame beyond the truth's ends, or in one of its gaps, gets no pose.</summary>
    private static List<Pose?> Interpolate(List<StampedPose> timeline, List<Timestamp> frameTimes, Place file)
    {
        var knownPoses = PoseSource.KnownPoses(timeline);
        List<Pose?> poses = knownPoses.Count > 0 ? [.. TimeMatching.Interpolate(knownPoses, frameTimes)] : [];
        if (poses.TrueForAll(pose => pose is null))
        {
            throw file.Error(
                $"the truth runs from {timeline[0].Time} to {timeline[^1].Time} s, "
                    + $"and the images from {frameTimes[0]} to {frameTimes[^1]} s, so no frame has a true pose. "
                    + "Give the images' times with --times, or correct the truth's."
            );
        }

        return poses;
    }
}
