using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>The evaluation step that draws the plots of <see cref="StandardPlots"/> in one format.</summary>
/// <remarks>
/// Each format is a step of its own. Asking for one later then repeats no other step, and its files stay for as long as
/// the data that they show, whether later evaluations ask for them or not.
/// </remarks>
/// <param name="format">A single format, or none for the SVG.</param>
internal sealed class PlotStep(PlotFormats format = PlotFormats.SvgOnly)
    : BuiltInStep(NameOf(format), Inputs, OutputsIn(format))
{
    public static readonly string[] Inputs =
    [
        ResultFiles.Trajectory,
        ResultFiles.FinalTrajectory,
        StepMetrics.TrajectoryFile,
        ResultFiles.Map,
        ResultFiles.Landmarks,
        ResultFiles.Measurements,
        ResultFiles.MeasurementsByFrame,
        ResultFiles.OneFeature,
        ResultFiles.Timing,
        ResultFiles.Values,
        StepMetrics.ValuesFile,
        ResultFiles.Nees,
        StepMetrics.ConsistencyFile,
        ResultFiles.Motion,
        Sequence,
    ];

    /// <summary>The SVG files that this step may write. The last is a pattern.</summary>
    public static readonly string[] Outputs = OutputsIn(PlotFormats.SvgOnly);

    /// <summary>A plot without data is not written.</summary>
    public override bool MayOmitFiles => true;

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var run = new PlottedRun(context.Input, StepMetrics.LoadProtocol(context.Input), context.Sequence.IsRendered);
        foreach (var plot in StandardPlots.OfEvaluation(run))
        {
            cancellation.ThrowIfCancellationRequested();
            if (format == PlotFormats.SvgOnly)
            {
                plot.Save(context.Output);
            }
            else
            {
                plot.SaveForPaper(context.Output, format);
            }
        }
    }

    private static string NameOf(PlotFormats format) =>
        format == PlotFormats.SvgOnly ? "plots" : $"plots-{format.Extension()}";

    private static string[] OutputsIn(PlotFormats format)
    {
        string FileOf(string name) =>
            format == PlotFormats.SvgOnly ? NamedPlot.FileOf(name) : NamedPlot.FileOf(name, format);

        return [.. StandardPlots.Names.Select(FileOf)];
    }
}
