using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>The evaluation step that draws the standard plots, and one for each value that the system logged.</summary>
internal sealed class PlotStep() : BuiltInStep("plots", Inputs, Outputs)
{
    public static readonly string[] Inputs =
    [
        ResultFiles.Trajectory,
        ResultFiles.FinalTrajectory,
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

    /// <summary>The files that this step writes. The last is a pattern.</summary>
    public static readonly string[] Outputs =
    [
        .. StandardPlots.All.Select(plot => NamedPlot.FileOf(plot.Name)),
        NamedPlot.FileOf("value-*"),
    ];

    private const int MaxValuePlots = 100;

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        foreach (var recipe in StandardPlots.All)
        {
            cancellation.ThrowIfCancellationRequested();
            recipe.DrawFrom(context.Input).Save(context.Output);
        }

        SaveValuePlots(context);
    }

    /// <summary>The files are numbered, since a value's name may be any text.</summary>
    private static void SaveValuePlots(StepContext context)
    {
        var values = StepMetrics.LoadValues(context.Input);
        var lines = Thinning.ValueLines(context.Input, values);
        for (var index = 0; index < Math.Min(values.Count, MaxValuePlots); index++)
        {
            var plot = new Plot(values[index].Name, TimeSeries.AxisLabel, "value");
            plot.Line(name: null, lines[index], Plot.Blue);
            new NamedPlot($"value-{index:D2}", plot).Save(context.Output);
        }
    }
}
