namespace VslamEval.Evaluation.Clocks;

/// <summary>Measures how badly a series of estimated speeds follows the true ones.</summary>
/// <remarks>
/// <para>
/// A bias, or a scale that drifts, adds a straight line to the speeds. So does a shift in time where they change
/// evenly, and then the two cannot be told apart. Each series therefore has its best line taken out first, and only its
/// bends are evidence. With what is left of the true values aᵢ and the estimated ones bᵢ, the mismatch is
/// <code>u = Σ |aᵢ - bᵢ| / (Σ |aᵢ| + Σ |bᵢ|).</code>
/// </para>
/// <para>
/// It is 0 where the two rise and fall together, and about 0.7 where they are unrelated. It is 1 where the truth does
/// not vary, as on a circle at constant speed, whatever the clock is. Absolute values keep a few jumps from deciding.
/// </para>
/// </remarks>
internal static class SeriesMismatch
{
    /// <summary>A shorter series tells nothing, and has the mismatch 1.</summary>
    public const int MinCount = 6;

    /// <summary>No mismatch counts as less. Differences below it are those of rounding and interpolation.</summary>
    private const double Floor = 0.005;

    /// <summary>Values that vary by less than this share of their mean are constant, but for rounding.</summary>
    private const double MinVariation = 1e-3;

    /// <summary>The same in metres or radians, for values whose mean is about 0.</summary>
    private const double Rounding = 1e-6;

    /// <param name="truth">Values that are not negative, in order of time.</param>
    /// <param name="estimate">The estimate of each.</param>
    /// <param name="fitsScale">Whether to scale the estimates to the truth's mean.</param>
    public static double Of(ReadOnlySpan<double> truth, ReadOnlySpan<double> estimate, bool fitsScale)
    {
        if (truth.Length < MinCount)
        {
            return 1;
        }

        var trueTrend = Trend.Of(truth);
        var estimatedTrend = Trend.Of(estimate);
        var scale = fitsScale && estimatedTrend.Mean > 0 ? trueTrend.Mean / estimatedTrend.Mean : 1;

        var rounding = truth.Length * (MinVariation * trueTrend.Mean + Rounding);
        var difference = rounding;
        var variation = rounding;
        for (var i = 0; i < truth.Length; i++)
        {
            var trueBend = truth[i] - trueTrend.At(i);
            var estimatedBend = scale * (estimate[i] - estimatedTrend.At(i));
            difference += Math.Abs(trueBend - estimatedBend);
            variation += Math.Abs(trueBend) + Math.Abs(estimatedBend);
        }

        var mismatch = Floor + difference / variation;
        return mismatch < 1 ? mismatch : 1;
    }

    /// <summary>The least-squares line through a series, by the values' positions in it.</summary>
    private readonly record struct Trend(double Mean, double Slope, double Middle)
    {
        public static Trend Of(ReadOnlySpan<double> values)
        {
            var middle = (values.Length - 1) / 2.0;
            var sum = 0.0;
            var moment = 0.0;
            var spread = 0.0;
            for (var i = 0; i < values.Length; i++)
            {
                sum += values[i];
                moment += (i - middle) * values[i];
                spread += (i - middle) * (i - middle);
            }

            return new Trend(sum / values.Length, moment / spread, middle);
        }

        public double At(int position) => Mean + Slope * (position - Middle);
    }
}
