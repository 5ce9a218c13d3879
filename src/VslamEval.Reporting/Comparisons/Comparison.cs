using VslamEval.Files;
using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Comparisons;

/// <summary>Evaluated runs, grouped over seeds and ranked among those that had the same task.</summary>
internal sealed class Comparison
{
    public Comparison(IReadOnlyList<ComparedRun> runs)
    {
        Runs = runs;
        var grouping = new RunGrouping(runs);
        DifferingVariables = grouping.DifferingVariables;

        var tasks = grouping.Groups.GroupBy(group => RunVariable.KeyOf(group.Variables, RunVariable.IsOfTask));
        var rankings = tasks.Select(Rank).ToList();
        Groups = [.. rankings.SelectMany(ranking => ranking)];
        ErrorSplits = [.. rankings.SelectMany(ErrorSplit.FindAll)];

        var stepColumns = StepFigures.ColumnsOf(runs);
        StepFigureCount = stepColumns.Count;
        Columns =
        [
            .. Metrics.All.Where(metric => DeservesColumn(metric, runs)),
            .. stepColumns.Take(Limits.StepColumns),
        ];

        var summaries = runs.Select(run => run.Summary).OfType<EvaluationSummary>().ToList();
        NotableColumns = [.. Columns.Where(metric => summaries.Exists(summary => metric.IsNotable(summary)))];

        // A log without poses has had no say in the alignment.
        var aligned = summaries.Find(summary => summary.Trajectory?.Pairs > 0) ?? summaries.FirstOrDefault();
        Protocol = aligned is null ? null : aligned.Protocol with { Correction = null, FrameShift = 0 };
    }

    /// <summary>In the order in which the logs were given.</summary>
    public IReadOnlyList<ComparedRun> Runs { get; }

    /// <summary>How every run was measured, without any log's corrections. Null if none could be evaluated.</summary>
    public ProtocolInfo? Protocol { get; }

    /// <summary>Says that the alignment is not the one that some logs would get on their own.</summary>
    public Warning? ProtocolWarning { get; init; }

    /// <summary>The rows: task by task, and within each the best first.</summary>
    public IReadOnlyList<RunGroup> Groups { get; }

    /// <inheritdoc cref="RunGrouping.DifferingVariables"/>
    public IReadOnlyList<string> DifferingVariables { get; }

    /// <summary>The metrics that some run has, which programs get.</summary>
    public IReadOnlyList<Metric> Columns { get; }

    /// <summary>Those of them that tell people something. A count that is 0 throughout is not among them.</summary>
    public IReadOnlyList<Metric> NotableColumns { get; }

    /// <summary>How many numbers the user's steps have, with those for which there is no room.</summary>
    public int StepFigureCount { get; }

    public IReadOnlyList<ErrorSplit> ErrorSplits { get; }

    /// <summary>
    /// Sorts the groups of one task, and numbers those without an oracle. A run that loses track early has a small
    /// error, so the complete groups come first, and the others are sorted by what they tracked before their ATE.
    /// </summary>
    private static List<RunGroup> Rank(IEnumerable<RunGroup> groups)
    {
        var sorted = groups
            .OrderByDescending(group => group.IsComplete)
            .ThenBy(group => group.IsOracleAssisted)
            .ThenByDescending(group => group.IsComplete ? 1 : group.TrackedShare.Min)
            .ThenBy(group => group.SpreadOf(Metrics.Ate).Median ?? double.PositiveInfinity);

        var ranking = new List<RunGroup>();
        var nextRank = 1;
        foreach (var group in sorted)
        {
            if (group.IsOracleAssisted)
            {
                ranking.Add(group);
                continue;
            }

            ranking.Add(group with { Rank = nextRank });
            nextRank++;
        }

        return ranking;
    }

    private static bool DeservesColumn(Metric metric, IReadOnlyList<ComparedRun> runs)
    {
        // Most systems have no search area, so one that does would add a column with nothing to compare.
        if (metric == Metrics.SearchArea)
        {
            return runs.All(run => run.ValueOf(metric) is not null);
        }

        return runs.Any(run => run.ValueOf(metric) is not null);
    }
}
