namespace VslamEval.Evaluation.Trajectories.Tracking;

/// <summary>When a system gave poses, and what the true camera did meanwhile.</summary>
/// <param name="Coverage">The moments of the truth, and which of them have an estimate.</param>
/// <param name="TruePoses">The true pose at each of those moments.</param>
/// <param name="PoseSeconds">The time of each estimated pose of the aligned maps, in rising order.</param>
internal sealed record TrackedRun(Coverage Coverage, IReadOnlyList<Pose> TruePoses, IReadOnlyList<double> PoseSeconds)
{
    /// <summary>The rate that files without times are taken to have, wherever a limit is in seconds.</summary>
    private const double AssumedRowsPerSecond = 10;

    /// <summary>Whether the seconds are times. Otherwise they count rows.</summary>
    public bool HasTimes { get; init; } = true;

    /// <summary>Whether each moment of the truth is one of the camera's frames.</summary>
    public bool MomentsAreFrames { get; init; }

    /// <summary>What the estimate says of its scale, if anything.</summary>
    public MapScale? Scale { get; init; }

    /// <summary>How many poses the system gave, whether they are scored or not.</summary>
    public required int EstimatedPoses { get; init; }

    public IReadOnlyList<double> TrueSeconds => Coverage.TrueSeconds;

    public double Duration => TrueSeconds[^1] - TrueSeconds[0];

    /// <summary>One second, in the unit of this run's times.</summary>
    public double Second => HasTimes ? 1 : AssumedRowsPerSecond;
}
