using OxyPlot;
using VslamEval.Sequences;
using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>
/// The length of the measurement error over time, and against the conditions that make matching hard.
/// </summary>
internal static class MeasurementPlots
{
    private const int MaxSampledMeasurements = 100_000;
    private const int MaxBins = 16;
    private const int MinBinSize = 10;

    public static Plot MeanError(ResultPaths pathOf)
    {
        return new Plot("Mean measurement error", TimeSeries.AxisLabel, "error (px)")
            .FromZero()
            .Line(name: null, TimeSeries.MeasurementError.Read(pathOf), Plot.Blue);
    }

    /// <summary>Against the length of the motion blur: a point's speed in the image, times the shutter time.</summary>
    public static Plot AgainstImageMotion(ResultPaths pathOf)
    {
        var camera = Sequence.Load(pathOf(StepContext.SequenceSource)).Camera;

        // Without a shutter there is no blur, and the motion from frame to frame stands in for it.
        var hasBlur = camera.Shutter > 0;
        var seconds = hasBlur ? camera.Shutter : 1 / camera.FrameRate;
        var condition = hasBlur ? "image motion during the shutter" : "image motion (the shutter is 0)";
        var xLabel = hasBlur ? "blur length (px)" : "motion (px a frame)";

        var file = pathOf(ResultFiles.Measurements);
        var rows = Thinning.Sample(file, MaxSampledMeasurements, "du", "dv", "uRate", "vRate");
        var errors = rows.ConvertAll(row =>
        {
            var errorPixels = double.Hypot(row[0], row[1]);
            var pixelsPerSecond = double.Hypot(row[2], row[3]);
            return new DataPoint(pixelsPerSecond * seconds, errorPixels);
        });
        return DrawQuantiles(file, errors, condition, xLabel);
    }

    public static Plot AgainstViewingAngle(ResultPaths pathOf) =>
        AgainstColumn(pathOf, column: "angle", "viewing angle", "angle from the normal (degrees)");

    public static Plot AgainstTrackAge(ResultPaths pathOf) =>
        AgainstColumn(pathOf, column: "age", "track age", "frames since the feature began");

    private static Plot AgainstColumn(ResultPaths pathOf, string column, string condition, string xLabel)
    {
        var file = pathOf(ResultFiles.Measurements);
        var rows = Thinning.Sample(file, MaxSampledMeasurements, column, "du", "dv");
        var errors = rows.ConvertAll(row => new DataPoint(x: row[0], y: double.Hypot(row[1], row[2])));
        return DrawQuantiles(file, errors, condition, xLabel);
    }

    /// <summary>Uses bins of equal count, so that every point of a line is as certain as the next.</summary>
    /// <param name="file">The data file from which the errors were sampled.</param>
    /// <param name="errors">For each measurement, its condition as x and the length of its error as y.</param>
    /// <param name="condition">Names the condition in the title.</param>
    /// <param name="xLabel">Names it on the axis, with its unit.</param>
    private static Plot DrawQuantiles(string file, List<DataPoint> errors, string condition, string xLabel)
    {
        var binSize = Math.Max(MinBinSize, (errors.Count + MaxBins - 1) / MaxBins);
        var bins = errors.OrderBy(error => error.X).Chunk(binSize).ToList();
        var medians = bins.ConvertAll(bin => QuantileOf(bin, share: 0.5));
        var ninetiethPercentiles = bins.ConvertAll(bin => QuantileOf(bin, share: 0.9));

        return new Plot($"Measurement error against {condition}", xLabel, "error (px)")
            .FromZero(padded: true)
            .Note(Thinning.SampleNote(errors.Count, file))
            .Line("median", medians, Plot.Blue, thickness: 2)
            .Dots(name: null, medians, Plot.Blue, size: 3)
            .Line("90th percentile", ninetiethPercentiles, Plot.Vermilion, LineStyle.Dash);
    }

    /// <summary>A quantile of the errors in a bin that is sorted by its condition, at its median condition.</summary>
    private static DataPoint QuantileOf(DataPoint[] bin, double share)
    {
        var medianCondition = bin[bin.Length / 2].X;
        var sortedErrors = bin.Select(error => error.Y).Order();
        return new DataPoint(medianCondition, sortedErrors.ElementAt((int)(share * bin.Length)));
    }
}
