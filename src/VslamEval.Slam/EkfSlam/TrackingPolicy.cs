namespace VslamEval.Slam.EkfSlam;

/// <summary>The numbers in which the systems' use of <see cref="EkfTracker{TLandmark}"/> differs.</summary>
internal sealed record TrackingPolicy
{
    /// <summary>The rows of one match: two for (u, v), and three with a disparity.</summary>
    public required int MeasurementDimension { get; init; }

    /// <summary>A frame with fewer compatible matches is lost.</summary>
    public required int MinMatches { get; init; }

    /// <summary>A frame in which a smaller share of the candidates has a compatible match is lost too.</summary>
    public required double MinMatchShare { get; init; }

    /// <summary>
    /// One entry for each repeat of the search: the process noise added before it, as a multiple of the system's
    /// largest standard deviation of acceleration.
    /// </summary>
    public required double[] RetryFactors { get; init; }

    /// <summary>The least standard deviation that is assumed for a measurement, in pixels.</summary>
    public required double MinPixelNoise { get; init; }

    /// <summary>The standard deviation that is assumed until the innovations tell, in pixels.</summary>
    public required double InitialPixelNoise { get; init; }
}
