using VslamEval.Files;
using VslamEval.Reporting.Page;

namespace VslamEval.Reporting.Comparisons;

/// <summary>Runs that differ in their seed alone. They make one row of a comparison.</summary>
/// <param name="Name">Made of the variables that tell this group from the others.</param>
/// <param name="Variables">All variables that the runs share.</param>
/// <param name="Runs">At least one.</param>
internal sealed record RunGroup(
    string Name,
    IReadOnlyDictionary<string, string> Variables,
    IReadOnlyList<ComparedRun> Runs
)
{
    private const int MaxLabelsInSentence = 4;

    /// <summary>
    /// The place among the groups on the same task, from 1. It is null with an oracle, which is unfair.
    /// </summary>
    public int? Rank { get; init; }

    public bool IsComplete => Runs.All(run => run.IsComplete);

    public int CompleteRunCount => Runs.Count(run => run.IsComplete);

    /// <summary>The parts of the truth that the system was given, or null if it had no oracle.</summary>
    public string? Oracle => Runs.Select(run => run.Oracle).FirstOrDefault(oracle => oracle is not null);

    public bool IsOracleAssisted => Oracle is not null;

    /// <summary>The name as tables and plots show it.</summary>
    public string Label => Name + Headline.OracleMark(IsOracleAssisted);

    public SeedSpread Coverage => SeedSpread.Of([.. Runs.Select(run => run.Coverage)], Better.Higher);

    public SeedSpread TrackedShare => SeedSpread.Of([.. Runs.Select(run => run.TrackedShare)], Better.Higher);

    /// <summary>The corrections that any of the runs has, each set of options once.</summary>
    public IReadOnlyList<string> Corrections => [.. Runs.Select(run => run.Corrections).OfType<string>().Distinct()];

    /// <summary>The warnings of the runs' evaluations, the first of each code.</summary>
    public IReadOnlyList<Warning> Warnings =>
        [.. Runs.SelectMany(run => run.Summary?.Warnings ?? []).DistinctBy(warning => warning.Code)];

    /// <summary>The fit of the map, <c>se3</c> or <c>sim3</c>. Null where there is no map to score.</summary>
    public string? MapAlignment => MedianRun.Summary?.Map is { Landmarks: > 0 } map ? map.Alignment : null;

    /// <summary>The system's parameters as its log records them, which includes the defaults that it read.</summary>
    public IReadOnlyDictionary<string, string> Settings =>
        MedianRun.Summary?.Experiment?.Parameters ?? new Dictionary<string, string>();

    /// <summary>The run with the median ATE, which stands for the group in plots over time.</summary>
    public ComparedRun MedianRun
    {
        get
        {
            var byAte = Runs.OrderBy(run => run.ValueOf(Metrics.Ate) ?? double.PositiveInfinity);
            return byAte.ElementAt((Runs.Count - 1) / 2);
        }
    }

    /// <summary>The first few labels, for a sentence. It is empty if there is no group.</summary>
    public static string List(IEnumerable<RunGroup> groups)
    {
        var labels = groups.Select(group => group.Label).Distinct().ToList();
        var named = string.Join("; ", labels.Take(MaxLabelsInSentence));
        return labels.Count > MaxLabelsInSentence ? $"{named} and {labels.Count - MaxLabelsInSentence} more" : named;
    }

    /// <summary>Whether any of the runs gave poses for its keyframes only.</summary>
    public bool HasKeyframesOnly => Runs.Any(run => run.Summary?.Trajectory?.KeyframesOnly == true);

    public SeedSpread SpreadOf(Metric metric) =>
        SeedSpread.Of([.. Runs.Select(run => run.ValueOf(metric))], metric.Better);
}
