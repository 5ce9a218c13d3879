using System.CommandLine;
using VslamEval.Cli.Printing;
using VslamEval.Evaluation.Clocks;
using VslamEval.Evaluation.Scoring;
using VslamEval.Files;
using VslamEval.Trajectories;

namespace VslamEval.Cli.Options;

/// <summary>The options that say how an estimate's poses are matched with the truth's.</summary>
internal sealed class MatchOptions
{
    /// <summary>Shared with <c>evaluate</c>, whose logs have frames and no times.</summary>
    public static readonly Option<string> FrameShift = new("--shift-frames")
    {
        Description = "Move each estimated pose to the frame N later; -1 for poses that come a frame late",
        HelpName = "N",
    };

    private const decimal NanosecondsPerSecond = 1e9m;
    private const string Automatic = "auto";
    private const int MaxFrameShift = 1_000_000_000;

    private static readonly Option<string> Offset = new("--offset")
    {
        Description = $"Seconds added to the estimate's times, or {Automatic} to estimate them from the motion",
        HelpName = "S",
    };

    private readonly Option<string> _timeFactor = new("--time-factor")
    {
        Description = "Multiply the estimate's times since its first by this, as for a wrong frame rate",
        HelpName = "F",
    };

    private readonly Option<string> _tolerance = new("--max-diff")
    {
        Description = "The largest difference in seconds between two matched times [default: 0.01]",
        HelpName = "S",
    };

    private readonly Option<bool> _singleMap = new("--single-map")
    {
        Description = "Do not take a jump to the identity for a reset",
    };

    public Option[] All => [Offset, _timeFactor, FrameShift, _tolerance, _singleMap];

    public static int? ReadFrameShift(ParseResult parsed) =>
        Arguments.Integer(parsed, FrameShift, -MaxFrameShift, MaxFrameShift);

    /// <summary>Tells the user the offset, if it was estimated.</summary>
    public static void NoteOffset(ParseResult parsed, decimal? offset)
    {
        if (offset is not null && IsOffsetAutomatic(parsed))
        {
            Terminal.Note($"estimated from the motion: --offset={ClockCorrection.Format(offset.Value)}");
        }
    }

    /// <summary>Returns the request with the values of these options.</summary>
    public ScoreRequest AddTo(ScoreRequest request, ParseResult parsed)
    {
        var isAutomatic = IsOffsetAutomatic(parsed);
        var offset = isAutomatic ? null : Arguments.Time(parsed, Offset)?.Nanoseconds / NanosecondsPerSecond;
        var factor = Arguments.Real(
            parsed,
            _timeFactor,
            new Bounds(ClockCorrection.MinFactor, ClockCorrection.MaxFactor)
        );
        return request with
        {
            Offset = offset ?? 0,
            EstimatesOffset = isAutomatic,
            TimeFactor = (decimal)(factor ?? 1),
            FrameShift = ReadFrameShift(parsed),
            Tolerance = Arguments.Real(parsed, _tolerance, Bounds.NotNegative) ?? TimeMatching.DefaultTolerance,
            SingleMap = parsed.GetValue(_singleMap),
        };
    }

    private static bool IsOffsetAutomatic(ParseResult parsed) =>
        string.Equals(parsed.GetValue(Offset)?.Trim(), Automatic, StringComparison.OrdinalIgnoreCase);
}
