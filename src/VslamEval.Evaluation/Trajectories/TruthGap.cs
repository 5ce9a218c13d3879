using VslamEval.Geometry;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>A time for which there is no truth, although the system ran on.</summary>
/// <param name="From">The seconds of the last true pose before it.</param>
/// <param name="To">The seconds of the first true pose after it.</param>
internal sealed record TruthGap(double From, double To)
{
    // A gap lasts longer than this, and than this many of the truth's usual steps.
    private const double MinSeconds = 1;
    private const double MinUsualSteps = 10;

    /// <summary>The usual step is the median of about this many.</summary>
    private const int SampledSteps = 1001;

    public double Seconds => To - From;

    /// <summary>The gaps in which a system has estimated poses. A pause in both files is none.</summary>
    /// <param name="trueSeconds">The time of each true pose, in rising order.</param>
    /// <param name="poseSeconds">The time of each estimated pose, in rising order.</param>
    public static List<TruthGap> WithPosesInside(IReadOnlyList<double> trueSeconds, IReadOnlyList<double> poseSeconds)
    {
        var gaps = new List<TruthGap>();
        var nextPose = 0;
        foreach (var end in EndsOfLongSteps(trueSeconds))
        {
            // Poses near either end may be the partners of the true poses there.
            var gap = new TruthGap(trueSeconds[end - 1], trueSeconds[end]);
            var margin = gap.Seconds / MinUsualSteps;
            while (nextPose < poseSeconds.Count && poseSeconds[nextPose] <= gap.From + margin)
            {
                nextPose++;
            }

            if (nextPose < poseSeconds.Count && poseSeconds[nextPose] < gap.To - margin)
            {
                gaps.Add(gap);
            }
        }

        return gaps;
    }

    /// <summary>The gaps in which a sequence has frames, which are missing from its samples.</summary>
    public static List<TruthGap> WithFramesInside(IReadOnlyList<TrajectorySample> samples, double[] seconds) =>
        [
            .. EndsOfLongSteps(seconds)
                .Where(end => samples[end].Frame > samples[end - 1].Frame + 1)
                .Select(end => new TruthGap(seconds[end - 1], seconds[end])),
        ];

    private static List<int> EndsOfLongSteps(IReadOnlyList<double> seconds)
    {
        var ends = new List<int>();
        if (seconds.Count < 2)
        {
            return ends;
        }

        var longestStep = Math.Max(MinSeconds, MinUsualSteps * UsualStep(seconds));
        for (var end = 1; end < seconds.Count; end++)
        {
            if (seconds[end] - seconds[end - 1] > longestStep)
            {
                ends.Add(end);
            }
        }

        return ends;
    }

    private static double UsualStep(IReadOnlyList<double> seconds)
    {
        var steps = new double[Math.Min(seconds.Count - 1, SampledSteps)];
        for (var i = 0; i < steps.Length; i++)
        {
            var start = (int)((long)i * (seconds.Count - 1) / steps.Length);
            steps[i] = seconds[start + 1] - seconds[start];
        }

        return Medians.InPlace(steps);
    }
}
