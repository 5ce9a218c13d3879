namespace VslamEval.Reporting.Comparisons;

/// <summary>
/// Where a group's ATE comes from, found by comparing it with the same estimator on ideal measurements. Errors do not
/// add linearly, so read the part of matching as what a perfect matcher would gain.
/// </summary>
/// <param name="Label">The label of the group that had real measurements.</param>
/// <param name="Ate">Its median ATE, in metres.</param>
/// <param name="Estimation">The median ATE that is left with ideal measurements, which is the estimator's.</param>
internal sealed record ErrorSplit(string Label, double? Ate, double? Estimation)
{
    /// <summary>The rest of the ATE, which comes from matching.</summary>
    public double? Matching => Ate - Estimation;

    /// <summary>
    /// Pairs each complete group with each complete one of its estimator that had ideal measurements.
    /// </summary>
    public static IEnumerable<ErrorSplit> FindAll(IEnumerable<RunGroup> groupsOfOneTask)
    {
        var complete = groupsOfOneTask.Where(group => group.IsComplete).ToList();
        foreach (var ideal in complete.Where(HadIdealMeasurements))
        {
            foreach (var real in complete)
            {
                if (!HadIdealMeasurements(real) && EstimatorOf(real).SetEquals(EstimatorOf(ideal)))
                {
                    yield return new ErrorSplit(real.Label, MedianAte(real), MedianAte(ideal));
                }
            }
        }
    }

    private static double? MedianAte(RunGroup group) => group.SpreadOf(Metrics.Ate).Median;

    private static bool HadIdealMeasurements(RunGroup group) =>
        group.Oracle is { } oracle && oracle.Contains("measurements", StringComparison.Ordinal);

    /// <summary>
    /// All of a group's variables but those of matching. They are the log's own system name and parameters, since the
    /// labels in a batch are the user's to choose.
    /// </summary>
    private static HashSet<RunVariable> EstimatorOf(RunGroup group)
    {
        var variables = group.MedianRun.SummaryVariables();
        return [.. variables.Where(variable => variable.Name is not ("matching" or "normals" or RunVariable.Replay))];
    }
}
