using VslamEval.Files;

namespace VslamEval.Reporting.Comparisons;

/// <summary>The content of <c>comparison.json</c>. Its numbers are in the units of the summaries.</summary>
internal sealed record ComparisonResult(
    int Version,
    string Tool,
    IReadOnlyList<GroupResult> Groups,
    IReadOnlyList<ErrorSplit> Splits,
    IReadOnlyList<Warning> Warnings
)
{
    private const int CurrentVersion = 1;

    public static ComparisonResult Of(Comparison comparison)
    {
        var groups = comparison.Groups.Select(GroupResult.Of).ToList();
        var warnings = ComparisonWarnings.Of(comparison.Groups);
        return new ComparisonResult(CurrentVersion, Product.Version, groups, comparison.ErrorSplits, warnings);
    }
}

/// <summary>
/// A <see cref="RunGroup"/> in <c>comparison.json</c>, with every <see cref="Metric"/> under its key.
/// </summary>
internal sealed record GroupResult(
    string Label,
    IReadOnlyDictionary<string, string> Variables,
    int? Rank,
    bool Complete,
    bool OracleAssisted,
    IReadOnlyList<ComparedRunResult> Runs,
    SeedSpread Coverage,
    SeedSpread Ate,
    SeedSpread FinalAte,
    SeedSpread Rotation,
    SeedSpread Rpe,
    SeedSpread Map,
    SeedSpread Measurement,
    SeedSpread Seconds,
    SeedSpread Motion,
    SeedSpread Unbounded,
    SeedSpread SearchArea
)
{
    public static GroupResult Of(RunGroup group)
    {
        return new GroupResult(
            group.Label,
            group.Variables,
            group.Rank,
            group.IsComplete,
            group.IsOracleAssisted,
            Runs: [.. group.Runs.Select(ComparedRunResult.Of)],
            Coverage: group.Coverage,
            Ate: group.SpreadOf(Metric.Ate),
            FinalAte: group.SpreadOf(Metric.FinalAte),
            Rotation: group.SpreadOf(Metric.RotationError),
            Rpe: group.SpreadOf(Metric.Rpe),
            Map: group.SpreadOf(Metric.MapError),
            Measurement: group.SpreadOf(Metric.MeasurementError),
            Seconds: group.SpreadOf(Metric.FrameTime),
            Motion: group.SpreadOf(Metric.MotionAgreement),
            Unbounded: group.SpreadOf(Metric.Unbounded),
            SearchArea: group.SpreadOf(Metric.SearchArea)
        );
    }
}

/// <summary>A <see cref="ComparedRun"/> in <c>comparison.json</c>. The log is given by its absolute path.</summary>
internal sealed record ComparedRunResult(string Log, string? Seed, string Status, bool Complete)
{
    public static ComparedRunResult Of(ComparedRun run) =>
        new(Path.GetFullPath(run.Folder), run.Seed, run.Status, run.IsComplete);
}
