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

    public SeedSpread Coverage => SeedSpread.Of(Runs.Select(run => run.Coverage));

    /// <summary>The run with the median ATE, which stands for the group in plots over time.</summary>
    public ComparedRun MedianRun
    {
        get
        {
            var byAte = Runs.OrderBy(run => run.ValueOf(Metric.Ate) ?? double.PositiveInfinity);
            return byAte.ElementAt((Runs.Count - 1) / 2);
        }
    }

    public SeedSpread SpreadOf(Metric metric) => SeedSpread.Of(Runs.Select(run => run.ValueOf(metric)));
}
