using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using VslamEval.Cli.Commands;
using VslamEval.Cli.Printing;

namespace VslamEval.Cli;

/// <summary>
/// The entry point. It parses the command line, runs the command, and turns failures into exit codes.
/// </summary>
internal static class Program
{
    private const int FailureExitCode = 1;
    private const int BadInputExitCode = 2;
    private const int InterruptedExitCode = 130;

    private static async Task<int> Main(string[] args)
    {
        var parsed = Parse(args.Length == 0 ? ["--help"] : args);
        if (parsed.Action is ParseErrorAction)
        {
            Terminal.Note($"error: {ErrorMessages.ForUsage(parsed)}");
            return BadInputExitCode;
        }

        // An unset shell variable would otherwise name the working folder.
        if (FindOptionWithEmptyValue(parsed) is { } option)
        {
            Terminal.Note($"error: {option} is empty. Give it a value, and check any shell variable in it.");
            return BadInputExitCode;
        }

        return await InvokeAsync(parsed);
    }

    private static ParseResult Parse(string[] args)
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
        return root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }

    private static string? FindOptionWithEmptyValue(ParseResult parsed)
    {
        foreach (var (token, nextToken) in parsed.Tokens.Zip(parsed.Tokens.Skip(1)))
        {
            if (token.Type == TokenType.Option && string.IsNullOrWhiteSpace(nextToken.Value))
            {
                return token.Value;
            }
        }

        return null;
    }

    /// <summary>Runs the command until it ends, fails or is interrupted, and returns the exit code.</summary>
    private static async Task<int> InvokeAsync(ParseResult parsed)
    {
        using var interruption = new CancellationTokenSource();
        using var onInterrupt = CancelOn(PosixSignal.SIGINT, interruption);
        using var onTerminate = CancelOn(PosixSignal.SIGTERM, interruption);

        // Exceptions and signals are handled here, so the library's own handling of both is switched off.
        var configuration = new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        try
        {
            return await parsed.InvokeAsync(configuration, interruption.Token);
        }
        catch (Exception) when (interruption.IsCancellationRequested)
        {
            Terminal.Note(ErrorMessages.ForInterruption(parsed.CommandResult.Command));
            return InterruptedExitCode;
        }
        catch (Exception error)
        {
            var message = parsed.GetValue(Terminal.Verbose) ? error.ToString() : ErrorMessages.ForException(error);
            Terminal.Note($"error: {message}");
            return error is InputException ? BadInputExitCode : FailureExitCode;
        }
    }

    /// <summary>The first signal lets the command stop in good order. A second one ends the process as usual.</summary>
    private static PosixSignalRegistration CancelOn(PosixSignal signal, CancellationTokenSource interruption)
    {
        return PosixSignalRegistration.Create(signal, context =>
        {
            var isFirstSignal = !interruption.IsCancellationRequested;
            context.Cancel = isFirstSignal;
            interruption.Cancel();
        });
    }
}
