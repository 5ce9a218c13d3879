using VslamEval.Evaluation;
using VslamEval.Experiments.Batches;
using VslamEval.Files;
using VslamEval.Logs;
using VslamEval.Reporting.Comparisons;
using VslamEval.Reporting.Page;
using VslamEval.Results;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Experiments.Comparisons;

/// <summary>Evaluates logs, and writes the comparison of their results.</summary>
internal static class LogComparer
{
    /// <summary>The folders of logs that were named by folder or by file. A log named twice counts once.</summary>
    public static List<string> DistinctFolders(IEnumerable<string> logs)
    {
        var folders = logs.Select(log => new Place(LogReader.FileOf(log)).Resolve("."));
        return [.. folders.DistinctBy(Paths.FollowLinks)];
    }

    /// <summary>Evaluates each log in turn. Steps whose results are up to date are skipped.</summary>
    /// <param name="logs">The logs' folders.</param>
    /// <param name="options">How all of them are evaluated.</param>
    /// <param name="progress">Gets the number of logs evaluated, and the number of all.</param>
    /// <param name="cancellation">Stops the evaluation.</param>
    public static async Task<Comparison> CompareAsync(
        IReadOnlyList<string> logs,
        EvaluationOptions options,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var runs = new List<ComparedRun>();
        foreach (var log in logs)
        {
            progress(runs.Count, logs.Count);
            var run = await EvaluateAsync(log, options, cancellation);
            runs.Add(run with { BatchVariables = BatchVariablesOf(log) });
        }

        return new Comparison(runs);
    }

    /// <summary>
    /// Evaluates one log, with its plots and its report. If a program that this tool started has left a malformed log,
    /// that is the program's result. Any other malformed log is the user's to correct, and throws.
    /// </summary>
    public static async Task<ComparedRun> EvaluateAsync(
        string log,
        EvaluationOptions options,
        CancellationToken cancellation
    )
    {
        var withReport = options with { MoreSteps = ReportStep.WithPlots };
        try
        {
            var evaluation = await Evaluator.EvaluateAsync(log, withReport, cancellation);
            var summaryFile = Path.Combine(evaluation.Folder, ResultFiles.Summary);
            var summary = ResultJson.Load<EvaluationSummary>(summaryFile);
            return new ComparedRun(log, summary, Failure: null);
        }
        catch (InputException error) when (ProcessRecord.Load(log) is not null)
        {
            return new ComparedRun(log, Summary: null, error.Message);
        }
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
