using VslamEval.Files;

namespace VslamEval.Reporting.Comparisons;

/// <summary>What a reader must know before trusting a comparison's ranks.</summary>
internal static class ComparisonWarnings
{
    private const int MaxLabelsInMessage = 4;

    /// <summary>The evaluation's warnings that the table tells already, by a label or as an incomplete row.</summary>
    private static readonly string[] CodesShownByTable =
    [
        "oracle-assisted",
        "low-coverage",
        "crashed",
        "timed-out",
        "log-cut-off",
        "resets",
        "too-few-poses",
    ];

    public static List<Warning> Of(IReadOnlyList<RunGroup> groups)
    {
        var runs = groups.SelectMany(group => group.Runs).ToList();
        return
        [
            .. InvalidLogs(runs),
            .. IncompleteGroups(groups),
            .. MixedAlignments(runs),
            .. FromEvaluations(groups),
        ];
    }

    private static IEnumerable<Warning> InvalidLogs(List<ComparedRun> runs)
    {
        var failures = runs.Select(run => run.Failure).OfType<string>();
        return failures.Select(failure => new Warning(ComparedRun.InvalidLogStatus, failure));
    }

    private static IEnumerable<Warning> IncompleteGroups(IReadOnlyList<RunGroup> groups)
    {
        foreach (var group in groups.Where(group => !group.IsComplete))
        {
            var incompleteCount = group.Runs.Count - group.CompleteRunCount;
            yield return new Warning(
                "incomplete",
                $"{group.Label}: {incompleteCount} of {group.Runs.Count} runs crashed, reset, or covered under 95%. "
                    + "Its errors describe what was tracked, and it ranks last."
            );
        }
    }

    private static IEnumerable<Warning> MixedAlignments(List<ComparedRun> runs)
    {
        var alignments = runs.Select(run => run.Summary?.Trajectory?.Alignment).OfType<string>().Distinct().ToList();
        if (alignments.Count > 1)
        {
            yield return new Warning(
                "mixed-alignments",
                $"The runs are aligned differently ({string.Join(", ", alignments)}), "
                    + "and a fitted scale lowers the error. --align gives them the same."
            );
        }
    }

    /// <summary>
    /// One warning for each code that the runs' own evaluations gave, naming the groups that have it.
    /// </summary>
    private static IEnumerable<Warning> FromEvaluations(IReadOnlyList<RunGroup> groups)
    {
        var codes = groups.SelectMany(CodesOf).Except(CodesShownByTable);
        foreach (var code in codes)
        {
            var affected = groups.Where(group => CodesOf(group).Contains(code));
            var labels = affected.Select(group => group.Label).Distinct().ToList();
            var named = string.Join("; ", labels.Take(MaxLabelsInMessage));
            var others = labels.Count > MaxLabelsInMessage ? " and others" : "";
            yield return new Warning(
                code,
                $"The evaluation warns of this for {named}{others}. Each run's own report says more."
            );
        }
    }

    private static IEnumerable<string> CodesOf(RunGroup group) =>
        group.Runs.SelectMany(run => run.Summary?.Warnings ?? []).Select(warning => warning.Code);
}
