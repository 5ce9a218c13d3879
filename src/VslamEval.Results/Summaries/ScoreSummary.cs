using VslamEval.Files;

namespace VslamEval.Results.Summaries;

/// <summary>The <c>summary.json</c> that <c>score</c> writes for a pair of trajectory files.</summary>
internal sealed record ScoreSummary : ISummary
{
    public int Version { get; init; } = ISummary.CurrentVersion;

    public string Tool { get; init; } = Product.Version;

    public required bool OracleAssisted { get; init; }

    public required TrajectoryMetrics Trajectory { get; init; }

    public required ScoreProtocolInfo Protocol { get; init; }

    public required IReadOnlyList<Warning> Warnings { get; init; }
}
