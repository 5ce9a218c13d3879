using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using VslamEval.Cli.Commands;
using VslamEval.Cli.Printing;
using VslamEval.Files;

namespace VslamEval.Cli;

/// <summary>
/// The entry point. It parses the command line, runs the command, and turns failures into exit codes.
/// </summary>
internal static class Program
{
    private const int FailureExitCode = 1;
    private const int BadInputExitCode = 2;

    private static async Task<int> Main(string[] args)
    {
        Interruption.Listen();
        WorkFolder.Waiting = Terminal.Note;

        var exitCode = await RunAsync(args);

        // Even a command that has come to its end may have been cut short, so it must not pass for a success.
        Interruption.EndIfRequested();
        return exitCode;
    }

    private static async Task<int> RunAsync(string[] args)
    {
        var parsed = Parse(CreateCommands(), args.Length == 0 ? ["--help"] : args);
        Interruption.Message = ErrorMessages.ForInterruption(parsed.CommandResult.Command);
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

    /// <summary>Creates the tree of all commands and their options.</summary>
    public static RootCommand CreateCommands() =>
        new("Finds where a visual SLAM system goes wrong: render a sequence, run the system on it, evaluate its log.")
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

    /// <summary>A leading @ would by default make a user's path a response file.</summary>
    public static ParseResult Parse(RootCommand commands, string[] args) =>
        commands.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });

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
        // Exceptions and signals are handled here, so the library's own handling of both is switched off.
        var configuration = new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        try
        {
            return await parsed.InvokeAsync(configuration, Interruption.Token);
        }
        catch (Exception) when (Interruption.Token.IsCancellationRequested)
        {
            return Interruption.ExitCode;
        }
        catch (Exception error)
        {
            var message = parsed.GetValue(Terminal.Verbose) ? error.ToString() : ErrorMessages.ForException(error);
            Terminal.Note($"error: {message}");

            // Chance decides whether the reader of too large a file meets the end of the heap, or another thread does.
            var isBadInput = error is InputException || ErrorMessages.IsOutOfMemory(error);
            return isBadInput ? BadInputExitCode : FailureExitCode;
        }
    }
}
