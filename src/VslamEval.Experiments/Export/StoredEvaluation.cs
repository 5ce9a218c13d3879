using System.Text.Json;
using VslamEval.Evaluation;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Experiments.Comparisons;
using VslamEval.Files;
using VslamEval.Reporting.Page;
using VslamEval.Results;
using VslamEval.Results.Summaries;
using VslamEval.Sequences;
using VslamEval.Steps;

namespace VslamEval.Experiments.Export;

/// <summary>A log's own evaluation, with the choices under which it was made.</summary>
internal sealed record StoredEvaluation
{
    public required string LogFile { get; init; }

    public required Sequence Sequence { get; init; }

    public required EvaluationSummary Summary { get; init; }

    /// <summary>With its alignment settled.</summary>
    public required Protocol Protocol { get; init; }

    public required KeptCorrections Corrections { get; init; }

    /// <summary>Whether the log had to be evaluated first.</summary>
    public required bool IsNew { get; init; }

    /// <summary>What had to be assumed, or was lost, in evaluating it again.</summary>
    public required IReadOnlyList<Warning> Warnings { get; init; }

    public string Folder => OwnEvaluation.FolderOf(LogFile);

    /// <summary>Evaluates the log only if its results are missing or stale, and then as it was last time.</summary>
    /// <param name="log">The log's folder or file.</param>
    /// <param name="sequenceFolder">The sequence, if it has moved from where the log says.</param>
    /// <param name="cancellation">Stops the evaluation.</param>
    public static async Task<StoredEvaluation> OpenAsync(
        string log,
        string? sequenceFolder,
        CancellationToken cancellation
    )
    {
        var logFile = LogReader.FileOf(log);
        var folder = OwnEvaluation.FolderOf(logFile);
        var sequence = Evaluator.FindSequence(logFile, sequenceFolder);
        var corrections = KeptCorrections.Of(logFile);

        var isStale = !Evaluator.HasCurrentResults(logFile, sequence);
        var warnings = new List<Warning>();
        if (isStale)
        {
            var protocol = ReadProtocol(folder);
            var options = new EvaluationOptions
            {
                Protocol = protocol ?? new Protocol(),
                Correction = corrections.Correction,
                FrameShift = corrections.FrameShift,
                Sequence = sequenceFolder,
                MoreSteps = ReportStep.WithPlots,
            };
            await Evaluator.EvaluateAsync(logFile, options, cancellation);
            warnings.AddRange(protocol is null ? [] : [EvaluatedAgain(log)]);
        }

        return new StoredEvaluation
        {
            LogFile = logFile,
            Sequence = sequence,
            Summary = Load<EvaluationSummary>(Path.Combine(folder, ResultFiles.Summary)),
            Protocol = ReadProtocol(folder)!,
            Corrections = corrections,
            IsNew = isStale,
            Warnings = warnings,
        };
    }

    public string PathOf(string file) => Path.Combine(Folder, file);

    private static Warning EvaluatedAgain(string log) =>
        new(
            "evaluated-again",
            $"The evaluation of {log} was stale or incomplete, and has been made again with its protocol and its "
                + "corrections. Steps of your own, --feature and --plots were not repeated."
        );

    /// <summary>Null for a log whose trajectory has never been evaluated.</summary>
    private static Protocol? ReadProtocol(string folder)
    {
        string[] filesWithProtocol = [TrajectoryStep.SectionFile, ResultFiles.Summary];
        if (filesWithProtocol.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists) is not { } file)
        {
            return null;
        }

        var info = Load<WithProtocol>(file).Protocol ?? throw Unreadable(file);
        return Protocol.FromInfo(info) ?? throw Unreadable(file);
    }

    private static T Load<T>(string file)
    {
        Limits.RequireFileSize(file, Limits.JsonFileMebibytes, "Evaluate the log again.");
        try
        {
            return ResultJson.Load<T>(file);
        }
        catch (JsonException)
        {
            throw Unreadable(file);
        }
    }

    private static InputException Unreadable(string file) =>
        new Place(file).Error("this result is damaged, or of another release. Evaluate the log again.");

    private sealed record WithProtocol(ProtocolInfo? Protocol);
}
