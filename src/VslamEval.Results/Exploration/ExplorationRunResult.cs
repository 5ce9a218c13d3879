namespace VslamEval.Results.Exploration;

/// <summary>Why an exploration ended.</summary>
internal enum ExplorationEnding
{
    /// <summary>The planner found no further goal that was worth a trip.</summary>
    Explored,

    /// <summary>The robot had driven as far as it was allowed to.</summary>
    Budget,

    /// <summary>The robot's path was blocked at goal after goal.</summary>
    Stuck,
}

/// <summary>The metrics of one planner with one seed.</summary>
internal sealed record ExplorationRunResult : ExplorationMetrics
{
    public required long Seed { get; init; }

    public required ExplorationEnding Ending { get; init; }
}
