using System.CommandLine;
using System.Text.Json.Nodes;
using VslamEval.Evaluation;
using VslamEval.Reporting;

namespace VslamEval.Cli;

internal static class EvaluateCommand
{
    public static readonly Option<string[]> StepsOption = new("--steps")
    {
        Description = "A folder of your own steps; may be repeated",
        HelpName = "DIR",
    };

    public static Command Create()
    {
        var log = new Argument<string>("LOG") { Description = "A log's folder" };
        var (protocol, correction) = (new ProtocolOptions(), new CorrectionOptions());
        var only = new Option<string[]>("--only")
        {
            Description = "Run this step and what it needs, and no other; may be repeated",
            HelpName = "STEP",
        };
        var feature = new Option<long?>("--feature")
        {
            Description = "The feature whose own scatter is plotted [default: the most measured]",
            HelpName = "ID",
        };
        var sequence = new Option<string>("--sequence")
        {
            Description = "The sequence, if it is no longer where the log says",
            HelpName = "DIR",
        };
        var command = new Command("evaluate", "Trace the truth behind a log, and write its errors, plots and report")
        {
            log,
            only,
            StepsOption,
            feature,
            sequence,
            RenderCommand.TrustOption,
            RequireOption.Option,
        }.With(protocol.All, correction.All);
        command.SetAction(
            async (parsed, cancellation) =>
                RequireOption.Check(
                    RequireOption.Read(parsed),
                    await EvaluateAsync(
                        parsed,
                        parsed.GetRequiredValue(log),
                        new()
                        {
                            Protocol = protocol.Read(parsed),
                            Correction = correction.Read(parsed),
                            Only = parsed.GetValue(only) ?? [],
                            StepFolders = parsed.GetValue(StepsOption) ?? [],
                            Feature = parsed.GetValue(feature),
                            Sequence = parsed.GetValue(sequence),
                            TrustScene = parsed.GetValue(RenderCommand.TrustOption),
                        },
                        cancellation
                    )
                )
        );
        return command;
    }

    /// <summary>Returns the summary, unless <c>--only</c> stops before it.</summary>
    public static async Task<JsonNode?> EvaluateAsync(
        ParseResult parsed,
        string log,
        EvaluationOptions options,
        CancellationToken cancellation
    )
    {
        Action<string> starting = Terminal.IsInteractive ? step => Terminal.Status($"evaluating: {step}") : _ => { };
        var (folder, steps) = await Evaluator.EvaluateAsync(
            log,
            options with
            {
                MoreSteps = ReportStep.WithPlots,
                Starting = starting,
            },
            cancellation
        );
        var ran = steps.Where(step => !step.Skipped).Select(step => step.Name).ToList();
        Terminal.Note(
            ran.Count == 0
                ? "every step is up to date"
                : $"ran {string.Join(", ", ran)}"
                    + (ran.Count < steps.Count ? $"; {steps.Count - ran.Count} up to date" : "")
        );
        Terminal.Warn(steps.SelectMany(step => step.Warnings));
        var files = steps.SelectMany(step => step.Files).ToList();
        if (!files.Contains(ResultFiles.Summary))
        {
            var paths = files.ConvertAll(file => Path.Combine(folder, file));
            Terminal.Result(
                parsed,
                new JsonObject
                {
                    ["files"] = new JsonArray([.. paths.Select(path => (JsonNode)Path.GetFullPath(path))]),
                },
                string.Join('\n', paths)
            );
            return null;
        }

        var summary = JsonNode.Parse(
            await File.ReadAllTextAsync(Path.Combine(folder, ResultFiles.Summary), cancellation)
        )!;
        Show(parsed, summary, files.Contains(ResultFiles.Report) ? folder : null);
        return summary;
    }

    public static void Show(ParseResult parsed, JsonNode summary, string? reportFolder)
    {
        var table = Terminal.Table(
            Headline.Of(summary).Select(headline => (string[])["  " + headline.Label, headline.Value, headline.Detail])
        );
        var report = reportFolder is null
            ? ""
            : $"\nreport: {Path.GetFullPath(Path.Combine(reportFolder, ResultFiles.Report))}";
        Terminal.Result(parsed, summary, $"{Headline.Title(summary)}\n{table}{report}");
    }
}
