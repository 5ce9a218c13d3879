using System.Globalization;
using System.Text.RegularExpressions;

namespace VslamEval.Rendering;

/// <summary>What a POV-Ray process said.</summary>
internal sealed partial class PovRayMessages
{
    /// <summary>Ends a parse at once, and shows that it got this far.</summary>
    public const string StopHere = "#error \"VSLAMEVAL_END\"\n";

    public PovRayMessages(int exitCode, IReadOnlyList<string> lines)
    {
        (ExitCode, Lines) = (exitCode, lines);

        // POV-Ray wraps at 80 columns, also inside a word, and keeps the space at which it wraps.
        var text = string.Concat(lines.Select(line => MessageStart().IsMatch(line) ? "\n" + line : line));
        MissingFiles = [.. Missing().Matches(text).Select(match => match.Groups[1].Value)];
        var errors = ErrorMessage().Matches(text);
        if (errors.Count > 0 && errors[^1].Groups is var last)
        {
            Error = (last[1].Value, int.Parse(last[2].Value, CultureInfo.InvariantCulture), last[3].Value.Trim());
            MissingFile = errors
                .TakeLast(3)
                .Select(error => Missing().Match(error.Value))
                .LastOrDefault(match => match.Success)
                ?.Groups[1]
                .Value;
        }
    }

    public int ExitCode { get; }

    public IReadOnlyList<string> Lines { get; }

    public (string File, int Line, string Cause)? Error { get; }

    /// <summary>The one that ended the parse.</summary>
    public string? MissingFile { get; }

    /// <summary>Also those that the scene went on without.</summary>
    public IReadOnlyList<string> MissingFiles { get; }

    public bool ReachedEnd => Error?.Cause.EndsWith("VSLAMEVAL_END", StringComparison.Ordinal) == true;

    /// <summary>POV-Ray waits 3 s for its worker thread, and on a busy machine it sometimes misses the thread's signal.</summary>
    public bool StartTimedOut =>
        ExitCode != 0
        && Error is null
        && Lines.Any(line => line.StartsWith("Timed out waiting for worker thread startup", StringComparison.Ordinal));

    public string LastWords => string.Join('\n', Lines.TakeLast(6).Select(line => "  " + line));

    [GeneratedRegex("^(File[ :]|Fatal error|Render failed|Parse |Possible |Warning|====|----|povray:)")]
    private static partial Regex MessageStart();

    [GeneratedRegex(@"^File '(.*?)' line (\d+): (?:Possible )?(?:Parse )?Error: (.*)$", RegexOptions.Multiline)]
    private static partial Regex ErrorMessage();

    [GeneratedRegex("Cannot find file '(.*)', even after")]
    private static partial Regex Missing();
}
