using System.CommandLine;
using VslamEval.Files;
using VslamEval.Results;

namespace VslamEval.Cli.Printing;

/// <summary>
/// All that the tool prints. Results go to standard output, and progress, warnings and errors to standard error, so
/// that a script can read the result alone.
/// </summary>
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

    private const string EraseToEndOfLine = "\e[K";
    private const int MinStatusWidth = 20;
    private const string ColumnGap = "  ";

    private static readonly Lock Gate = new();
    private static bool _isStatusShown;

    /// <summary>Whether standard error is a terminal on which a line can be overwritten.</summary>
    public static bool IsInteractive =>
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>What must precede a line that is printed without this class, so that it replaces the status.</summary>
    public static string StatusEraser => _isStatusShown ? $"\r{EraseToEndOfLine}" : "";

    /// <summary>Prints a command's result: the record with <c>--json</c>, and otherwise the text.</summary>
    public static void Result<T>(ParseResult parsed, T result, string text)
    {
        ClearStatus();
        var output = parsed.GetValue(Json) ? ResultJson.ToText(result) : Printable(text);

        // The signal may have ended a program on which the result depends.
        Interruption.Token.ThrowIfCancellationRequested();
        Console.Out.WriteLine(output);
    }

    /// <summary>Prints a line that stays, on standard error.</summary>
    public static void Note(string line)
    {
        lock (Gate)
        {
            ClearStatus();
            Console.Error.WriteLine(Printable(line));
        }
    }

    public static void Warn(string message) => Note($"warning: {message}");

    public static void Warn(Warning warning) => Warn($"{warning.Code}: {warning.Message}");

    public static void Warn(IEnumerable<Warning> warnings)
    {
        foreach (var warning in warnings)
        {
            Warn(warning);
        }
    }

    /// <summary>Shows a line that the next output replaces. It is cut short, since it must not wrap.</summary>
    public static void Status(string line)
    {
        lock (Gate)
        {
            var width = Math.Max(MinStatusWidth, Console.WindowWidth - 1);
            var visible = line[..Math.Min(line.Length, width)];
            Console.Error.Write($"\r{visible}{EraseToEndOfLine}");
            _isStatusShown = true;
        }
    }

    public static void ClearStatus()
    {
        lock (Gate)
        {
            if (_isStatusShown)
            {
                Console.Error.Write($"\r{EraseToEndOfLine}");
                _isStatusShown = false;
            }
        }
    }

    /// <summary>Lays out rows with their columns aligned.</summary>
    /// <param name="rows">The cells of each row. Rows may differ in their number of cells.</param>
    /// <param name="widest">A cell with more characters sticks out, and leaves the other rows as they are.</param>
    public static string Table(IEnumerable<string[]> rows, int widest = int.MaxValue)
    {
        var allRows = rows.ToList();
        var widths = ColumnWidths(allRows, widest);

        var lines = new List<string>();
        foreach (var row in allRows)
        {
            var paddedCells = row.Select((cell, column) => cell.PadRight(widths.GetValueOrDefault(column)));
            lines.Add(string.Join(ColumnGap, paddedCells).TrimEnd());
        }

        return string.Join('\n', lines);
    }

    private static Dictionary<int, int> ColumnWidths(List<string[]> rows, int widest)
    {
        var widths = new Dictionary<int, int>();
        foreach (var row in rows)
        {
            // Nothing follows the last cell of a row, so it does not widen its column.
            for (var column = 0; column < row.Length - 1; column++)
            {
                var width = row[column].Length;
                if (width <= widest)
                {
                    widths[column] = Math.Max(width, widths.GetValueOrDefault(column));
                }
            }
        }

        return widths;
    }

    /// <summary>Replaces control characters, since text from a user's file must not steer the terminal.</summary>
    private static string Printable(string text) =>
        string.Concat(text.Select(character => IsPrintable(character) ? character : '?'));

    private static bool IsPrintable(char character) => !char.IsControl(character) || character is '\n' or '\t';
}
