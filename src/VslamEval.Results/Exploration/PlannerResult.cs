namespace VslamEval.Results.Exploration;

/// <summary>The metrics of one planner over all seeds, with those of each seed.</summary>
internal sealed record PlannerResult : ExplorationMetrics
{
    public PlannerResult(ExplorationMetrics overAllSeeds)
        : base(overAllSeeds) { }

    /// <summary>One run for each seed, in the order of the seeds.</summary>
    public required IReadOnlyList<ExplorationRunResult> Runs { get; init; }

    /// <summary>The planner's name, as <c>--planner</c> takes it.</summary>
    public required string Planner { get; init; }
}
