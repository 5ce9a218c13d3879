namespace VslamEval.Evaluation.Trajectories.Tracking;

/// <summary>The quartiles of a set of steps, which a few long ones among them do not move.</summary>
internal readonly record struct Quartiles(double Lower, double Median, double Upper)
{
    /// <summary>The quartiles of a long series are those of about this many of its steps.</summary>
    private const int SampledSteps = 1001;

    /// <summary>Tukey calls a value far out if it is this many interquartile ranges above the upper quartile.</summary>
    private const double FarOutRanges = 3;

    /// <summary>Where the steps are all alike, one is unusual from this many medians, so one may be skipped.</summary>
    private const double UnusualMedians = 2.5;

    /// <summary>The largest step that is not unusual in this set.</summary>
    public double LargestUsual => Math.Max(Upper + FarOutRanges * (Upper - Lower), UnusualMedians * Median);

    /// <summary>All are 0 for no values.</summary>
    public static Quartiles Of(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        var last = sorted.Length - 1;
        return last < 0 ? default : new Quartiles(sorted[last / 4], sorted[last / 2], sorted[3 * last / 4]);
    }

    /// <summary>The quartiles of the steps from each time to the next.</summary>
    public static Quartiles OfSteps(IReadOnlyList<double> seconds)
    {
        var steps = new double[Math.Clamp(seconds.Count - 1, 0, SampledSteps)];
        for (var i = 0; i < steps.Length; i++)
        {
            var start = (int)((long)i * (seconds.Count - 1) / steps.Length);
            steps[i] = seconds[start + 1] - seconds[start];
        }

        return Of(steps);
    }
}
