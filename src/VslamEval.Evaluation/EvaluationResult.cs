using VslamEval.Evaluation.Graph;
using VslamEval.Results;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Evaluation;

/// <summary>What an evaluation has left behind.</summary>
/// <param name="Folder">The log's <c>evaluation/</c> folder, or the side folder that was asked for.</param>
/// <param name="Steps">The outcome of each step that was asked for, in the order of the plan.</param>
internal sealed record EvaluationResult(string Folder, IReadOnlyList<StepOutcome> Steps)
{
    /// <summary>The files of those steps, by their names within the folder.</summary>
    public IEnumerable<string> Files => Steps.SelectMany(step => step.Files);

    /// <summary>Null if the steps that were asked for stop short of the summary.</summary>
    public EvaluationSummary? LoadSummary()
    {
        if (!Files.Contains(ResultFiles.Summary))
        {
            return null;
        }

        return ResultJson.Load<EvaluationSummary>(Path.Combine(Folder, ResultFiles.Summary));
    }
}
