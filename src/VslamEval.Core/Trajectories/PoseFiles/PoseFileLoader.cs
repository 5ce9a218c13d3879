using VslamEval.Colmap;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Sequences;
using VslamEval.Trajectories.PoseFiles.Models;
using VslamEval.Trajectories.PoseFiles.Tables;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Finds out what kind of file or folder a path is, and reads its poses accordingly.</summary>
internal static class PoseFileLoader
{
    private const string SequenceRoot = "sequence";
    private const string LogRoot = "slamLog";

    /// <summary>Reads the poses at a path. Returns null for a text file without rows.</summary>
    public static PoseFile? Read(PoseSource source)
    {
        var path = source.Path;
        if (Directory.Exists(path))
        {
            return ReadFolder(path);
        }

        var rootName = XmlInput.RootOf(path)?.Name;
        if (rootName == SequenceRoot)
        {
            return ReadSequence(path, folder: new Place(path).Resolve("."));
        }

        if (rootName == LogRoot)
        {
            return ReadLog(path);
        }

        // XML that is too broken to show its root goes to the XML reader too, whose error says what is wrong with it.
        var format = rootName is null ? FormatOfFile(source) : TrajectoryFormat.Xml;
        return format switch
        {
            TrajectoryFormat.Xml => FromKeyframes(path, TrajectoryXml.Load(path).Keyframes),
            TrajectoryFormat.G2o => G2oFile.Read(source),
            TrajectoryFormat.Nerfstudio => TransformsFile.Read(path),
            TrajectoryFormat.Colmap => ColmapPoses.Read(path),
            _ => PoseTable.Read(source),
        };
    }

    private static TrajectoryFormat FormatOfFile(PoseSource source)
    {
        var detected = FormatDetection.Of(source.Path);
        if (detected == TrajectoryFormat.Xml)
        {
            return detected;
        }

        return source.Columns is null ? source.Format ?? detected : TrajectoryFormat.Table;
    }

    /// <summary>A folder that is nothing else is taken for a log, whose reader says what one needs.</summary>
    private static PoseFile ReadFolder(string path)
    {
        if (File.Exists(Path.Combine(path, Sequence.FileName)))
        {
            return ReadSequence(path, folder: path);
        }

        var holdsLog = File.Exists(Path.Combine(path, LogReader.FileName));
        var transformsFile = Path.Combine(path, "transforms.json");
        if (!holdsLog && File.Exists(transformsFile))
        {
            return TransformsFile.Read(transformsFile);
        }

        return !holdsLog && ColmapModel.IsIn(path) ? ColmapPoses.Read(path) : ReadLog(path);
    }

    private static PoseFile ReadSequence(string path, string folder)
    {
        var sequence = Sequence.Load(folder);
        var file = FromKeyframes(path, sequence.TruePoses());
        file.Sequence = sequence;
        if (!sequence.HasTrueOrientations)
        {
            file.HasOrientations = false;
            file.Warn(PositionsOnly.Code, line: 0, "this sequence's truth has positions only, and no orientations.");
        }

        return file;
    }

    private static PoseFile FromKeyframes(string path, IEnumerable<Keyframe> keyframes)
    {
        var file = new PoseFile(path, TrajectoryFormat.Xml);
        foreach (var keyframe in keyframes)
        {
            file.Rows.Add(new PoseRow(keyframe.Time.ExactSeconds, keyframe.WorldFromCamera, Map: 0, Line: 0));
        }

        return file;
    }

    /// <summary>
    /// Gives a row for each frame of the log's sequence. Frames that the log leaves out count as lost.
    /// </summary>
    private static PoseFile ReadLog(string path)
    {
        using var log = LogReader.Open(path).WithoutLandmarks();
        var sequence = log.FindSequence(null);

        var loggedRows = new Dictionary<int, PoseRow>();
        foreach (var frame in log.ReadFrames())
        {
            var time = sequence.Require(frame.Index, frame.Place).Time;
            loggedRows.Add(frame.Index, new PoseRow(time.ExactSeconds, frame.WorldFromCamera, frame.Map, Line: 0));
        }

        var file = new PoseFile(path, TrajectoryFormat.Xml) { Scale = log.ScaleWith(sequence), Sequence = sequence };
        foreach (var frame in sequence.Frames)
        {
            var lostRow = new PoseRow(frame.Time.ExactSeconds, Pose: null, Map: 0, Line: 0);
            file.Rows.Add(loggedRows.GetValueOrDefault(frame.Index, lostRow));
        }

        // A log has an orientation in every pose, and only the warning of its import tells that these are made up.
        file.Warnings.AddRange(log.Warnings);
        file.HasOrientations = !file.Warnings.Exists(warning => warning.Code == PositionsOnly.Code);
        return file;
    }
}
