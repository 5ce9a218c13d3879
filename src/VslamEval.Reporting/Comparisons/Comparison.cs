namespace VslamEval.Reporting.Comparisons;

/// <summary>Evaluated runs, grouped over seeds and ranked among those that had the same task.</summary>
internal sealed class Comparison
{
    public Comparison(IReadOnlyList<ComparedRun> runs)
    {
        var grouping = new RunGrouping(runs);
        DifferingVariables = grouping.DifferingVariables;

        var tasks = grouping.Groups.GroupBy(group => RunVariable.KeyOf(group.Variables, RunVariable.IsOfTask));
        var rankings = tasks.Select(Rank).ToList();
        Groups = [.. rankings.SelectMany(ranking => ranking)];
        ErrorSplits = [.. rankings.SelectMany(ErrorSplit.FindAll)];

        Metrics = [.. Metric.All.Where(metric => DeservesColumn(metric, runs))];
    }

    /// <summary>The rows: task by task, and within each the best first.</summary>
    public IReadOnlyList<RunGroup> Groups { get; }

    /// <inheritdoc cref="RunGrouping.DifferingVariables"/>
    public IReadOnlyList<string> DifferingVariables { get; }

    /// <summary>The metrics that the tables show.</summary>
    public IReadOnlyList<Metric> Metrics { get; }

    public IReadOnlyList<ErrorSplit> ErrorSplits { get; }

    /// <summary>
    /// Sorts the groups of one task, and numbers those without an oracle. A run that loses track early has a small
    /// error, so the complete groups come first, and the others are sorted by their coverage before their ATE.
    /// </summary>
    private static List<RunGroup> Rank(IEnumerable<RunGroup> groups)
    {
        var sorted = groups
            .OrderByDescending(group => group.IsComplete)
            .ThenBy(group => group.IsOracleAssisted)
            .ThenByDescending(group => group.IsComplete ? 1 : group.Coverage.Min)
            .ThenBy(group => group.SpreadOf(Metric.Ate).Median ?? double.PositiveInfinity);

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
        if (metric == Metric.SearchArea)
        {
            return runs.All(run => run.ValueOf(metric) is not null);
        }

        return runs.Any(run => run.ValueOf(metric) is not null);
    }
}
