using System.Globalization;
using System.Text.RegularExpressions;

namespace VslamEval.Rendering.PovRay.Running;

/// <summary>What a POV-Ray process has said, and how it has ended.</summary>
internal sealed partial class PovRayMessages
{
    /// <summary>A line of source that ends the parse at once, and shows by its error that it got this far.</summary>
    public const string StopHere = $"#error \"{EndMark}\"\n";

    private const string EndMark = "VSLAMEVAL_END";

    /// <summary>A missing file is named in one of this many last errors, and not always in the very last.</summary>
    private const int ErrorsOfOneFailure = 3;

    private const int LinesOfLastWords = 6;

    public PovRayMessages(int exitCode, IReadOnlyList<string> lines)
    {
        ExitCode = exitCode;
        Lines = lines;

        var text = Unwrap(lines);
        MissingFiles = MissingFileMessage().Matches(text).Select(match => match.Groups["name"].Value).ToList();

        var errors = ErrorMessage().Matches(text);
        if (errors.Count > 0)
        {
            Error = ReadError(errors[^1]);
            FatalMissingFile = LastMissingFileIn(errors.TakeLast(ErrorsOfOneFailure));
        }
    }

    public int ExitCode { get; }

    /// <summary>The last lines of its standard error.</summary>
    public IReadOnlyList<string> Lines { get; }

    /// <summary>The error in the scene that ended the parse, if one did.</summary>
    public PovRayError? Error { get; }

    /// <summary>The file for lack of which the parse ended, if it did.</summary>
    public string? FatalMissingFile { get; }

    /// <summary>All files that were not found, also those that the scene went on without.</summary>
    public IReadOnlyList<string> MissingFiles { get; }

    /// <summary>Whether the parse got as far as <see cref="StopHere"/>.</summary>
    public bool ReachedEnd => Error is not null && Error.Cause.EndsWith(EndMark, StringComparison.Ordinal);

    /// <summary>POV-Ray waits 3 s for its worker thread, and on a busy machine sometimes misses its signal.</summary>
    public bool StartTimedOut =>
        ExitCode != 0
        && Error is null
        && Lines.Any(line => line.StartsWith("Timed out waiting for worker thread startup", StringComparison.Ordinal));

    /// <summary>
    /// Whether the statistics count any ray that a surface has bent. They have no line for a count of 0.
    /// </summary>
    public bool HasRefractedRays => Lines.Any(line => line.StartsWith("Refracted Rays:", StringComparison.Ordinal));

    /// <summary>The last few lines, indented, to be quoted in a message of ours.</summary>
    public string LastWords => string.Join('\n', Lines.TakeLast(LinesOfLastWords).Select(line => "  " + line));

    /// <summary>
    /// Puts each message on one line. POV-Ray wraps at 80 columns, also inside a word, and keeps the space at which it
    /// wraps, so the pieces join as they are.
    /// </summary>
    private static string Unwrap(IEnumerable<string> lines) =>
        string.Concat(lines.Select(line => MessageStart().IsMatch(line) ? "\n" + line : line));

    private static PovRayError ReadError(Match error)
    {
        var line = int.Parse(error.Groups["line"].Value, CultureInfo.InvariantCulture);
        return new PovRayError(error.Groups["file"].Value, line, error.Groups["cause"].Value.Trim());
    }

    private static string? LastMissingFileIn(IEnumerable<Match> errors)
    {
        var matches = errors.Select(error => MissingFileMessage().Match(error.Value));
        return matches.LastOrDefault(match => match.Success)?.Groups["name"].Value;
    }

    [GeneratedRegex("^(File[ :]|Fatal error|Render failed|Parse |Possible |Warning|====|----|povray:)")]
    private static partial Regex MessageStart();

    [GeneratedRegex(
        @"^File '(?<file>.*?)' line (?<line>\d+): (?:Possible )?(?:Parse )?Error: (?<cause>.*)$",
        RegexOptions.Multiline
    )]
    private static partial Regex ErrorMessage();

    [GeneratedRegex("Cannot find file '(?<name>.*)', even after")]
    private static partial Regex MissingFileMessage();
}

/// <summary>An error in a scene, with its file named as POV-Ray knows it.</summary>
internal sealed record PovRayError(string File, int Line, string Cause);
