namespace VslamEval.Evaluation.Trajectories;

/// <summary>
/// How much of the truth an estimate covers. A system that gives up on the hard parts has small errors, so this belongs
/// beside them.
/// </summary>
/// <param name="Share">The share of the truth's moments that have an estimate.</param>
/// <param name="LongestGapFrames">The most moments in a row that have none.</param>
/// <param name="LongestGapSeconds">The longest time that such moments in a row last.</param>
internal sealed record Coverage(double Share, int LongestGapFrames, double LongestGapSeconds)
{
    /// <summary>
    /// Keyframes this many seconds apart may be all that a system writes. If they are further apart, it was lost in
    /// between.
    /// </summary>
    public const double LongestPeriod = 1;

    /// <summary>Two poses cover all that lies between them if they are at most this many periods apart.</summary>
    private const double MaxPeriodsBetweenNeighbours = 1.5;

    /// <summary>The times at which it is the truth that is missing. They do not lower the share.</summary>
    public IReadOnlyList<TruthGap> TruthGaps { get; init; } = [];

    /// <summary>The time of each moment of the truth, in rising order.</summary>
    public required IReadOnlyList<double> TrueSeconds { get; init; }

    /// <summary>Whether each of those moments has an estimate.</summary>
    public required IReadOnlyList<bool> IsCovered { get; init; }

    /// <param name="seconds">The time of each moment of the truth, in rising order.</param>
    /// <param name="isCovered">Whether each has an estimate.</param>
    public static Coverage Of(IReadOnlyList<double> seconds, IReadOnlyList<bool> isCovered)
    {
        var coveredCount = 0;
        var longestFrames = 0;
        var longestSeconds = 0.0;
        var gapFrames = 0;
        var gapSeconds = 0.0;
        for (var i = 0; i < seconds.Count; i++)
        {
            if (isCovered[i])
            {
                coveredCount++;
                gapFrames = 0;
                gapSeconds = 0;
                continue;
            }

            // Each moment lasts until the next, and the last one as long as the one before it.
            var end = Math.Min(i + 1, seconds.Count - 1);
            var start = Math.Max(end - 1, 0);
            gapFrames++;
            gapSeconds = gapSeconds + seconds[end] - seconds[start];
            longestFrames = Math.Max(longestFrames, gapFrames);
            longestSeconds = Math.Max(longestSeconds, gapSeconds);
        }

        var share = (double)coveredCount / seconds.Count;
        return new Coverage(share, longestFrames, longestSeconds) { TrueSeconds = seconds, IsCovered = isCovered };
    }

    /// <summary>
    /// For a truth that is sampled at another rate than the estimate. A pose stands for half of the estimate's period
    /// on each side, or for all the time up to its neighbour where that is near.
    /// </summary>
    /// <param name="trueSeconds">The time of each true pose, in rising order.</param>
    /// <param name="poseSeconds">The time of each estimated pose that is scored, in rising order.</param>
    /// <param name="period">The estimate's usual seconds from one pose to the next.</param>
    /// <param name="tolerance">The seconds that a pose stands for on each side, however short that period is.</param>
    public static Coverage AcrossRates(
        IReadOnlyList<double> trueSeconds,
        IReadOnlyList<double> poseSeconds,
        double period,
        double tolerance
    )
    {
        var creditedPeriod = Math.Min(period, LongestPeriod);
        var reach = Math.Max(creditedPeriod / 2, tolerance);
        var isCovered = new bool[trueSeconds.Count];
        var nextPose = 0;
        for (var i = 0; i < trueSeconds.Count; i++)
        {
            var time = trueSeconds[i];
            while (nextPose < poseSeconds.Count && poseSeconds[nextPose] < time)
            {
                nextPose++;
            }

            var before = nextPose > 0 ? poseSeconds[nextPose - 1] : double.NegativeInfinity;
            var after = nextPose < poseSeconds.Count ? poseSeconds[nextPose] : double.PositiveInfinity;
            var liesBetweenNeighbours = after - before <= MaxPeriodsBetweenNeighbours * creditedPeriod;
            var isWithinReach = Math.Min(time - before, after - time) <= reach;
            isCovered[i] = liesBetweenNeighbours || isWithinReach;
        }

        return Of(trueSeconds, isCovered) with
        {
            TruthGaps = TruthGap.WithPosesInside(trueSeconds, poseSeconds),
        };
    }
}
