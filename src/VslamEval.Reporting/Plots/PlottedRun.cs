using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Plots;

/// <summary>What the plots of one run are drawn from.</summary>
/// <param name="PathOf">Finds its data files.</param>
/// <param name="Protocol">How its trajectory was aligned and measured.</param>
/// <param name="IsRendered">Whether its truth is known to be that of a rendered sequence, in which z is up.</param>
internal sealed record PlottedRun(ResultPaths PathOf, ProtocolInfo Protocol, bool IsRendered = false)
{
    /// <summary>Two files without times, such as KITTI's, have the frame's number in place of the time.</summary>
    public bool HasTimes { get; private init; } = true;

    public static PlottedRun Of(ISummary summary, ResultPaths pathOf, bool isRendered = false) =>
        new(pathOf, ProtocolOf(summary), isRendered)
        {
            HasTimes = summary is not ScoreSummary { Trajectory.LongestGap: null },
        };

    public static ProtocolInfo ProtocolOf(ISummary summary) =>
        summary is ScoreSummary score ? score.Protocol : ((EvaluationSummary)summary).Protocol;
}
