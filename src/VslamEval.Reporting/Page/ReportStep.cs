namespace VslamEval.Reporting;

/// <summary>An evaluation's report, with users' own plots after ours.</summary>
internal sealed class ReportStep() : BuiltInStep("report", [ResultFiles.Summary, "plots/*.svg"], [ResultFiles.Report])
{
    public static IEvaluationStep[] WithPlots => [new PlotStep(), new ReportStep()];

    protected override void Run(StepContext context, CancellationToken cancellation) => File.WriteAllText(
        context.Output(ResultFiles.Report),
        ReportPage.Of(context.Input, PlotStep.All.Select(plot => PlotStep.FileOf(plot.Name)).Union(context.Inputs.Where(name => name != ResultFiles.Summary))));
}

/// <summary>The plots and the report of <c>score</c>, beside its summary and its data.</summary>
internal static class ScoreReport
{
    public static void Write(OutputFolder results)
    {
        Array.ForEach(PlotStep.OfTrajectory, plot => File.WriteAllText(results[PlotStep.FileOf(plot.Name)], plot.Draw(name => results[name]).ToSvg()));
        File.WriteAllText(results[ResultFiles.Report], ReportPage.Of(name => results[name], PlotStep.OfTrajectory.Select(plot => PlotStep.FileOf(plot.Name))));
    }
}
