using VslamEval.Reporting.Formatting;

namespace VslamEval.Reporting.Plots;

/// <summary>The errors of the aligned trajectory over time.</summary>
internal static class TrajectoryPlots
{
    public static Plot TranslationError(PlottedRun run) =>
        ErrorOverTime(run, "Translation error", "error (mm)", TimeSeries.TranslationError);

    public static Plot RotationError(PlottedRun run) =>
        ErrorOverTime(run, "Rotation error", "angle (degrees)", TimeSeries.RotationError);

    public static Plot RelativeError(PlottedRun run)
    {
        var plot = ErrorOverTime(run, "Relative translation error", "error (mm)", TimeSeries.RelativeError);
        return plot.Note($"{ProtocolText.RpeStep(run.Protocol)}, after {ProtocolText.Alignment(run.Protocol)}");
    }

    public static Plot FrobeniusError(PlottedRun run) =>
        ErrorOverTime(run, "Rotation error as a Frobenius norm", "|R - R true|", TimeSeries.FrobeniusError);

    /// <summary>The error of the live poses, and that of the final ones if the system logged any.</summary>
    private static Plot ErrorOverTime(PlottedRun run, string title, string yLabel, TimeSeries error)
    {
        var live = error.Read(run.PathOf);
        var final = error.OfFinalTrajectory().Read(run.PathOf);

        // A single line needs no legend.
        var liveName = final.Count > 0 ? "live" : null;
        return new Plot(title, run.HasTimes ? TimeSeries.AxisLabel : "frame", yLabel)
            .Note($"after {ProtocolText.Alignment(run.Protocol)}")
            .FromZero()
            .Line(liveName, live, Plot.Blue)
            .Line("final", final, Plot.Vermilion);
    }
}
