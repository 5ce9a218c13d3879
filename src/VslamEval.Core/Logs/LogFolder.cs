namespace VslamEval;

/// <summary>Makes a folder ready for a new log, replacing nothing but an earlier log.</summary>
internal static class LogFolder
{
    public const string Evaluation = "evaluation";

    /// <summary>The file by which an evaluation folder shows that it is ours.</summary>
    public const string StepRecords = ".steps.xml";

    public static FileStream Create(string folder, Experiment experiment)
    {
        var path = Path.Combine(folder, LogReader.FileName);
        if (File.Exists(folder))
        {
            throw new Place(folder).Error("this is a file, and a log is a folder. Choose another name.");
        }

        // A program that we started may write its log without our library.
        var started = ProcessRecord.Load(folder) is not null;
        if (
            !started
            && File.Exists(path)
            && new FileInfo(path).Length > 0
            && !(XmlInput.RootOf(path) is { Name: "slamLog" } root && root.Has("writer"))
        )
        {
            throw new Place(path).Error(
                "VslamEval did not write this file, so it leaves it as it is. Choose another folder, or delete the file."
            );
        }

        if (experiment.Features is { } replayed && Paths.Real(LogReader.FileOf(replayed)) == Paths.Real(path))
        {
            throw new Place(folder).Error(
                "this is the log whose features are replayed. Write the new log to another folder."
            );
        }

        // The old log's results must not stand beside the new log.
        StepRecord.DeleteAll(Path.Combine(folder, Evaluation));
        if (started)
        {
            File.Delete(Path.Combine(folder, ProcessRecord.FileName));
        }

        // A new file, not the old one emptied: a run that is still writing the old one then cannot garble this one.
        Directory.CreateDirectory(folder);
        File.Delete(path);
        return new(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
    }
}
