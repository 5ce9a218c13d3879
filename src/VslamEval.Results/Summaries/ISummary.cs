using VslamEval.Files;

namespace VslamEval.Results.Summaries;

/// <summary>What the summary of <c>evaluate</c> and that of <c>score</c> have in common.</summary>
internal interface ISummary
{
    /// <summary>The version of the file's layout.</summary>
    const int CurrentVersion = 1;

    /// <summary>The version of the tool that wrote the summary.</summary>
    string Tool { get; }

    /// <summary>Whether the system was given part of the truth.</summary>
    bool OracleAssisted { get; }

    /// <summary>The errors of the live poses. Null where no frame has a true pose.</summary>
    TrajectoryMetrics? Trajectory { get; }

    IReadOnlyList<Warning> Warnings { get; }
}
