using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Steps;

namespace VslamEval.Logs;

/// <summary>
/// A log's folder: <c>log.xml</c>, the <see cref="ProcessRecord"/> of an external system, and the evaluation. This
/// class makes one ready for a new log, and replaces nothing but an earlier log and what was derived from it.
/// </summary>
internal static class LogFolder
{
    /// <summary>The subfolder that holds the log's evaluation.</summary>
    public const string EvaluationFolderName = "evaluation";

    /// <summary>
    /// The file of the <see cref="StepRecord"/>s, by which an evaluation folder shows that it is ours.
    /// </summary>
    public const string StepRecordsFileName = ".steps.xml";

    /// <summary>
    /// Clears the folder of an earlier log, and opens an empty <c>log.xml</c> in it, without a buffer.
    /// </summary>
    public static FileStream Create(string folder, Experiment experiment)
    {
        if (File.Exists(folder))
        {
            throw new Place(folder).Error("this is a file, and a log is a folder. Choose another name.");
        }

        // A program that we started may write its log without our library, and that log is still ours to replace.
        var logFile = Path.Combine(folder, LogReader.FileName);
        var hasProcessRecord = ProcessRecord.Load(folder) is not null;
        if (!hasProcessRecord && IsForeignFile(logFile))
        {
            throw new Place(logFile).Error(
                "VslamEval did not write this file, so it leaves it as it is. "
                    + "Choose another folder, or delete the file."
            );
        }

        if (IsReplayed(logFile, experiment))
        {
            throw new Place(folder).Error(
                "this is the log whose features are replayed. Write the new log to another folder."
            );
        }

        // The old log's results must not stand beside the new log.
        StepRecord.DeleteAll(Path.Combine(folder, EvaluationFolderName));
        if (hasProcessRecord)
        {
            File.Delete(Path.Combine(folder, ProcessRecord.FileName));
        }

        // The old file is deleted, not emptied, so that a run that is still writing it cannot garble the new one.
        Directory.CreateDirectory(folder);
        File.Delete(logFile);
        return new FileStream(logFile, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
    }

    /// <summary>
    /// Refuses a folder in which the run of an external system would replace someone else's files. Call it before the
    /// run starts, since the system's own <see cref="Create"/> finds these files there.
    /// </summary>
    public static void RefuseForeignProcessFiles(string folder)
    {
        var recordFile = Path.Combine(folder, ProcessRecord.FileName);
        var experimentFile = Path.Combine(folder, ProcessRecord.ExperimentFileName);
        var outputFile = Path.Combine(folder, ProcessRecord.OutputFileName);
        var hasProcessRecord = ProcessRecord.Load(folder) is not null;

        // A run writes its log first, then its experiment, then its output, and its record only once it has ended.
        var hasHadRun = hasProcessRecord || File.Exists(Path.Combine(folder, LogReader.FileName));
        var hasOwnExperiment = hasHadRun && XmlInput.RootOf(experimentFile)?.Name == "experiment";
        RefuseUnlessOwn(recordFile, hasProcessRecord);
        RefuseUnlessOwn(experimentFile, hasOwnExperiment);
        RefuseUnlessOwn(outputFile, hasOwnExperiment && !KeptFiles.IsLink(outputFile));
    }

    private static void RefuseUnlessOwn(string path, bool isOwn)
    {
        if (!isOwn && Path.Exists(path))
        {
            throw new Place(path).Error(
                "`run` did not write this file, so it leaves it alone. Choose another folder, or move the file away."
            );
        }
    }

    /// <summary>Whether the file has content, and lacks the <c>writer</c> attribute that marks our logs.</summary>
    private static bool IsForeignFile(string logFile)
    {
        if (!File.Exists(logFile) || new FileInfo(logFile).Length == 0)
        {
            return false;
        }

        var root = XmlInput.RootOf(logFile);
        return root is null || root.Name != LogReader.RootName || !root.Has("writer");
    }

    private static bool IsReplayed(string logFile, Experiment experiment)
    {
        if (experiment.Features is null)
        {
            return false;
        }

        var replayedFile = LogReader.FileOf(experiment.Features);
        return Paths.FollowLinks(replayedFile) == Paths.FollowLinks(logFile);
    }
}
