using VslamEval.Results;
using VslamEval.Results.Summaries;

namespace VslamEval.Evaluation.Summary;

/// <summary>
/// Decides whether a summary meets a user's requirements. A run that lost most of the sequence, or was cut into several
/// maps, has small errors, and must not pass because of them. So it fails, unless what it lacks has a requirement of
/// its own.
/// </summary>
internal static class RequirementCheck
{
    /// <summary>The reasons why the summary fails. There are none if it passes, or if nothing is required.</summary>
    public static List<string> Failures<TSummary>(IReadOnlyList<Requirement> requirements, TSummary summary)
        where TSummary : ISummary
    {
        if (requirements.Count == 0)
        {
            return [];
        }

        var tree = ResultJson.ToTree(summary);
        var warningCodes = summary.Warnings.Select(warning => warning.Code).Distinct();
        var unmetBounds = requirements.Select(requirement => requirement.FailureIn(tree));
        var unacceptedWarnings = warningCodes.Select(code =>
            IncompleteRun(code, requirements) ?? IncompleteMap(code, requirements)
        );
        return [.. unmetBounds.Concat(unacceptedWarnings).OfType<string>()];
    }

    /// <summary>
    /// The failure for a warning that part of the run is not scored, unless the user has bounded that.
    /// </summary>
    private static string? IncompleteRun(string warningCode, IReadOnlyList<Requirement> requirements)
    {
        var metric = warningCode switch
        {
            "low-coverage" or "log-cut-off" or "crashed" or "timed-out" or "no-log" => "coverage",
            "resets" => "resets",
            "unmatched" => "pairs",
            _ => null,
        };
        if (metric is null)
        {
            return null;
        }

        string[] acceptingKeys = metric == "coverage" ? [metric, "trackedShare"] : [metric];
        var isAccepted = requirements.Any(requirement =>
            acceptingKeys.Any(key => requirement.Path.EndsWith($".{key}", StringComparison.Ordinal))
        );
        return isAccepted
            ? null
            : $"the run is incomplete ({warningCode}). To accept that, require a trajectory.{metric} too.";
    }

    /// <summary>The same for a map that largely has no depth, which matters only if something is asked of it.</summary>
    private static string? IncompleteMap(string warningCode, IReadOnlyList<Requirement> requirements)
    {
        var concernsMap = requirements.Any(requirement =>
            requirement.Path.StartsWith("map.", StringComparison.Ordinal)
        );
        var isAccepted = requirements.Any(requirement => requirement.Path == "map.unbounded");
        if (warningCode != "unbounded-landmarks" || !concernsMap || isAccepted)
        {
            return null;
        }

        return $"much of the map is not scored ({warningCode}). To accept that, require a map.unbounded too.";
    }
}
