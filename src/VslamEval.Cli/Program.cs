using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Cli;

internal static class Program
{
    private const int Failed = 1;
    private const int BadInput = 2;
    private const int Interrupted = 130;

    private static async Task<int> Main(string[] args)
    {
        var root = new RootCommand(
            "Finds where a visual SLAM system goes wrong: render a sequence, run the system on it, evaluate its log."
        )
        {
            RenderCommand.Create(),
            RunCommand.Create(),
            EvaluateCommand.Create(),
            CompareCommand.Create(),
            BatchCommand.Create(),
            ScoreCommand.Create(),
            ExportCommand.Create(),
            ImportCommand.Create(),
            AdjustCommand.Create(),
            StudyCommand.Create(),
            ExploreCommand.Create(),
            DemoCommand.Create(),
            InitCommand.Create(),
            ListCommand.Create(),
            DoctorCommand.Create(),
            Terminal.Json,
            Terminal.Verbose,
        };

        // A leading @ would otherwise make a user's path a response file.
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            return ReportUsage(parsed);
        }

        // An unset shell variable would otherwise name the working folder.
        if (
            parsed
                .Tokens.Zip(parsed.Tokens.Skip(1))
                .FirstOrDefault(pair =>
                    pair.First.Type == TokenType.Option && string.IsNullOrWhiteSpace(pair.Second.Value)
                )
                .First is
            { } empty
        )
        {
            Terminal.Note($"error: {empty.Value} is empty. Give it a value, and check any shell variable in it.");
            return BadInput;
        }

        using var interruption = new CancellationTokenSource();
        void Interrupt(PosixSignalContext signal)
        {
            // A second signal takes its usual course.
            signal.Cancel = !interruption.IsCancellationRequested;
            interruption.Cancel();
        }

        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        try
        {
            return await parsed.InvokeAsync(
                new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null },
                interruption.Token
            );
        }
        catch (Exception) when (interruption.IsCancellationRequested)
        {
            Terminal.Note(
                parsed.CommandResult.Command.Name is "render" or "demo" or "evaluate" or "batch" or "why-filter"
                    ? "interrupted; the same command resumes"
                    : "interrupted"
            );
            return Interrupted;
        }
        catch (Exception e)
        {
            Terminal.Note($"error: {(parsed.GetValue(Terminal.Verbose) ? e : Describe(e))}");
            return e is InputException ? BadInput : Failed;
        }
    }

    private static string Describe(Exception e) =>
        e switch
        {
            InputException or ToolException => e.Message,
            IOException full when Disk.IsFull(full) =>
                $"the disk is full. Free some space, and run the same command again; what is done is kept. {full.Message}",
            IOException or UnauthorizedAccessException =>
                $"{e.Message.TrimEnd('.')}. Check the path, its permissions and the free space.",
            _ => $"{e.Message.TrimEnd('.')}. This is a fault in vslameval; --verbose shows where.",
        };

    private static int ReportUsage(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var known = command
            .Subcommands.Select(sub => sub.Name)
            .Concat(command.Options.Select(option => option.Name))
            .Append(Terminal.Json.Name);

        // A misspelt word explains the errors that follow from it.
        var stray = parsed
            .Tokens.Where(token => token.Type == TokenType.Argument)
            .Select(token => token.Value)
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal))
            ?? (parsed.UnmatchedTokens is [var first, ..] ? first : null);
        var problem = stray is not null
            ? $"unexpected \"{stray}\".{Spelling.DidYouMean(stray, known)}"
            : parsed.Errors[0].Message;
        Terminal.Note(
            $"error: {problem} `vslameval {string.Concat(parsed.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value + " "))}--help` shows the usage."
        );
        return BadInput;
    }
}
