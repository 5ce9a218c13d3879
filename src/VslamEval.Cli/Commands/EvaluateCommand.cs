using System.CommandLine;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Evaluation;
using VslamEval.Evaluation.Graph;
using VslamEval.Reporting.Page;
using VslamEval.Reporting.Plots;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Cli.Commands;

/// <summary>The command <c>evaluate</c>, which turns a log into its truth, errors, plots and report.</summary>
internal sealed class EvaluateCommand
{
    /// <summary>Shared with the other commands that evaluate logs or list steps.</summary>
    public static readonly Option<string[]> StepsOption = new("--steps")
    {
        Description = "A folder of your own steps; may be repeated",
        HelpName = "DIR",
    };

    private readonly Argument<string> _log = new("LOG") { Description = "A log's folder" };

    private readonly Option<string[]> _only = new("--only")
    {
        Description = "Run this step and what it needs, and no other; may be repeated",
        HelpName = "STEP",
    };

    private readonly Option<long?> _feature = new("--feature")
    {
        Description = "The feature whose own scatter is plotted [default: the most measured]",
        HelpName = "ID",
    };

    private readonly Option<string> _sequence = new("--sequence")
    {
        Description = "The sequence, if it is no longer where the log says",
        HelpName = "DIR",
    };

    private readonly ProtocolOptions _protocol = new();
    private readonly CorrectionOptions _correction = new();

    public static Command Create() => new EvaluateCommand().Build();

    /// <summary>Prints the headline metrics of a summary, or with <c>--json</c> all of it.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="summary">That of <c>evaluate</c> or of <c>score</c>.</param>
    /// <param name="reportFolder">Where the report lies, if one was written.</param>
    public static void PrintSummary<TSummary>(ParseResult parsed, TSummary summary, string? reportFolder)
        where TSummary : ISummary
    {
        var rows = Headline.Of(summary).Select(line => new[] { "  " + line.Label, line.Value, line.Detail });
        var text = $"{Headline.Title(summary)}\n{Terminal.Table(rows)}";
        if (reportFolder is not null)
        {
            text += $"\nreport: {Path.GetFullPath(Path.Combine(reportFolder, ResultFiles.Report))}";
        }

        Terminal.Result(parsed, summary, text);
    }

    private static void ShowProgress(string step)
    {
        if (Terminal.IsInteractive)
        {
            Terminal.Status($"evaluating: {step}");
        }
    }

    private static string DescribeWork(IReadOnlyList<StepOutcome> steps)
    {
        var ran = steps.Where(step => !step.Skipped).Select(step => step.Name).ToList();
        if (ran.Count == 0)
        {
            return "every step is up to date";
        }

        var skipped = steps.Count - ran.Count;
        var work = $"ran {string.Join(", ", ran)}";
        return skipped > 0 ? $"{work}; {skipped} up to date" : work;
    }

    private static void PrintFiles(ParseResult parsed, EvaluationResult result)
    {
        var paths = result.Files.Select(file => Path.Combine(result.Folder, file)).ToList();
        Terminal.Result(parsed, new FileList(paths.ConvertAll(Path.GetFullPath)), string.Join('\n', paths));
    }

    private Command Build()
    {
        var command = new Command("evaluate", "Trace the truth behind a log, and write its errors, plots and report")
        {
            _log,
            _only,
            StepsOption,
            _feature,
            _sequence,
            MatchOptions.FrameShift,
            RenderCommand.TrustOption,
            RequireOption.Option,
            PlotsOption.Option,
        }.With(_protocol.All, _correction.All);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var requirements = RequireOption.Read(parsed);
        var result = await Evaluator.EvaluateAsync(parsed.GetRequiredValue(_log), ReadOptions(parsed), cancellation);
        Terminal.Note(DescribeWork(result.Steps));
        Terminal.Warn(result.Steps.SelectMany(step => step.Warnings));

        var summary = result.LoadSummary();
        if (summary is null)
        {
            PrintFiles(parsed, result);
        }
        else
        {
            var hasReport = result.Files.Contains(ResultFiles.Report);
            PrintSummary(parsed, summary, hasReport ? result.Folder : null);
        }

        return RequireOption.Check(requirements, summary);
    }

    /// <summary>The formats of <c>--plots</c> are steps of their own, which <c>--only</c> must not leave out.</summary>
    private string[] ReadOnly(ParseResult parsed)
    {
        var steps = parsed.GetValue(_only) ?? [];
        var formatSteps = PlotsOption.Read(parsed).Each().Select(format => new PlotStep(format).Name);
        return steps.Length == 0 ? [] : [.. steps, .. formatSteps];
    }

    private EvaluationOptions ReadOptions(ParseResult parsed) =>
        new()
        {
            Protocol = _protocol.Read(parsed),
            Correction = _correction.Read(parsed),
            FrameShift = MatchOptions.ReadFrameShift(parsed) ?? 0,
            Only = ReadOnly(parsed),
            StepFolders = parsed.GetValue(StepsOption) ?? [],
            Feature = parsed.GetValue(_feature),
            Sequence = parsed.GetValue(_sequence),
            TrustScene = parsed.GetValue(RenderCommand.TrustOption),
            MoreSteps = ReportStep.WithPlotsIn(PlotsOption.Read(parsed)),
            Starting = ShowProgress,
        };

    /// <summary>
    /// The result where <c>--only</c> stops short of the summary: the full paths of the steps' files.
    /// </summary>
    private sealed record FileList(IReadOnlyList<string> Files);
}
