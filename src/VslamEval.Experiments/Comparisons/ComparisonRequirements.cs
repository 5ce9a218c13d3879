using VslamEval.Evaluation.Summary;
using VslamEval.Reporting.Comparisons;

namespace VslamEval.Experiments.Comparisons;

/// <summary>
/// Holds every run of a comparison to the user's requirements, as <c>evaluate</c> would. A median over seeds would let
/// a crash pass.
/// </summary>
internal static class ComparisonRequirements
{
    /// <summary>
    /// The reasons why runs fail, each after its log's folder. There are none if nothing is required.
    /// </summary>
    public static List<string> Failures(IReadOnlyList<Requirement> requirements, Comparison comparison)
    {
        if (requirements.Count == 0)
        {
            return [];
        }

        return
        [
            .. comparison.Runs.SelectMany(run => FailuresOf(run, requirements).Select(why => $"{run.Folder}: {why}")),
        ];
    }

    private static List<string> FailuresOf(ComparedRun run, IReadOnlyList<Requirement> requirements)
    {
        if (run.Summary is null)
        {
            return ["the log could not be evaluated."];
        }

        var asksForSteps = requirements.Any(requirement =>
            requirement.Path.StartsWith("steps.", StringComparison.Ordinal)
        );
        if (asksForSteps && run.Warnings.Any(warning => warning.Code == ComparedRun.StepFailedCode))
        {
            return ["your steps failed on this log."];
        }

        return RequirementCheck.Failures(requirements, run.Summary);
    }
}
