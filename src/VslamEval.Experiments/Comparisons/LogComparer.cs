using VslamEval.Evaluation;
using VslamEval.Experiments.Batches;
using VslamEval.Files;
using VslamEval.Logs;
using VslamEval.Reporting.Comparisons;

namespace VslamEval.Experiments.Comparisons;

/// <summary>Measures logs under one protocol, and compares their results.</summary>
/// <remarks>
/// A log's own evaluation serves where it is exactly what the comparison asks for. Any other log is evaluated once more
/// within the comparison's folder, starting from those of its own results that still hold, such as the traced truth.
/// </remarks>
internal static class LogComparer
{
    /// <summary>The folders of logs that were named by folder or by file. A log named twice counts once.</summary>
    public static List<string> DistinctFolders(IEnumerable<string> logs)
    {
        var folders = logs.Select(log => new Place(LogReader.FileOf(log)).Resolve("."));
        return [.. folders.DistinctBy(Paths.FollowLinks)];
    }

    /// <param name="logs">The logs' folders.</param>
    /// <param name="options">How all of them are evaluated. Each log keeps its own corrections.</param>
    /// <param name="report">Takes the evaluations that are not the logs' own.</param>
    /// <param name="progress">Gets the number of logs evaluated, and the number of all.</param>
    /// <param name="cancellation">Stops the evaluation.</param>
    public static async Task<Comparison> CompareAsync(
        IReadOnlyList<string> logs,
        EvaluationOptions options,
        ComparisonFolder report,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var common = CommonProtocol.For(logs, options);
        var runs = new List<ComparedRun>();
        foreach (var log in logs)
        {
            progress(runs.Count, logs.Count);
            await RunEvaluator.EvaluateIfNewAsync(log, options, cancellation);

            var logName = FolderNames.Slug(new DirectoryInfo(log).Name);
            var sideFolder = report.DraftOfEvaluation($"{runs.Count + 1}-{logName}");
            var run = await RunEvaluator.EvaluateAsideAsync(
                log,
                common.Options with
                {
                    SideFolder = sideFolder,
                },
                cancellation
            );
            runs.Add(run with { BatchVariables = BatchVariablesOf(log) });
        }

        return new Comparison(runs) { ProtocolWarning = common.Warning };
    }

    private static IReadOnlyList<RunVariable>? BatchVariablesOf(string log)
    {
        // If a batch's log was replaced by hand, its process record is gone, and the mark beside it is stale.
        if (ProcessRecord.Load(log) is null)
        {
            return null;
        }

        return BatchMark.Load(log)?.Variables;
    }
}
