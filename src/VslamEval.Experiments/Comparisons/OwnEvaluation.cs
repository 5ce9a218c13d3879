using VslamEval.Files;
using VslamEval.Logs;
using VslamEval.Steps;

namespace VslamEval.Experiments.Comparisons;

/// <summary>
/// The <c>evaluation/</c> folder beside a log. It holds the user's choices, so a comparison writes there only if the
/// log has none.
/// </summary>
internal static class OwnEvaluation
{
    public static string FolderOf(string log) =>
        new Place(LogReader.FileOf(log)).Resolve(LogFolder.EvaluationFolderName);

    /// <summary>Whether the log has never been evaluated, not even in part, and its folder can be written.</summary>
    public static bool MayBeCreated(string log)
    {
        var folder = FolderOf(log);
        var exists = StepRecord.LoadAll(folder).Count > 0 || File.Exists(Path.Combine(folder, ResultFiles.Summary));
        return !exists && IsWritable(log);
    }

    public static bool IsWritable(string log)
    {
        var folder = FolderOf(log);

        // The superuser could write to a folder that is marked as read-only, and should not.
        var logFolder = new DirectoryInfo(Path.GetDirectoryName(Path.GetFullPath(folder))!);
        if (logFolder.Attributes.HasFlag(FileAttributes.ReadOnly))
        {
            return false;
        }

        try
        {
            using var trial = new WorkFolder(folder);
            return true;
        }
        catch (Exception error) when (error is UnauthorizedAccessException or IOException or InputException)
        {
            // The last means that another command is evaluating the log just now.
            return false;
        }
    }
}
