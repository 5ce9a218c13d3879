using System.Text.Json.Serialization;

namespace VslamEval.Reporting.Interactive;

/// <summary>
/// The data behind the report's controls, which the page's scripts read as JSON. To keep the page small, its tables are
/// rows of rounded numbers without names, and all of it is thinned to a fixed budget, however long the run is.
/// </summary>
/// <param name="Frames">The stops of the slider: frame index, time.</param>
/// <param name="HasTimes">False for two files without times, where each time is a frame's number.</param>
/// <param name="Scene">What the 3D view shows.</param>
/// <param name="Charts">The plots over time that follow the slider.</param>
/// <param name="Camera">The width and the height of the images, or null without a sequence.</param>
/// <param name="Mismatch">The error in pixels beyond which a measurement is drawn as a mismatch.</param>
/// <param name="Views">The frames that have an image.</param>
/// <param name="Features">The features that have a page, by their id.</param>
internal sealed record PageData(
    IReadOnlyList<double?[]> Frames,
    bool HasTimes,
    SceneData Scene,
    IReadOnlyList<TimeChart> Charts,
    int[]? Camera,
    double Mismatch,
    IReadOnlyList<FrameView> Views,
    IReadOnlyDictionary<long, FeaturePage> Features
);

/// <summary>A plot over time that the page's script draws.</summary>
/// <param name="Title">What it shows.</param>
/// <param name="Unit">The unit of its values. It is empty for a plain number.</param>
/// <param name="Band">The lower and the upper edge of a band to shade, on a logarithmic axis.</param>
/// <param name="Lines">At least one.</param>
internal sealed record TimeChart(
    string Title,
    string Unit,
    IReadOnlyList<double>? Band,
    IReadOnlyList<TimeChartLine> Lines
);

/// <summary>A line of a chart. Each point is a time and a value, and the line breaks where the value is null.</summary>
internal sealed record TimeChartLine(string Label, IReadOnlyList<double?[]> Points);

/// <summary>One frame's left image, with its measurements.</summary>
/// <param name="Frame">The frame's index.</param>
/// <param name="Image">A JPEG, as a data address.</param>
/// <param name="Count">How many measurements the frame has, including those that are left out.</param>
/// <param name="Measurements">Feature id, measured u, v, error in u, v, and 1 if the point is occluded.</param>
internal sealed record FrameView(int Frame, string Image, int Count, IReadOnlyList<double?[]> Measurements);

/// <summary>All that the report shows about one feature.</summary>
/// <param name="Start">Where it was initialised: frame index, u, v.</param>
/// <param name="Patch">The image around that pixel, as grey bytes in base 64. Null if the image is missing.</param>
/// <param name="Metrics">The number of measurements, their RMSE in pixels, the landmark's error in millimetres.</param>
/// <param name="Track">Its measurements: time, error in u, v, and 1 if the point is occluded.</param>
internal sealed record FeaturePage(
    double?[] Start,
    string? Patch,
    [property: JsonPropertyName("figures")] double?[] Metrics,
    IReadOnlyList<double?[]> Track
);
