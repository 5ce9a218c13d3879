using VslamEval.Evaluation;
using VslamEval.Files;
using VslamEval.Logs;
using VslamEval.Processes;
using VslamEval.Reporting.Comparisons;

namespace VslamEval.Experiments.Comparisons;

/// <summary>Evaluates one log among many, and never changes an evaluation that the log already has.</summary>
internal static class RunEvaluator
{
    /// <summary>Gives a log that has no evaluation the one that <c>evaluate</c> would give it.</summary>
    public static async Task EvaluateIfNewAsync(string log, EvaluationOptions options, CancellationToken cancellation)
    {
        if (OwnEvaluation.MayBeCreated(log))
        {
            await EvaluateAsync(log, options, cancellation);
        }
    }

    /// <summary>Evaluates a log with its own corrections, in the side folder of the options.</summary>
    public static async Task<ComparedRun> EvaluateAsideAsync(
        string log,
        EvaluationOptions options,
        CancellationToken cancellation
    )
    {
        var kept = KeptCorrections.Of(log);
        var corrected = options with { Correction = kept.Correction, FrameShift = kept.FrameShift };
        var run = await EvaluateAsync(log, corrected, cancellation);
        return kept.WarningIfOutdated(log) is { } warning ? run with { Warnings = [.. run.Warnings, warning] } : run;
    }

    /// <summary>
    /// A user's step may well fail on the log of a crash, which must not stop the others from being compared. If it
    /// fails on a complete run, the fault is the step's.
    /// </summary>
    private static async Task<ComparedRun> EvaluateAsync(
        string log,
        EvaluationOptions options,
        CancellationToken cancellation
    )
    {
        try
        {
            return await EvaluateOnceAsync(log, options, cancellation);
        }
        catch (ToolException error) when (options.StepFolders.Count > 0)
        {
            if (options.SideFolder is { } sideFolder)
            {
                Directory.Delete(sideFolder, recursive: true);
            }

            var run = await EvaluateOnceAsync(log, options with { StepFolders = [] }, cancellation);
            if (run.IsComplete)
            {
                throw new ToolException($"{log}: {error.Message}", error);
            }

            var message = $"{log} is incomplete, and has no figures from your steps. {error.Message}";
            return run with { Warnings = [new Warning(ComparedRun.StepFailedCode, message)] };
        }
    }

    /// <summary>
    /// If a program that this tool started has left a malformed log, that is the program's result. Any other malformed
    /// log is the user's to correct, and throws.
    /// </summary>
    private static async Task<ComparedRun> EvaluateOnceAsync(
        string log,
        EvaluationOptions options,
        CancellationToken cancellation
    )
    {
        try
        {
            var evaluation = await Evaluator.EvaluateAsync(log, options, cancellation);
            return new ComparedRun(log, evaluation.LoadSummary(), Failure: null)
            {
                EvaluationFolder = evaluation.Folder,
            };
        }
        catch (InputException error) when (ProcessRecord.Load(log) is not null)
        {
            return new ComparedRun(log, Summary: null, error.Message);
        }
    }
}
