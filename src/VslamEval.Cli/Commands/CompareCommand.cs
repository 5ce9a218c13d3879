using System.CommandLine;
using System.CommandLine.Parsing;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Experiments.Comparisons;
using VslamEval.Reporting.Comparisons;
using VslamEval.Steps;

namespace VslamEval.Cli.Commands;

/// <summary><c>vslameval compare</c>: evaluates several logs, and sets their results side by side.</summary>
internal static class CompareCommand
{
    private static readonly Argument<string[]> LogsArgument = new("LOG")
    {
        Description = "The folders of the logs",
        Arity = ArgumentArity.OneOrMore,
        Validators = { RefuseUnknownOptions },
    };

    private static readonly Option<string> OutOption = new("--out")
    {
        Description = "The folder for the tables, the plots and the report",
        HelpName = "DIR",
        Required = true,
    };

    private static readonly Option<string> SequenceOption = new("--sequence")
    {
        Description = "The sequence of all the logs, if it is no longer where they say",
        HelpName = "DIR",
    };

    private static readonly ComparisonOptions Measuring = new();

    public static Command Create()
    {
        var command = new Command(
            "compare",
            "Measure logs under one protocol, and set them side by side with the median and spread over seeds"
        )
        {
            LogsArgument,
            OutOption,
            SequenceOption,
        }.With(Measuring.All);
        command.SetAction(ExecuteAsync);
        return command;
    }

    /// <summary>Compares the logs, writes the report to the folder, and prints the tables as the result.</summary>
    /// <returns>The exit code, which is 1 if a run fails a requirement.</returns>
    public static async Task<int> CompareAsync(
        ParseResult parsed,
        string title,
        IReadOnlyList<string> logs,
        ComparisonRequest request,
        string folder,
        CancellationToken cancellation
    )
    {
        using var output = new ComparisonFolder(folder);
        Comparison comparison;
        using (var progress = new ProgressLine("evaluating", "logs"))
        {
            comparison = await LogComparer.CompareAsync(
                logs,
                request.Evaluation,
                output,
                progress.Report,
                cancellation
            );
        }

        var result = ComparisonReport.Publish(title, comparison, output, request.Plots);

        Terminal.Warn(result.Warnings);
        var tables = ComparisonTables.All(comparison).Select(TerminalTable.ToText);
        var reportFile = Path.GetFullPath(Path.Combine(folder, ResultFiles.Report));
        Terminal.Result(parsed, result, $"{string.Join("\n\n", tables)}\n\nreport: {reportFile}");

        return RequireOption.Report(ComparisonRequirements.Failures(request.Requirements, comparison));
    }

    /// <summary>There is room for any number of logs, so the parser takes every unknown option for one.</summary>
    private static void RefuseUnknownOptions(ArgumentResult logs)
    {
        var words = logs.Tokens.Select(token => token.Value);
        foreach (var word in words.Where(word => word.StartsWith("--", StringComparison.Ordinal) && !Path.Exists(word)))
        {
            logs.AddError($"unexpected \"{word}\".");
        }
    }

    private static Task<int> ExecuteAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = Measuring.Read(parsed);
        request = request with { Evaluation = request.Evaluation with { Sequence = parsed.GetValue(SequenceOption) } };

        var logs = LogComparer.DistinctFolders(parsed.GetRequiredValue(LogsArgument));
        return CompareAsync(parsed, "Comparison", logs, request, parsed.GetRequiredValue(OutOption), cancellation);
    }
}
