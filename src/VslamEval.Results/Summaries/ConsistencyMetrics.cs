namespace VslamEval.Results.Summaries;

/// <summary>Whether the covariances that a system logs describe its errors.</summary>
/// <param name="Pose">Null where no pose has a covariance that can be judged.</param>
/// <param name="Landmarks">Null where no landmark has one.</param>
internal sealed record ConsistencyMetrics(NeesStatistics? Pose, NeesStatistics? Landmarks)
{
    /// <summary>How many poses are left out, because their covariance is singular.</summary>
    public long SingularPoses { get; init; }

    /// <summary>How many logged positions of landmarks are left out for the same reason.</summary>
    public long SingularLandmarks { get; init; }
}

/// <summary>The normalised estimation error squared (NEES) of a set of estimates.</summary>
/// <param name="Count">How many estimates there are.</param>
/// <param name="Freedom">The degrees of freedom of each, which is the mean that a consistent estimator has.</param>
/// <param name="Band">The 2.5% and the 97.5% quantile of chi-square with that many degrees of freedom.</param>
/// <param name="InBand">The share of the estimates whose NEES lies between those two.</param>
/// <param name="Mean">The mean NEES.</param>
/// <param name="Median">The median NEES.</param>
internal sealed record NeesStatistics(
    long Count,
    int Freedom,
    IReadOnlyList<double> Band,
    double InBand,
    double Mean,
    double Median
);
