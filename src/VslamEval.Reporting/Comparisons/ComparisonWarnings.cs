using VslamEval.Files;

namespace VslamEval.Reporting.Comparisons;

/// <summary>What a reader must know before trusting a comparison's ranks.</summary>
internal static class ComparisonWarnings
{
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

    public static List<Warning> Of(Comparison comparison)
    {
        Warning?[] ofWhole = [comparison.ProtocolWarning, TooManyStepFigures(comparison)];
        return
        [
            .. InvalidLogs(comparison.Runs),
            .. comparison.Groups.Where(group => !group.IsComplete).Select(Incomplete),
            .. ofWhole.OfType<Warning>(),
            .. comparison.Runs.SelectMany(run => run.Warnings),
            .. CodesBeyondTable(comparison.Groups).Select(code => FromEvaluations(code, comparison.Groups)),
        ];
    }

    /// <summary>The codes of the runs' own warnings that a reader would not learn from the table.</summary>
    public static IEnumerable<string> CodesBeyondTable(IEnumerable<RunGroup> groups) =>
        groups.SelectMany(group => group.Warnings).Select(warning => warning.Code).Except(CodesShownByTable);

    public static List<RunGroup> GroupsWith(string code, IEnumerable<RunGroup> groups) =>
        [.. groups.Where(group => group.Warnings.Any(warning => warning.Code == code))];

    private static IEnumerable<Warning> InvalidLogs(IEnumerable<ComparedRun> runs)
    {
        var failures = runs.Select(run => run.Failure).OfType<string>();
        return failures.Select(failure => new Warning(ComparedRun.InvalidLogStatus, failure));
    }

    private static Warning Incomplete(RunGroup group)
    {
        var incompleteCount = group.Runs.Count - group.CompleteRunCount;
        return new Warning(
            "incomplete",
            $"{group.Label}: {incompleteCount} of {group.Runs.Count} runs crashed, reset, or tracked under 95%. "
                + "Its errors describe what was tracked, and it ranks last."
        );
    }

    private static Warning? TooManyStepFigures(Comparison comparison)
    {
        if (comparison.StepFigureCount <= Limits.StepColumns)
        {
            return null;
        }

        return new Warning(
            "too-many-columns",
            $"Your steps give {comparison.StepFigureCount} numbers, and only the first {Limits.StepColumns} become "
                + "columns. The others are in each run's summary.json."
        );
    }

    /// <summary>Names the groups that have the warning, and explains it in the words of the first.</summary>
    private static Warning FromEvaluations(string code, IReadOnlyList<RunGroup> groups)
    {
        var affected = GroupsWith(code, groups);
        var first = affected[0];
        var explanation = first.Warnings.First(warning => warning.Code == code).Message;
        var whose = first.Runs.Count > 1 ? $"One run of {first.Label}" : first.Label;
        var others = affected.Count > 1 ? $" This warning also applies to {RunGroup.List(affected.Skip(1))}." : "";
        return new Warning(code, $"{whose}: {explanation}{others}");
    }
}
