using System.CommandLine;
using System.CommandLine.Parsing;
using VslamEval.Files;
using VslamEval.Processes;

namespace VslamEval.Cli.Printing;

/// <summary>Describes each kind of failure in one line, which gives the cause and the remedy.</summary>
internal static class ErrorMessages
{
    /// <summary>Describes a command line that could not be parsed.</summary>
    public static string ForUsage(ParseResult parsed)
    {
        var commandNames = parsed.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value);
        var helpCommand = string.Join(' ', ["vslameval", .. commandNames, "--help"]);
        return $"{DescribeUsageProblem(parsed)} `{helpCommand}` shows the usage.";
    }

    public static string ForException(Exception error)
    {
        // The tool's own exceptions already give their remedy.
        if (error is InputException or ToolException)
        {
            return error.Message;
        }

        if (error is IOException ioError && Disk.IsFull(ioError))
        {
            return "the disk is full. Free some space, and run the same command again; what is done is kept. "
                + error.Message;
        }

        if (IsOutOfMemory(error))
        {
            return $"memory ran out, {Limits.MemoryAdvice("Use smaller files")}";
        }

        var cause = error.Message.TrimEnd('.');
        if (error is IOException or UnauthorizedAccessException)
        {
            return $"{cause}. Check the path, its permissions and the free space.";
        }

        return $"{cause}. This is a fault in vslameval; --verbose shows where.";
    }

    public static bool IsOutOfMemory(Exception error) => error.GetBaseException() is OutOfMemoryException;

    public static string ForInterruption(Command command)
    {
        var canResume = command.Name is "render" or "demo" or "evaluate" or "batch" or "why-filter";
        return canResume ? "interrupted; the same command resumes" : "interrupted";
    }

    /// <summary>Names a misspelt word if there is one, since it explains the errors that follow from it.</summary>
    private static string DescribeUsageProblem(ParseResult parsed)
    {
        var strayWord = FindStrayWord(parsed);
        if (strayWord is null)
        {
            return parsed.Errors[0].Message;
        }

        var command = parsed.CommandResult.Command;
        string[] knownWords =
        [
            .. command.Subcommands.Select(subcommand => subcommand.Name),
            .. command.Options.Select(option => option.Name),
            Terminal.Json.Name,
        ];
        return $"unexpected \"{strayWord}\".{Spelling.DidYouMean(strayWord, knownWords)}";
    }

    private static string? FindStrayWord(ParseResult parsed)
    {
        // The parser takes an unknown option for an argument wherever the command has room for one.
        foreach (var token in parsed.Tokens)
        {
            if (token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))
            {
                return token.Value;
            }
        }

        return parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : null;
    }
}
