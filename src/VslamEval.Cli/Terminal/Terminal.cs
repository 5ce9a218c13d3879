using System.CommandLine;
using VslamEval.Results;

namespace VslamEval.Cli;

/// <summary>Results go to standard output; progress, warnings and errors to standard error.</summary>
internal static class Terminal
{
    public static readonly Option<bool> Json = new("--json")
    {
        Description = "Print the result as JSON, and nothing else, on standard output",
        Recursive = true,
    };
    public static readonly Option<bool> Verbose = new("--verbose")
    {
        Description = "Show the stack trace of an error",
        Recursive = true,
    };

    private static readonly Lock Gate = new();
    private static bool _statusShown;

    public static bool IsInteractive =>
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static void Result<T>(ParseResult parsed, T result, string text)
    {
        ClearStatus();
        Console.Out.WriteLine(parsed.GetValue(Json) ? ResultJson.ToText(result) : Printable(text));
    }

    public static void Note(string line)
    {
        lock (Gate)
        {
            ClearStatus();
            Console.Error.WriteLine(Printable(line));
        }
    }

    public static void Warn(string message) => Note($"warning: {message}");

    public static void Warn(IEnumerable<Warning> warnings) =>
        warnings.ToList().ForEach(warning => Warn($"{warning.Code}: {warning.Message}"));

    /// <summary>A line that the next one replaces.</summary>
    public static void Status(string line)
    {
        lock (Gate)
        {
            Console.Error.Write($"\r{line[..Math.Min(line.Length, Math.Max(20, Console.WindowWidth - 1))]}\e[K");
            _statusShown = true;
        }
    }

    public static void ClearStatus()
    {
        lock (Gate)
        {
            Console.Error.Write(_statusShown ? "\r\e[K" : "");
            _statusShown = false;
        }
    }

    /// <summary>Rows with their columns aligned.</summary>
    public static string Table(IEnumerable<string[]> rows, int widest = int.MaxValue)
    {
        var all = rows.ToList();

        // A wider cell sticks out, and leaves the other rows as they are.
        int Width(int column) =>
            all.Where(row => column < row.Length - 1 && row[column].Length <= widest)
                .Select(row => row[column].Length)
                .DefaultIfEmpty()
                .Max();
        return string.Join(
            '\n',
            all.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(Width(column)))).TrimEnd())
        );
    }

    // Text from a user's file must not steer the terminal.
    private static string Printable(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c is not ('\n' or '\t') ? '?' : c));
}
