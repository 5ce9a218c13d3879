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
    public static IEvaluationStep[] WithPlots => WithPlotsIn(PlotFormats.SvgOnly);

    /// <summary>The same, and one more step for each format that the plots are wanted in.</summary>
    public static IEvaluationStep[] WithPlotsIn(PlotFormats formats) =>
        [new PlotStep(), new ReportStep(), .. formats.Each().Select(format => new PlotStep(format))];

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var summary = ResultJson.Load<EvaluationSummary>(context.Input(ResultFiles.Summary));
        var plots = context.Inputs.Where(file => StepContext.Matches(AnyPlot, file)).ToList();
        var source = new ReportSource(summary, context.Input, context.Sequence, plots);
        File.WriteAllText(context.Output(ResultFiles.Report), ReportPage.ToText(source, cancellation));
    }
}
