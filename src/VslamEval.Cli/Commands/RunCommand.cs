using System.CommandLine;
using System.CommandLine.Parsing;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Experiments.Runs;
using VslamEval.Files;
using VslamEval.Logs;
using VslamEval.Processes;

namespace VslamEval.Cli.Commands;

/// <summary><c>vslameval run</c>: runs a bundled system or a user's program on a sequence.</summary>
internal static class RunCommand
{
    private const int ShownOutputLines = 5;
    private const double BytesPerMegabyte = 1e6;

    private static readonly ExperimentOptions ExperimentOptions = new();

    private static readonly Argument<string[]> ProgramArgument = new("-- COMMAND")
    {
        Description = "Your own program; it gets the experiment file and the log's folder",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private static readonly Option<string> OutOption = new("--out")
    {
        Description = "The log's folder",
        HelpName = "LOG",
        Required = true,
    };

    private static readonly Option<string> SystemOption = new("--system")
    {
        Description =
            "A bundled system from `vslameval list systems` "
            + "[default: the experiment's; else stereo-ekf, or keyframe-ba for a monocular one]",
        HelpName = "NAME",
    };

    private static readonly Option<string[]> SetOption = new("--set")
    {
        Description = "A parameter of the system; may be repeated",
        HelpName = "KEY=VALUE",
    };

    private static readonly Option<string> FeaturesOption = new("--features")
    {
        Description = "Replay the features of an earlier log",
        HelpName = "LOG",
    };

    private static readonly Option<string> OracleOption = new("--oracle")
    {
        Description = "Give the system the truth of replayed features: normals, measurements, or both with a comma",
        HelpName = "KINDS",
    };

    private static readonly Option<string> TimeoutOption = new("--timeout")
    {
        Description = $"The seconds after which your program is killed [default: {ExternalSystem.DefaultTimeLimit}]",
        HelpName = "S",
    };

    public static Command Create()
    {
        var command = new Command("run", "Run a bundled system or your own program on a sequence, and write its log")
        {
            ExperimentOptions.Source,
            ProgramArgument,
            OutOption,
            SystemOption,
            SetOption,
            FeaturesOption,
            OracleOption,
            TimeoutOption,
        }.With(ExperimentOptions.All);
        command.SetAction(ExecuteAsync);
        return command;
    }

    /// <summary>Runs the experiment's bundled system, and shows its progress.</summary>
    public static async Task<BundledRunResult> RunBundledAsync(
        Experiment experiment,
        string log,
        CancellationToken cancellation
    )
    {
        var system = BundledSystems.For(experiment);
        using var progress = new ProgressLine(system.Name, "frames");
        var runner = new SystemRunner(experiment, log, Terminal.Warn);
        return await runner.RunBundledAsync(system, progress.Report, cancellation);
    }

    /// <summary>The result as a line of text, which names the log as the user wrote it.</summary>
    public static string Describe(BundledRunResult result, string log) =>
        $"{log}: {result.System} on {result.Frames} frames in {ProgressLine.Duration(result.Seconds)}";

    private static async Task ExecuteAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var experiment = ReadExperiment(parsed);
        var program = ReadProgram(parsed);
        var timeLimit = Arguments.Real(parsed, TimeoutOption, SystemRunner.TimeLimitBounds);

        if (program.Length > 0)
        {
            var seconds = timeLimit ?? ExternalSystem.DefaultTimeLimit;
            await RunProgramAsync(parsed, experiment, program, seconds, cancellation);
            return;
        }

        if (timeLimit is not null)
        {
            throw new InputException("--timeout is for a program of your own, after --.");
        }

        var log = parsed.GetRequiredValue(OutOption);
        var result = await RunBundledAsync(experiment, log, cancellation);
        Terminal.Result(parsed, result, Describe(result, log));
    }

    /// <summary>Loads the experiment. An option that is given replaces the value in its file.</summary>
    private static Experiment ReadExperiment(ParseResult parsed)
    {
        var experiment = ExperimentOptions.Read(parsed);
        foreach (var parameter in Arguments.Settings(parsed, SetOption))
        {
            experiment = experiment.WithParameter(parameter);
        }

        return experiment with
        {
            System = parsed.GetValue(SystemOption) ?? experiment.System,
            Features = parsed.GetValue(FeaturesOption) ?? experiment.Features,
            Oracle = Arguments.Oracle(parsed, OracleOption) ?? experiment.Oracle,
        };
    }

    /// <summary>The user's program with its arguments, or nothing where a bundled system is to run.</summary>
    private static string[] ReadProgram(ParseResult parsed)
    {
        var words = parsed.GetValue(ProgramArgument) ?? [];

        // The parser also puts unknown words from before the -- here, so a misspelt option would start as a program.
        var tokensAfterDashes = parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Skip(1);
        if (words.Length != tokensAfterDashes.Count())
        {
            var strayWord = words.FirstOrDefault() ?? "";
            var optionNames = parsed.CommandResult.Command.Options.Select(option => option.Name);
            var hint = Spelling.DidYouMean(strayWord, optionNames);
            throw new InputException($"unexpected \"{strayWord}\".{hint} A program of your own goes after --.");
        }

        return words;
    }

    private static async Task RunProgramAsync(
        ParseResult parsed,
        Experiment experiment,
        string[] program,
        double timeLimit,
        CancellationToken cancellation
    )
    {
        // The system that the experiment file names is not the one that runs, so only --system can name the log.
        var renamed = experiment with { System = parsed.GetValue(SystemOption) };
        var log = parsed.GetRequiredValue(OutOption);

        var runner = new SystemRunner(renamed, log, Terminal.Warn);
        var result = await runner.RunProgramAsync(program, timeLimit, cancellation);
        ShowProgramResult(parsed, result, log);
    }

    private static void ShowProgramResult(ParseResult parsed, ProgramRunResult result, string log)
    {
        var outputFile = Path.Combine(log, ProcessRecord.OutputFileName);
        if (result.Warnings.Count > 0 && new FileInfo(outputFile).Length > 0)
        {
            Terminal.Note(OutputLines.QuoteEnd(outputFile, ShownOutputLines));
        }

        var text = $"{log}: {result.Status} after {ProgressLine.Duration(result.Seconds)}";
        if (result.PeakMemory is { } bytes)
        {
            text += $", with at most {bytes / BytesPerMegabyte:F0} MB";
        }

        Terminal.Result(parsed, result, text);
    }
}
