using System.CommandLine;
using VslamEval.Files;
using VslamEval.Trajectories;

namespace VslamEval.Cli.Options;

/// <summary>The options that say how an estimate's poses are matched with the truth's.</summary>
internal sealed class MatchOptions
{
    private const decimal NanosecondsPerSecond = 1e9m;

    private readonly Option<string> _offset = new("--offset")
    {
        Description = "Seconds added to the estimate's times",
        HelpName = "S",
    };

    private readonly Option<string> _tolerance = new("--max-diff")
    {
        Description = "The most that two matched times may differ by [default: 0.01]",
        HelpName = "S",
    };

    private readonly Option<bool> _singleMap = new("--single-map")
    {
        Description = "Do not take a jump to the identity for a reset",
    };

    public Option[] All => [_offset, _tolerance, _singleMap];

    public MatchSettings Read(ParseResult parsed)
    {
        var offset = Arguments.Time(parsed, _offset)?.Nanoseconds / NanosecondsPerSecond;
        var tolerance = Arguments.Real(parsed, _tolerance, Bounds.NotNegative);
        return new MatchSettings(offset ?? 0, tolerance ?? TimeMatching.DefaultTolerance, parsed.GetValue(_singleMap));
    }
}

/// <summary>The values of the <see cref="MatchOptions"/>.</summary>
/// <param name="Offset">The seconds that are added to the estimate's times. As a decimal, they are exact.</param>
/// <param name="Tolerance">How many seconds two matched times may differ by.</param>
/// <param name="SingleMap">Whether the estimate is one map throughout.</param>
internal sealed record MatchSettings(decimal Offset, double Tolerance, bool SingleMap);
