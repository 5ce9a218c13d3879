namespace VslamEval.Reporting;

/// <summary>An evaluation's report, with users' own plots after ours.</summary>
internal sealed class ReportStep()
    : BuiltInStep(
        "report",
        [
            ResultFiles.Summary,
            "plots/*.svg",
            ResultFiles.TrueFeatures,
            ResultFiles.MeasurementsByFeature,
            .. PlotStep.Data,
        ],
        [ResultFiles.Report]
    )
{
    public static IEvaluationStep[] WithPlots => [new PlotStep(), new ReportStep()];

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var ours = new PlotStep().Produces;
        List<string> users =
        [
            .. context.Inputs.Where(name =>
                StepContext.Matches("plots/*.svg", name) && !ours.Any(pattern => StepContext.Matches(pattern, name))
            ),
        ];
        File.WriteAllText(
            context.Output(ResultFiles.Report),
            ReportPage.Of(context.Input, context.Sequence, users, cancellation)
        );
    }
}

/// <summary>The plots and the report of <c>score</c>, beside its summary and its data.</summary>
internal static class ScoreReport
{
    public static void Write(OutputFolder results)
    {
        Array.ForEach(PlotStep.OfTrajectory, plot =>
            File.WriteAllText(results[PlotStep.FileOf(plot.Name)], plot.Draw(name => results[name]).ToSvg())
        );
        File.WriteAllText(
            results[ResultFiles.Report],
            ReportPage.Of(name => results[name], null, [], CancellationToken.None)
        );
    }
}
