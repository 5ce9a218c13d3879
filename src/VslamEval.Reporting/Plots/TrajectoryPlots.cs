using OxyPlot;
using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>The errors of the aligned trajectory over time, and its path beside the true one.</summary>
internal static class TrajectoryPlots
{
    private const int MaxPathPoints = 3000;

    /// <summary>The true path is drawn wide, so that it still shows where the estimate lies on it.</summary>
    private const double TruthThickness = 4;

    /// <summary>The view is along z, unless the path's extent along x or y is smaller by this factor.</summary>
    private const double PreferenceForViewAlongZ = 2;

    public static Plot TranslationError(ResultPaths pathOf) =>
        ErrorOverTime(pathOf, "Translation error", "error (mm)", TimeSeries.TranslationError);

    public static Plot RotationError(ResultPaths pathOf) =>
        ErrorOverTime(pathOf, "Rotation error", "angle (degrees)", TimeSeries.RotationError);

    public static Plot RelativeError(ResultPaths pathOf) =>
        ErrorOverTime(pathOf, "Relative translation error", "error (mm)", TimeSeries.RelativeError);

    public static Plot FrobeniusError(ResultPaths pathOf) =>
        ErrorOverTime(pathOf, "Rotation error as a Frobenius norm", "|R - R true|", TimeSeries.FrobeniusError);

    /// <summary>Both paths, projected along the axis on which the true one moves least.</summary>
    public static Plot TopView(ResultPaths pathOf)
    {
        var file = pathOf(ResultFiles.Trajectory);
        var rows = Thinning.Sample(file, MaxPathPoints, "trueX", "trueY", "trueZ", "x", "y", "z");
        var truePositions = rows.ConvertAll(row => row[..3]);
        var estimatedPositions = rows.ConvertAll(row => row[3..]);

        // Not every truth has z up, so the axes are chosen by the data.
        var viewAxis = FlattestAxis(truePositions);
        var horizontal = viewAxis == WorldAxis.X ? WorldAxis.Y : WorldAxis.X;
        var vertical = viewAxis == WorldAxis.Z ? WorldAxis.Y : WorldAxis.Z;
        DataPoint Project(double[] position) => new(position[(int)horizontal], position[(int)vertical]);

        return new Plot("Trajectory, aligned", LabelOf(horizontal), LabelOf(vertical))
            .Square()
            .Line("truth", truePositions.ConvertAll(Project), Plot.TruthColour, thickness: TruthThickness)
            .Line("estimate", estimatedPositions.ConvertAll(Project), Plot.Blue);
    }

    /// <summary>The error of the live poses, and that of the final ones if the system logged any.</summary>
    private static Plot ErrorOverTime(ResultPaths pathOf, string title, string yLabel, TimeSeries error)
    {
        var live = error.Read(pathOf);
        var final = error.OfFinalTrajectory().Read(pathOf);

        // A single line needs no legend.
        var liveName = final.Count > 0 ? "live" : null;
        return new Plot(title, TimeSeries.AxisLabel, yLabel)
            .FromZero()
            .Line(liveName, live, Plot.Blue)
            .Line("final", final, Plot.Vermilion);
    }

    private static WorldAxis FlattestAxis(List<double[]> positions)
    {
        if (positions.Count == 0)
        {
            return WorldAxis.Z;
        }

        double WeightedExtent(WorldAxis axis)
        {
            var coordinates = positions.ConvertAll(position => position[(int)axis]);
            var extent = coordinates.Max() - coordinates.Min();
            return axis == WorldAxis.Z ? extent : PreferenceForViewAlongZ * extent;
        }

        WorldAxis[] inOrderOfPreference = [WorldAxis.Z, WorldAxis.Y, WorldAxis.X];
        return inOrderOfPreference.MinBy(WeightedExtent);
    }

    private static string LabelOf(WorldAxis axis) => $"{axis.ToString().ToLowerInvariant()} (m)";

    /// <summary>Each value is the index of that coordinate in a position.</summary>
    private enum WorldAxis
    {
        X,
        Y,
        Z,
    }
}
