namespace VslamEval.Results.Summaries;

/// <summary>
/// The errors of a log's measurements: the measured minus the ideal position in the left image, in pixels. The
/// statistics are null where no measurement has a truth.
/// </summary>
internal sealed record MeasurementMetrics
{
    /// <summary>How many measurements have a truth.</summary>
    public required long Count { get; init; }

    /// <summary>How many of them are of a point that was hidden. They stay in the statistics.</summary>
    public required long Occluded { get; init; }

    /// <summary>How many of them lie so far from their ideal that they have found another point.</summary>
    public required long Mismatched { get; init; }

    /// <summary>How many measurements have no truth, and are left out.</summary>
    public required long WithoutTruth { get; init; }

    /// <summary>How many of those are of a point behind the camera, or beyond its lens's fold.</summary>
    public required long BehindCamera { get; init; }

    /// <summary>The length of the error.</summary>
    public required SummaryStatistics? Error { get; init; }

    /// <summary>The mean of the error.</summary>
    public required ByImageAxis? Bias { get; init; }

    /// <summary>The standard deviation of the error.</summary>
    public required ByImageAxis? Std { get; init; }

    /// <summary>The same along and across each point's true image motion. Null where no point moves.</summary>
    public required ByImageMotion? StdByMotion { get; init; }

    /// <summary>The absolute error of u - uRight. Null without stereo measurements.</summary>
    public required SummaryStatistics? DisparityError { get; init; }
}

/// <summary>A statistic for each axis of the image, in pixels.</summary>
internal sealed record ByImageAxis(double U, double V);

/// <summary>A statistic along and across the direction in which a point moves over the image, in pixels.</summary>
internal sealed record ByImageMotion(double Along, double Across);
