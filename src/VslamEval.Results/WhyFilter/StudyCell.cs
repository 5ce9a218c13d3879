namespace VslamEval.Results.WhyFilter;

/// <summary>
/// The statistics of one method in one cell of <c>study why-filter</c>. Lengths are metres. A number that cannot be
/// computed is NaN, and such an interval is null.
/// </summary>
internal sealed record StudyCell
{
    /// <summary>The <see cref="Method"/> of bundle adjustment.</summary>
    public const string Ba = "ba";

    /// <summary>The <see cref="Method"/> of the information filter.</summary>
    public const string Filter = "filter";

    /// <summary>The <see cref="Camera"/> of a stereo pair.</summary>
    public const string Stereo = "stereo";

    /// <summary>The <see cref="Camera"/> of a monocular camera.</summary>
    public const string Mono = "mono";

    /// <summary>The paper's numeral of the motion and the scene, from "i" to "iv".</summary>
    public required string Setting { get; init; }

    public required string Camera { get; init; }

    /// <summary>The estimator; or among the pose updates, how the filter places a frame on its map.</summary>
    public required string Method { get; init; }

    /// <summary>The number M of frames after the first.</summary>
    public required int Frames { get; init; }

    /// <summary>The number N of points in each frame.</summary>
    public required int Points { get; init; }

    public required int Trials { get; init; }

    /// <summary>The root mean square error of the end position, failures included.</summary>
    public required double Rmse { get; init; }

    public required StudyInterval? RmseInterval { get; init; }

    public required double RmseWithoutFailures { get; init; }

    /// <summary>The Cramér-Rao bound on the RMSE, over the trials' scenes.</summary>
    public required double Bound { get; init; }

    /// <summary>
    /// How many scenes have no bound, since they allow no estimate. It is null among the pose updates.
    /// </summary>
    public required int? Unbounded { get; init; }

    /// <summary>How much less entropy the end position has than in the base cell, without failures.</summary>
    public required double EntropyBits { get; init; }

    public required StudyInterval? EntropyInterval { get; init; }

    /// <summary>The base cell, which has the study's least M and N for this setting, camera and method.</summary>
    public required StudyCellSize EntropyFrom { get; init; }

    /// <summary>The median CPU time of all steps after the bootstrap.</summary>
    public required double Seconds { get; init; }

    public required StudyInterval? SecondsInterval { get; init; }

    /// <summary>The reduction of the entropy over the CPU time.</summary>
    public required double BitsPerSecond { get; init; }

    /// <summary>How many trials ended further off than both a tenth of the path and five times the bound.</summary>
    public required int Failures { get; init; }

    /// <summary>The interval of the probability that a trial fails.</summary>
    public required StudyInterval? FailureRateInterval { get; init; }

    /// <summary>The filter's mean normalised estimation error squared, without failures.</summary>
    public required double Nees { get; init; }

    /// <summary>Where that mean lies if the filter's covariance is right.</summary>
    public required StudyInterval? NeesBand { get; init; }
}

/// <summary>The numbers M of frames and N of points, which tell the cells of one series apart.</summary>
internal sealed record StudyCellSize(int Frames, int Points);
