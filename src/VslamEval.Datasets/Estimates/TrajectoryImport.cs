using VslamEval.Datasets.Export;
using VslamEval.Files;
using VslamEval.Sequences;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Estimates;

/// <summary>
/// Turns the trajectory file of an unmodified system into a log. Each frame of the sequence gets the pose that is
/// nearest in time, and a frame without one counts as lost.
/// </summary>
internal static class TrajectoryImport
{
    /// <summary>
    /// How near, in seconds, a file's times must come to an export's to count as on that export's clock.
    /// </summary>
    private const decimal EpochSlackSeconds = 1;

    /// <summary>Writes the log.</summary>
    /// <param name="source">The trajectory file, with what the user says about it.</param>
    /// <param name="target">The log to write.</param>
    /// <param name="offset">The seconds that are added to the file's times.</param>
    /// <param name="tolerance">The most seconds by which a pose's time may differ from its frame's.</param>
    /// <param name="singleMap">Whether a jump to the identity is an ordinary pose, not the start of a new map.</param>
    public static ImportedLog Import(
        PoseSource source,
        LogTarget target,
        decimal offset,
        double tolerance,
        bool singleMap
    )
    {
        using var reader = SequenceReader.Open(target.Sequence);
        var sequence = reader.Sequence;
        var file = source.Load(findResets: !singleMap);

        var timeline = file.IsTimed
            ? ToSequenceClock(source, file, sequence, offset)
            : TimeByRow(source, file, sequence, offset);
        var poses = timeline.FindAll(row => row.Pose is not null);
        var matches = MatchToFrames(poses, sequence, tolerance, source.Path);

        var warnings = new List<Warning>(file.Warnings);
        var unmatchedCount = poses.Count - matches.Count;
        if (unmatchedCount > 0)
        {
            var message =
                $"{unmatchedCount} of the {poses.Count} poses of {source.Path} belong to no frame, and are left out.";
            warnings.Add(new Warning("unmatched", message));
        }

        var defaultSystem = Path.GetFileNameWithoutExtension(source.Path);
        using var log = target.CreateLog(reader, defaultSystem, file.Scale, warnings);
        WriteFrames(log, matches);
        return new ImportedLog(matches.Count, sequence.Frames.Count, Features: 0, warnings);
    }

    /// <summary>
    /// A system that ran on an export stamps its poses with the export's epoch, which is taken off here.
    /// </summary>
    private static List<StampedPose> ToSequenceClock(
        PoseSource source,
        PoseFile file,
        Sequence sequence,
        decimal offset
    )
    {
        var firstFrame = ExactSeconds.Of(sequence.Frames[0].Time);
        var lastFrame = ExactSeconds.Of(sequence.Frames[^1].Time);
        var exportEpoch = ExactSeconds.Of(new ExportClock(sequence).EpochNanoseconds);

        var provisionalUnit = source.Unit ?? TimeUnit.Of(file);
        var (firstPose, lastPose) = provisionalUnit.RangeOf(file);
        var startsBeforeExportEnds = firstPose + offset <= lastFrame + exportEpoch + EpochSlackSeconds;
        var endsAfterExportStarts = lastPose + offset >= firstFrame + exportEpoch - EpochSlackSeconds;
        var epoch = startsBeforeExportEnds && endsAfterExportStarts ? exportEpoch : 0;

        // Once the clock is known, the frames' times can correct the unit that the file suggests on its own.
        var guessedUnit = TimeUnit.Of(file, new SecondsRange(firstFrame + epoch, lastFrame + epoch));
        var unit = source.ChooseTimeUnit(file, guessedUnit, option: "--time-unit");
        return file.ToTimeline(unit, offset - epoch);
    }

    /// <summary>A file without times must have a row for each frame, and each row gets its frame's time.</summary>
    private static List<StampedPose> TimeByRow(PoseSource source, PoseFile file, Sequence sequence, decimal offset)
    {
        if (offset != 0)
        {
            throw new InputException("--offset needs times. Give them with --times.");
        }

        if (file.Rows.Count != sequence.Frames.Count)
        {
            throw new Place(source.Path).Error(
                $"there are {file.Rows.Count} poses here for {sequence.Frames.Count} frames. "
                    + "Without times they pair by row, and a lost frame would shift every later one. "
                    + "Give a time for each pose with --times."
            );
        }

        return [.. file.Rows.Zip(sequence.Frames, (row, frame) => new StampedPose(frame.Time, row.Pose, row.Map))];
    }

    /// <summary>
    /// The frames that have a pose, in order. It throws if there are poses, and none belongs to a frame.
    /// </summary>
    private static List<FramePose> MatchToFrames(
        List<StampedPose> poses,
        Sequence sequence,
        double tolerance,
        string path
    )
    {
        var frameTimes = sequence.Frames.Select(frame => frame.Time).ToList();
        var poseTimes = poses.ConvertAll(pose => pose.Time);
        var poseOfEachFrame = TimeMatching.OneToOne(frameTimes, poseTimes, tolerance);

        var matches = new List<FramePose>();
        foreach (var (frame, poseIndex) in sequence.Frames.Zip(poseOfEachFrame))
        {
            if (poseIndex >= 0)
            {
                var pose = poses[poseIndex];
                matches.Add(new FramePose(frame.Index, pose.Pose!.Value, pose.Map));
            }
        }

        if (matches.Count == 0 && poses.Count > 0)
        {
            const string Remedy = "Check --offset, or raise --max-diff.";
            throw TimeMatching.NoMatchError(path, poseTimes, sequence.Folder, frameTimes, tolerance, Remedy);
        }

        return matches;
    }

    private static void WriteFrames(LogWriter log, List<FramePose> matches)
    {
        for (var i = 0; i < matches.Count; i++)
        {
            var startsNewMap = i > 0 && matches[i].Map != matches[i - 1].Map;
            if (startsNewMap)
            {
                log.StartNewMap();
            }

            log.BeginFrame(matches[i].FrameIndex);
            log.LogPose(matches[i].WorldFromCamera);
            log.EndFrame();
        }
    }

    /// <summary>
    /// A frame with the pose that was matched to it, and the number that the pose's map has in the file.
    /// </summary>
    private readonly record struct FramePose(int FrameIndex, Pose WorldFromCamera, int Map);
}
