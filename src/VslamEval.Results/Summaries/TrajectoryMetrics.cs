namespace VslamEval.Results.Summaries;

/// <summary>The errors of a trajectory after alignment. The statistics are null where no pose is scored.</summary>
internal sealed record TrajectoryMetrics
{
    /// <summary><c>none</c>, <c>origin</c>, <c>se3</c>, <c>sim3</c> or <c>yaw</c>.</summary>
    public required string Alignment { get; init; }

    /// <summary>The factor applied to the largest map. Null without a map, or without motion to fit it to.</summary>
    public required double? Scale { get; init; }

    /// <summary>How many poses are scored.</summary>
    public required int Pairs { get; init; }

    /// <summary>How many estimated poses are left out: without a truth, before the start, or in a tiny map.</summary>
    public int UnscoredPoses { get; init; }

    /// <summary>The share of the truth that the scored poses cover, from 0 to 1.</summary>
    public required double Coverage { get; init; }

    /// <summary>The longest stretch that is not covered, in seconds. Null for files without times.</summary>
    public required double? LongestGap { get; init; }

    /// <summary>The longest stretch that is not covered, in frames.</summary>
    public required int LongestGapFrames { get; init; }

    /// <summary>
    /// The share of the time in which the system tracked, from 0 to 1. Unlike the coverage, it holds neither a
    /// monocular start nor the usual time between keyframes against the system, so runs are ranked by it.
    /// </summary>
    public double TrackedShare { get; init; }

    /// <summary>The longest stretch that counts against that share, in seconds. Null for files without times.</summary>
    public double? LongestLoss { get; init; }

    /// <summary>The seconds from the first true pose to the first scored one. Null without poses or times.</summary>
    public double? TimeToStart { get; init; }

    /// <summary>How many true poses come before the first that is covered. Null where none is.</summary>
    public int? FramesToStart { get; init; }

    /// <summary>Whether the system gave poses for its keyframes only.</summary>
    public bool KeyframesOnly { get; init; }

    /// <summary>How many maps have poses.</summary>
    public required int Maps { get; init; }

    /// <summary>How often the system started a new map.</summary>
    public required int Resets { get; init; }

    /// <summary>The length of the true path through the scored poses, in metres.</summary>
    public required double? PathLength { get; init; }

    /// <summary>Whether the truth or the estimate has no orientations, so that the ATE is the only error.</summary>
    public bool PositionsOnly { get; init; }

    /// <summary>The absolute trajectory error: the distance from the true position, in metres.</summary>
    public required SummaryStatistics? Ate { get; init; }

    /// <summary>The angle between the aligned and the true orientation, in degrees.</summary>
    public required SummaryStatistics? Rotation { get; init; }

    /// <summary>The same angle where the alignment's rotation is fitted to the orientations instead.</summary>
    public SummaryStatistics? RotationAfterOwnFit { get; init; }

    /// <summary>The Frobenius norm of the difference between the aligned and the true rotation matrix.</summary>
    public required SummaryStatistics? Frobenius { get; init; }

    public required RelativePoseErrors Rpe { get; init; }

    /// <summary>Null where the path is shorter than KITTI's shortest segment.</summary>
    public required KittiDrift? Kitti { get; init; }
}

/// <summary>The relative pose error (RPE): the error of the motion over the protocol's step.</summary>
/// <param name="Pairs">How many pairs of poses lie that step apart.</param>
/// <param name="Translation">In metres.</param>
/// <param name="Rotation">In degrees.</param>
internal sealed record RelativePoseErrors(int Pairs, SummaryStatistics? Translation, SummaryStatistics? Rotation)
{
    /// <summary>How many further pairs are left out, because the truth has a gap between them.</summary>
    public int AcrossGaps { get; init; }
}

/// <summary>KITTI's odometry metric: the mean drift over segments of 100 to 800 m.</summary>
/// <param name="Segments">How many segments there are.</param>
/// <param name="TranslationPercent">The translation error, in percent of a segment's length.</param>
/// <param name="RotationDegreesPerMetre">The rotation error, divided by a segment's length.</param>
internal sealed record KittiDrift(int Segments, double TranslationPercent, double RotationDegreesPerMetre);
