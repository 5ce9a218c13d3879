using VslamEval.Reporting.Plots;
using VslamEval.Sequences;

namespace VslamEval.Reporting.Interactive;

/// <summary>Joins the images that fit into the report with the measurements that were made in them.</summary>
internal static class FrameViews
{
    /// <summary>All images share this number of measurements equally.</summary>
    private const int MaxMeasurements = 40_000;

    private const int PixelDecimals = 2;

    /// <summary>The views in the order of their frames. What is left out is added to the omissions.</summary>
    public static List<FrameView> Read(
        Sequence sequence,
        ResultPaths pathOf,
        IReadOnlySet<int> requiredFrames,
        List<string> omissions,
        CancellationToken cancellation
    )
    {
        var images = FrameImages.EncodeWithinBudget(sequence, requiredFrames, cancellation);
        if (images.Count == 0)
        {
            omissions.Add("the sequence's images could not be read");
            return [];
        }

        omissions.Add(
            $"images: {images.Count} of {sequence.Frames.Count} frames, the worst among them, "
                + $"as JPEG of at most {FrameImages.MaxSidePixels} pixels and without the added noise"
        );

        var measurementsByFrame = MeasurementRow
            .ReadAll(pathOf)
            .Where(measurement => images.ContainsKey(measurement.Frame))
            .ToLookup(measurement => measurement.Frame);
        var maxPerImage = MaxMeasurements / images.Count;
        var views = new List<FrameView>();
        foreach (var frame in images.Keys.Order())
        {
            views.Add(ViewOf(frame, images[frame], [.. measurementsByFrame[frame]], maxPerImage));
        }

        if (views.Exists(view => view.Count > maxPerImage))
        {
            omissions.Add($"an image shows its {maxPerImage} measurements with the largest errors");
        }

        return views;
    }

    /// <summary>The largest errors are what a reader looks for, so those stay where a frame has too many.</summary>
    private static FrameView ViewOf(int frame, string image, List<MeasurementRow> measurements, int maxShown)
    {
        var shown = measurements.OrderByDescending(measurement => measurement.ErrorLength).Take(maxShown);
        return new FrameView(frame, image, measurements.Count, [.. shown.Select(ToPageRow)]);
    }

    private static double?[] ToPageRow(MeasurementRow row) =>
        Rounded.Row([row.FeatureId, row.U, row.V, row.ErrorU, row.ErrorV, row.Occluded], PixelDecimals);
}
