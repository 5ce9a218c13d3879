using VslamEval.Reporting.Plots;
using VslamEval.Results;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Reporting.Page;

/// <summary>The evaluation step that writes <c>report.html</c>. It also shows the plots of users' own steps.</summary>
internal sealed class ReportStep() : BuiltInStep("report", Inputs, [ResultFiles.Report])
{
    private const string AnyPlot = "plots/*.svg";

    private static readonly string[] Inputs =
    [
        ResultFiles.Summary,
        AnyPlot,
        ResultFiles.TrueFeatures,
        ResultFiles.MeasurementsByFeature,
        .. PlotStep.Inputs,
    ];

    /// <summary>The steps that this project adds to an evaluation.</summary>
    public static IEvaluationStep[] WithPlots => [new PlotStep(), new ReportStep()];

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var summary = ResultJson.Load<EvaluationSummary>(context.Input(ResultFiles.Summary));
        var userPlots = context.Inputs.Where(IsUserPlot).ToList();
        var source = new ReportSource(summary, context.Input, context.Sequence, userPlots);
        File.WriteAllText(context.Output(ResultFiles.Report), ReportPage.ToText(source, cancellation));
    }

    private static bool IsUserPlot(string file)
    {
        var isStandardPlot = PlotStep.Outputs.Any(pattern => StepContext.Matches(pattern, file));
        return StepContext.Matches(AnyPlot, file) && !isStandardPlot;
    }
}
