namespace VslamEval.Results.Summaries;

/// <summary>The last map of a log, under its own best fit to the true points.</summary>
internal sealed record MapMetrics
{
    /// <summary><c>se3</c>, or <c>sim3</c> where the fit has a scale.</summary>
    public required string Alignment { get; init; }

    /// <summary>The factor applied to the map. Null where it has too few landmarks for a fit.</summary>
    public required double? Scale { get; init; }

    /// <summary>How many landmarks have both a position and a truth.</summary>
    public required int Landmarks { get; init; }

    /// <summary>How many landmarks have a position and no truth.</summary>
    public required int WithoutTruth { get; init; }

    /// <summary>How many landmarks the system logged without a depth. They have no error.</summary>
    public required int Unbounded { get; init; }

    /// <summary>How many landmarks lie beyond ten times the median error. Null where they cannot be fitted.</summary>
    public required int? Outliers { get; init; }

    /// <summary>The distances from the true points in metres, with the outliers left out of the fit too.</summary>
    public required SummaryStatistics? Error { get; init; }

    /// <summary>The distances of all landmarks under the fit of all, in metres.</summary>
    public required SummaryStatistics? UnfilteredError { get; init; }

    /// <summary>How many landmarks with a position and a truth the system took out of this map for good.</summary>
    public int Removed { get; init; }

    /// <summary>The unfiltered error with those too, each at its last position, in metres.</summary>
    public SummaryStatistics? ErrorWithRemoved { get; init; }

    /// <summary>How many landmarks with a position lie in the system's other maps, which are not scored.</summary>
    public int InEarlierMaps { get; init; }
}
