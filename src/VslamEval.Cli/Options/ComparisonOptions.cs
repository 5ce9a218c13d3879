using System.CommandLine;
using VslamEval.Cli.Commands;
using VslamEval.Evaluation;
using VslamEval.Evaluation.Summary;
using VslamEval.Reporting.Page;
using VslamEval.Reporting.Plots;

namespace VslamEval.Cli.Options;

/// <summary>How the runs of a comparison are measured, drawn and judged.</summary>
/// <param name="Evaluation">The protocol and the steps for every log.</param>
/// <param name="Plots">The formats in which the comparison's plots are saved.</param>
/// <param name="Requirements">What every run must meet.</param>
internal sealed record ComparisonRequest(
    EvaluationOptions Evaluation,
    PlotFormats Plots,
    IReadOnlyList<Requirement> Requirements
)
{
    public static ComparisonRequest Default =>
        new(new EvaluationOptions { MoreSteps = ReportStep.WithPlots }, PlotFormats.SvgOnly, Requirements: []);
}

/// <summary>The options that <c>compare</c> and <c>batch</c> share.</summary>
internal sealed class ComparisonOptions
{
    private readonly ProtocolOptions _protocol = new();

    private readonly Option<string[]> _require = new(RequireOption.Option.Name)
    {
        Description = "Exit with 1 unless every run meets this, as in \"trajectory.ate.rmse<0.02\"; may be repeated",
        HelpName = RequireOption.Option.HelpName,
    };

    public Option[] All => [.. OfEvaluation, _require];

    private Option[] OfEvaluation => [.. _protocol.All, EvaluateCommand.StepsOption, PlotsOption.Option];

    /// <summary>Call this before the work, so that a mistake in an option or a step is refused at once.</summary>
    public ComparisonRequest Read(ParseResult parsed)
    {
        var plots = PlotsOption.Read(parsed);
        var evaluation = new EvaluationOptions
        {
            Protocol = _protocol.Read(parsed),
            StepFolders = parsed.GetValue(EvaluateCommand.StepsOption) ?? [],
            MoreSteps = ReportStep.WithPlotsIn(plots),
        };
        Evaluator.CheckSteps(evaluation);

        var requirements = (parsed.GetValue(_require) ?? []).Select(Requirement.Parse).ToList();
        return new ComparisonRequest(evaluation, plots, requirements);
    }

    /// <summary>The arguments with which a cluster's task evaluates its runs in the same way.</summary>
    public List<string> EvaluationArguments(ParseResult parsed)
    {
        var arguments = new List<string>();
        foreach (var option in OfEvaluation)
        {
            if (parsed.GetResult(option) is not { Implicit: false } given)
            {
                continue;
            }

            var withValues = given.Tokens.Select(token => $"{option.Name}={token.Value}");
            arguments.AddRange(withValues.DefaultIfEmpty(option.Name));
        }

        return arguments;
    }
}
