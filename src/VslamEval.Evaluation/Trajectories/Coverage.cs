namespace VslamEval.Evaluation;

/// <summary>The share of the truth's moments for which there is an estimate, and the longest run of those without.</summary>
internal sealed record Coverage(int Covered, int Total, int GapFrames, double GapSeconds)
{
    // Keyframes a second apart may be all that a system writes; further apart, it was lost in between.
    private const double LongestPeriod = 1;

    public double Share => (double)Covered / Total;

    /// <summary>Each moment lasts until the next, and the last as long as the one before it.</summary>
    public static Coverage Of(IReadOnlyList<double> seconds, IReadOnlyList<bool> covered)
    {
        var (longest, run) = ((Frames: 0, Seconds: 0.0), (Frames: 0, Seconds: 0.0));
        for (var i = 0; i < seconds.Count; i++)
        {
            var next = Math.Min(i + 1, seconds.Count - 1);
            run = covered[i] ? (0, 0) : (run.Frames + 1, run.Seconds + seconds[next] - seconds[Math.Max(next - 1, 0)]);
            longest = (Math.Max(longest.Frames, run.Frames), Math.Max(longest.Seconds, run.Seconds));
        }

        return new(covered.Count(isCovered => isCovered), seconds.Count, longest.Frames, longest.Seconds);
    }

    /// <summary>
    /// For a truth that is sampled at another rate than the estimate. A pose stands for half the estimate's period on each side,
    /// or up to its neighbour where that is no more than one and a half periods away.
    /// </summary>
    public static Coverage Of(IReadOnlyList<double> truth, IReadOnlyList<double> poses, double period, double tolerance)
    {
        period = Math.Min(period, LongestPeriod);
        var (covered, next, reach) = (new bool[truth.Count], 0, Math.Max(period / 2, tolerance));
        for (var i = 0; i < truth.Count; i++)
        {
            while (next < poses.Count && poses[next] < truth[i])
            {
                next++;
            }

            var (before, after) = (
                next > 0 ? poses[next - 1] : double.NegativeInfinity,
                next < poses.Count ? poses[next] : double.PositiveInfinity
            );
            covered[i] = after - before <= 1.5 * period || Math.Min(truth[i] - before, after - truth[i]) <= reach;
        }

        return Of(truth, covered);
    }
}
