using VslamEval.Datasets.Export;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Datasets.Estimates;

/// <summary>
/// Turns the trajectory file of an unmodified system into a log. A frame of the sequence that gets no pose counts as
/// lost.
/// </summary>
internal static class TrajectoryImport
{
    /// <summary>Reads the file, and finds the frame of each pose. That may take the truth, and a fit to it.</summary>
    /// <param name="sequence">The sequence that the system ran on.</param>
    /// <param name="exportEpoch">The seconds that an export adds to the times of that sequence.</param>
    public delegate FramePoses Matcher(Sequence sequence, decimal exportEpoch);

    /// <summary>Writes the log.</summary>
    /// <param name="path">The trajectory file, whose name is the system's unless the user gives one.</param>
    /// <param name="target">The log to write.</param>
    /// <param name="match">Gives the poses of that file.</param>
    public static ImportedLog Import(string path, LogTarget target, Matcher match)
    {
        using var reader = SequenceReader.Open(target.Sequence);
        var sequence = reader.Sequence;
        var matched = match(sequence, ExactSeconds.Of(new ExportClock(sequence).EpochNanoseconds));

        var defaultSystem = Path.GetFileNameWithoutExtension(path);
        using var log = target.CreateLog(reader, defaultSystem, matched.Scale, matched.Warnings);
        WriteFrames(log, matched.Poses);
        return new ImportedLog(matched.Poses.Count, sequence.Frames.Count, Features: 0, matched.Warnings)
        {
            Offset = matched.Offset,
            File = matched.File,
        };
    }

    private static void WriteFrames(LogWriter log, IReadOnlyList<FramePose> matches)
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
}
