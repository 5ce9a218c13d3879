using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>What the plots of one run are drawn from.</summary>
/// <param name="PathOf">Finds its data files.</param>
/// <param name="Protocol">How its trajectory was aligned and measured.</param>
/// <param name="IsRendered">Whether its truth is known to be that of a rendered sequence, in which z is up.</param>
internal sealed record PlottedRun(ResultPaths PathOf, ProtocolInfo Protocol, bool IsRendered = false)
{
    /// <summary>Two files without times, such as KITTI's, have the frame's number in place of the time.</summary>
    public bool HasTimes { get; private init; } = true;

    private bool IsScore { get; init; }

    public static PlottedRun Of(ISummary summary, ResultPaths pathOf, bool isRendered = false) =>
        new(pathOf, ProtocolOf(summary), isRendered)
        {
            IsScore = summary is ScoreSummary,
            HasTimes = summary is not ScoreSummary { Trajectory.LongestGap: null },
        };

    public static ProtocolInfo ProtocolOf(ISummary summary) =>
        summary is ScoreSummary score ? score.Protocol : ((EvaluationSummary)summary).Protocol;

    /// <summary>The whole true path, also where the estimate has no pose.</summary>
    /// <param name="path">This run's trajectory. That of an evaluation has every frame's truth already.</param>
    public List<Vector3d> ReadTruePath(IReadOnlyList<PathPoint> path)
    {
        if (!IsScore)
        {
            return [.. path.Select(point => point.Truth)];
        }

        var rows = DataFile.Read(PathOf(ResultFiles.TruePath), "trueX", "trueY", "trueZ");
        return [.. rows.Select(row => new Vector3d(row[0], row[1], row[2]))];
    }
}
