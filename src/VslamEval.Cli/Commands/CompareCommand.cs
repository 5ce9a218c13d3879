using System.CommandLine;
using System.Text.Json.Nodes;
using VslamEval.Evaluation;
using VslamEval.Reporting;

namespace VslamEval.Cli;

internal static class CompareCommand
{
    public static Command Create()
    {
        var logs = new Argument<string[]>("LOG") { Description = "Logs' folders", Arity = ArgumentArity.OneOrMore };
        var output = new Option<string>("--out")
        {
            Description = "The folder for the tables, the plots and the report",
            HelpName = "DIR",
            Required = true,
        };
        var protocol = new ProtocolOptions();
        var command = new Command(
            "compare",
            "Evaluate logs, and set them side by side with the median and spread over seeds"
        )
        {
            logs,
            output,
            EvaluateCommand.StepsOption,
        }.With(protocol.All);
        command.SetAction(
            (parsed, cancellation) =>
                CompareAsync(
                    parsed,
                    "Comparison",
                    [
                        .. parsed
                            .GetRequiredValue(logs)
                            .Select(log => new Place(LogReader.FileOf(log)).Resolve("."))
                            .DistinctBy(Paths.Real),
                    ],
                    new()
                    {
                        Protocol = protocol.Read(parsed),
                        StepFolders = parsed.GetValue(EvaluateCommand.StepsOption) ?? [],
                    },
                    parsed.GetRequiredValue(output),
                    cancellation
                )
        );
        return command;
    }

    /// <summary>A log that a started program has left malformed is that program's result; any other is the user's to correct.</summary>
    public static async Task<(JsonNode? Summary, string? Failure)> TryEvaluateAsync(
        string log,
        EvaluationOptions options,
        CancellationToken cancellation
    )
    {
        try
        {
            var result = await Evaluator.EvaluateAsync(
                log,
                options with
                {
                    MoreSteps = ReportStep.WithPlots,
                },
                cancellation
            );
            return (
                JsonNode.Parse(
                    await File.ReadAllTextAsync(Path.Combine(result.Folder, ResultFiles.Summary), cancellation)
                ),
                null
            );
        }
        catch (InputException e) when (ProcessRecord.Load(log) is not null)
        {
            return (null, e.Message);
        }
    }

    public static async Task CompareAsync(
        ParseResult parsed,
        string title,
        List<string> logs,
        EvaluationOptions options,
        string folder,
        CancellationToken cancellation
    )
    {
        var runs = new List<ComparedRun>();
        using (var progress = new ProgressLine("evaluating", "logs"))
        {
            foreach (var log in logs)
            {
                progress.Report(runs.Count, logs.Count);
                var (summary, failure) = await TryEvaluateAsync(log, options, cancellation);

                // A log that has replaced a batch's by hand has no process record, and is no longer that batch's.
                runs.Add(
                    new(log, summary, failure, ProcessRecord.Load(log) is null ? null : BatchMark.Load(log)?.Variables)
                );
            }
        }

        var comparison = new Comparison(runs);
        using var results = new OutputFolder(folder);
        ComparisonReport.Write(title, comparison, results, folder);
        results.Publish(ComparisonReport.JsonFile);
        Terminal.Warn(comparison.Warnings);
        var tables = string.Join(
            "\n\n",
            ComparisonTable.All(comparison).Select(table => Terminal.Table(table.Cells()))
        );
        Terminal.Result(
            parsed,
            comparison.ToJson(),
            $"{tables}\nreport: {Path.GetFullPath(Path.Combine(folder, ResultFiles.Report))}"
        );
    }
}
