using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using VslamEval.Results.WhyFilter;

namespace VslamEval.Studies.WhyFilter;

/// <summary>The mean of a sample, with its standard error s / √n. What the sample is too small for is NaN.</summary>
internal readonly record struct SampleMean(double Value, double StandardError);

/// <summary>The median of a sample with its 95% interval. An empty sample has NaN, and no interval.</summary>
internal readonly record struct SampleMedian(double Value, StudyInterval? Interval);

/// <summary>Estimates from independent trials, with their uncertainty.</summary>
internal static class SampleStatistics
{
    /// <summary>A Gaussian has 95% of its mass within this many standard deviations of its mean.</summary>
    public const double Z = 1.96;

    // By Cantelli's inequality, any distribution has 99% of its mass below its mean plus so many standard deviations.
    private const double QuantileSearchWidth = 10;
    private const double QuantileAccuracy = 1e-12;

    public static SampleMean Mean(IEnumerable<double> values)
    {
        var sample = values.ToList();
        if (sample.Count == 0)
        {
            return new SampleMean(double.NaN, double.NaN);
        }

        var mean = sample.Average();
        var variance = sample.Sum(value => (value - mean) * (value - mean)) / (sample.Count - 1);
        return new SampleMean(mean, Math.Sqrt(variance / sample.Count));
    }

    /// <summary>The median of the finite values.</summary>
    /// <remarks>
    /// How many of n values lie below the true median is binomial, with the mean n / 2 and the standard deviation √n /
    /// 2. The values of rank (n ± z √n) / 2 thus enclose it, whatever their distribution.
    /// </remarks>
    public static SampleMedian Median(IEnumerable<double> values)
    {
        var sorted = values.Where(double.IsFinite).Order().ToList();
        var count = sorted.Count;
        if (count == 0)
        {
            return new SampleMedian(double.NaN, Interval: null);
        }

        var median = (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
        var lowRank = (int)((count - Z * Math.Sqrt(count)) / 2);
        var skipped = Math.Max(0, lowRank - 1);
        return new SampleMedian(median, new StudyInterval(sorted[skipped], sorted[count - 1 - skipped]));
    }

    /// <summary>Wilson's interval of a probability, which also holds if the event never happened.</summary>
    /// <remarks>For k events in n trials, its ends are (k + z²/2 ± z √(k (n - k) / n + z²/4)) / (n + z²).</remarks>
    public static StudyInterval WilsonInterval(int events, int trials)
    {
        var centre = events + Z * Z / 2;
        var halfWidth = Z * Math.Sqrt((double)events * (trials - events) / trials + Z * Z / 4);
        var denominator = trials + Z * Z;
        return new StudyInterval(Math.Max(0, (centre - halfWidth) / denominator), (centre + halfWidth) / denominator);
    }

    /// <summary>The value that a chi-square variable stays below with a given probability, of at most 99%.</summary>
    /// <remarks>
    /// This finds a root of MathNet's distribution function. MathNet's own inverse throws for some large degrees of
    /// freedom that a study can have, such as 121,230, where its iteration steps below zero.
    /// </remarks>
    public static double ChiSquareQuantile(int degreesOfFreedom, double probability)
    {
        var standardDeviation = Math.Sqrt(2.0 * degreesOfFreedom);
        var upperBound = degreesOfFreedom + QuantileSearchWidth * standardDeviation;
        double Excess(double x) => ChiSquared.CDF(degreesOfFreedom, x) - probability;
        return Brent.FindRoot(Excess, lowerBound: 0, upperBound, QuantileAccuracy);
    }
}
