using System.Text.Json.Serialization;
using VslamEval.Files;
using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Comparisons;

/// <summary>The content of <c>comparison.json</c>. Its numbers are in the units of the summaries.</summary>
internal sealed record ComparisonResult
{
    private const int CurrentVersion = 1;

    public int Version { get; init; } = CurrentVersion;

    public string Tool { get; init; } = Product.Version;

    /// <inheritdoc cref="Comparison.Protocol"/>
    public required ProtocolInfo? Protocol { get; init; }

    /// <summary>What each number of a group is.</summary>
    public required IReadOnlyList<ColumnResult> Columns { get; init; }

    /// <summary>The names of the systems' parameters in which the groups differ.</summary>
    public required IReadOnlyList<string> DifferingSettings { get; init; }

    public required IReadOnlyList<GroupResult> Groups { get; init; }

    public required IReadOnlyList<ErrorSplit> Splits { get; init; }

    public required IReadOnlyList<Warning> Warnings { get; init; }

    public static ComparisonResult Of(Comparison comparison, ComparisonFolder folder) =>
        new()
        {
            Protocol = comparison.Protocol,
            Columns = [.. comparison.Columns.Select(ColumnResult.Of)],
            DifferingSettings = new SettingDifferences(comparison).All,
            Groups = [.. comparison.Groups.Select(group => GroupResult.Of(group, comparison, folder))],
            Splits = comparison.ErrorSplits,
            Warnings = ComparisonWarnings.Of(comparison),
        };
}

/// <summary>A <see cref="Metric"/> in <c>comparison.json</c>.</summary>
internal sealed record ColumnResult(string Key, string Label, string? Unit, string? Statistic, string? LeavesOut)
{
    public static ColumnResult Of(Metric metric) =>
        new(metric.Key, metric.Label, metric.Unit.SummaryUnit, metric.Statistic, metric.LeavesOut);
}

/// <summary>A <see cref="RunGroup"/> in <c>comparison.json</c>.</summary>
internal sealed record GroupResult
{
    public required string Label { get; init; }

    public required IReadOnlyDictionary<string, string> Variables { get; init; }

    /// <inheritdoc cref="RunGroup.Settings"/>
    public required IReadOnlyDictionary<string, string> Settings { get; init; }

    public required int? Rank { get; init; }

    public required bool Complete { get; init; }

    public required bool OracleAssisted { get; init; }

    public required IReadOnlyList<ComparedRunResult> Runs { get; init; }

    /// <inheritdoc cref="RunGroup.MapAlignment"/>
    public required string? MapAlignment { get; init; }

    /// <inheritdoc cref="RunGroup.Warnings"/>
    public required IReadOnlyList<Warning> Warnings { get; init; }

    /// <summary>The numbers of the user's steps, by their paths below <c>steps</c> in the summary.</summary>
    public required IReadOnlyDictionary<string, SeedSpread> Steps { get; init; }

    public required SeedSpread Coverage { get; init; }

    /// <summary>
    /// The spread of each of the built-in <see cref="Metrics"/>. Their keys become keys of the group.
    /// </summary>
    [JsonExtensionData]
    public Dictionary<string, object> Spreads { get; init; } = [];

    public static GroupResult Of(RunGroup group, Comparison comparison, ComparisonFolder folder) =>
        new()
        {
            Label = group.Label,
            Variables = group.Variables,
            Settings = group.Settings,
            Rank = group.Rank,
            Complete = group.IsComplete,
            OracleAssisted = group.IsOracleAssisted,
            Runs = [.. group.Runs.Select(run => ComparedRunResult.Of(run, folder))],
            MapAlignment = group.MapAlignment,
            Warnings = group.Warnings,
            Steps = comparison.Columns.Where(StepFigures.IsOfStep).ToDictionary(metric => metric.Label, group.SpreadOf),
            Coverage = group.Coverage,
            Spreads = Metrics.All.ToDictionary(metric => metric.Key, object (metric) => group.SpreadOf(metric)),
        };
}

/// <summary>A <see cref="ComparedRun"/> in <c>comparison.json</c>. Its folders are given by absolute paths.</summary>
internal sealed record ComparedRunResult(
    string Log,
    string? Seed,
    string Status,
    bool Complete,
    string? Correction,
    string? Evaluation
)
{
    public static ComparedRunResult Of(ComparedRun run, ComparisonFolder folder) =>
        new(
            Path.GetFullPath(run.Folder),
            run.Seed,
            run.Status,
            run.IsComplete,
            run.Corrections,
            folder.PublishedEvaluationOf(run)
        );
}
