using System.CommandLine;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Evaluation;
using VslamEval.Experiments.Comparisons;
using VslamEval.Reporting.Comparisons;
using VslamEval.Steps;

namespace VslamEval.Cli.Commands;

/// <summary><c>vslameval compare</c>: evaluates several logs, and sets their results side by side.</summary>
internal static class CompareCommand
{
    private static readonly Argument<string[]> LogsArgument = new("LOG")
    {
        Description = "Logs' folders",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<string> OutOption = new("--out")
    {
        Description = "The folder for the tables, the plots and the report",
        HelpName = "DIR",
        Required = true,
    };

    private static readonly ProtocolOptions Protocol = new();

    public static Command Create()
    {
        var command = new Command(
            "compare",
            "Evaluate logs, and set them side by side with the median and spread over seeds"
        )
        {
            LogsArgument,
            OutOption,
            EvaluateCommand.StepsOption,
        }.With(Protocol.All);
        command.SetAction(ExecuteAsync);
        return command;
    }

    /// <summary>Compares the logs, writes the report to the folder, and prints the tables as the result.</summary>
    public static async Task CompareAsync(
        ParseResult parsed,
        string title,
        IReadOnlyList<string> logs,
        EvaluationOptions options,
        string folder,
        CancellationToken cancellation
    )
    {
        Comparison comparison;
        using (var progress = new ProgressLine("evaluating", "logs"))
        {
            comparison = await LogComparer.CompareAsync(logs, options, progress.Report, cancellation);
        }

        var result = ComparisonReport.Publish(title, comparison, folder);

        Terminal.Warn(result.Warnings);
        var tables = ComparisonTables.All(comparison).Select(table => Terminal.Table(table.Cells()));
        var reportFile = Path.GetFullPath(Path.Combine(folder, ResultFiles.Report));
        Terminal.Result(parsed, result, $"{string.Join("\n\n", tables)}\nreport: {reportFile}");
    }

    private static Task ExecuteAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var logs = LogComparer.DistinctFolders(parsed.GetRequiredValue(LogsArgument));
        var options = new EvaluationOptions
        {
            Protocol = Protocol.Read(parsed),
            StepFolders = parsed.GetValue(EvaluateCommand.StepsOption) ?? [],
        };
        return CompareAsync(parsed, "Comparison", logs, options, parsed.GetRequiredValue(OutOption), cancellation);
    }
}
