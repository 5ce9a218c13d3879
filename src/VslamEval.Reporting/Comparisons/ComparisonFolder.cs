using VslamEval.Files;
using VslamEval.Logs;

namespace VslamEval.Reporting.Comparisons;

/// <summary>
/// The folder of a comparison. Beside the tables and plots, it holds an evaluation of each log whose own was not made
/// under the comparison's protocol. All of it is drafted first, and replaces an earlier comparison at once.
/// </summary>
internal sealed class ComparisonFolder : IDisposable
{
    public const string JsonFile = "comparison.json";

    private const string EvaluationsName = "evaluations";

    /// <summary>Locks the folder until this is disposed.</summary>
    public ComparisonFolder(string folder)
    {
        Folder = folder;
        Output = new OutputFolder(folder);
    }

    public string Folder { get; }

    public OutputFolder Output { get; }

    /// <summary>Where to evaluate a log. The folder is not created.</summary>
    public string DraftOfEvaluation(string name) => Path.Combine(Output.Draft, EvaluationsName, name);

    /// <summary>
    /// The full path that a run's results have once the comparison is published. Null if it has none.
    /// </summary>
    public string? PublishedEvaluationOf(ComparedRun run)
    {
        if (run.EvaluationFolder is not { } evaluation)
        {
            return null;
        }

        var isDraft = Paths.IsInside(evaluation, Output.Draft);
        return Path.GetFullPath(isDraft ? Path.Combine(Folder, Paths.Relative(Output.Draft, evaluation)) : evaluation);
    }

    /// <inheritdoc cref="OutputFolder.Publish"/>
    public List<Warning> Publish(IEnumerable<ComparedRun> runs)
    {
        DropWorkFiles(runs);
        var setAside = Output.Publish(last: JsonFile);
        RemoveEmptyFolders(Path.Combine(Folder, EvaluationsName));
        return setAside;
    }

    public void Dispose() => Output.Dispose();

    /// <summary>Clears away the folders that the evaluations of an earlier comparison leave behind.</summary>
    private static void RemoveEmptyFolders(string folder)
    {
        if (new DirectoryInfo(folder) is not { Exists: true, LinkTarget: null })
        {
            return;
        }

        foreach (var child in Directory.GetDirectories(folder))
        {
            RemoveEmptyFolders(child);
        }

        if (!Directory.EnumerateFileSystemEntries(folder).Any())
        {
            Directory.Delete(folder);
        }
    }

    /// <summary>
    /// Drops what a failed evaluation has left, and the steps' records. The comparison's own manifest lists the files.
    /// </summary>
    private void DropWorkFiles(IEnumerable<ComparedRun> runs)
    {
        var drafts = Directory.CreateDirectory(Path.Combine(Output.Draft, EvaluationsName));
        var used = runs.Select(run => run.EvaluationFolder).ToHashSet();
        foreach (var evaluation in drafts.GetDirectories())
        {
            if (used.Contains(DraftOfEvaluation(evaluation.Name)))
            {
                File.Delete(Path.Combine(evaluation.FullName, LogFolder.StepRecordsFileName));
            }
            else
            {
                evaluation.Delete(recursive: true);
            }
        }
    }
}
