using System.Text;
using CliWrap;
using VslamEval.Files;

namespace VslamEval.Processes;

/// <summary>Reads what a program prints, in bounded memory however long its lines are.</summary>
internal static class OutputLines
{
    /// <summary>What a line has beyond this many characters is dropped.</summary>
    public const int MaxLength = 10_000;

    /// <summary>The last lines of a file are looked for in this many bytes at its end.</summary>
    private const int TailBytes = 64 * 1024;

    /// <summary>Hands on each line as it ends. A carriage return ends one too, as in a progress display.</summary>
    public static PipeTarget To(Action<string> takeLine) =>
        PipeTarget.Create((stream, cancellation) => SplitAsync(stream, takeLine, cancellation));

    /// <summary>The last lines of a program's output file, indented to be quoted in a message.</summary>
    public static string QuoteEnd(string file, int lineCount)
    {
        using var stream = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        stream.Position = Math.Max(0, stream.Length - TailBytes);
        using var reader = new StreamReader(stream, Encoding.UTF8);

        var lines = new List<string>();
        while (reader.ReadLine() is { } line)
        {
            lines.Add(line[..Math.Min(line.Length, MaxLength)]);
        }

        return string.Join('\n', lines.TakeLast(lineCount).Select(line => "  " + line));
    }

    private static async Task SplitAsync(Stream stream, Action<string> takeLine, CancellationToken cancellation)
    {
        using var reader = new StreamReader(stream, TextFile.Utf8, leaveOpen: true);
        var buffer = new char[4096];
        var line = new StringBuilder();
        var previous = '\0';
        while (true)
        {
            var count = await reader.ReadAsync(buffer, cancellation);
            if (count == 0)
            {
                break;
            }

            foreach (var character in buffer.AsSpan(0, count))
            {
                var isRestOfCrLf = previous == '\r' && character == '\n';
                previous = character;
                if (isRestOfCrLf)
                {
                    continue;
                }

                if (character is '\n' or '\r')
                {
                    takeLine(line.ToString());
                    line.Clear();
                }
                else if (line.Length < MaxLength)
                {
                    line.Append(character);
                }
            }
        }

        if (line.Length > 0)
        {
            takeLine(line.ToString());
        }
    }
}
