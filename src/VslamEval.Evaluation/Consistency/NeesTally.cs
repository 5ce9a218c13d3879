using MathNet.Numerics.Distributions;
using VslamEval.Evaluation.Statistics;
using VslamEval.Files;
using VslamEval.Results.Summaries;

namespace VslamEval.Evaluation.Consistency;

/// <summary>Gathers the NEES of one kind of estimate, and counts how often it is as large as it should be.</summary>
internal sealed class NeesTally(int degreesOfFreedom, string scratchFolder) : IDisposable
{
    // The band between these quantiles of chi-square holds 95% of the NEES of a consistent estimator.
    private const double LowerProbability = 0.025;
    private const double UpperProbability = 0.975;

    /// <summary>The summary gives the band with this many decimals, and the count is of that very band.</summary>
    private const int BandDecimals = 6;

    private readonly Bounds _band = new(
        Quantile(degreesOfFreedom, LowerProbability),
        Quantile(degreesOfFreedom, UpperProbability)
    );

    private readonly Samples _samples = new(scratchFolder);
    private long _inBand;

    /// <summary>How many estimates had no NEES.</summary>
    public long SingularCount { get; private set; }

    /// <param name="nees">Null for an estimate whose covariance is singular.</param>
    public void Add(double? nees)
    {
        if (nees is not { } value)
        {
            SingularCount++;
            return;
        }

        _samples.Add(value);
        if (_band.Contains(value))
        {
            _inBand++;
        }
    }

    /// <summary>Null if nothing has been added.</summary>
    public NeesStatistics? Summarise()
    {
        if (_samples.Summarise() is not { } statistics)
        {
            return null;
        }

        return new NeesStatistics(
            Count: _samples.Count,
            Freedom: degreesOfFreedom,
            Band: [_band.Min, _band.Max],
            InBand: (double)_inBand / _samples.Count,
            Mean: statistics.Mean,
            Median: statistics.Median
        );
    }

    public void Dispose() => _samples.Dispose();

    private static double Quantile(int degreesOfFreedom, double probability) =>
        Math.Round(ChiSquared.InvCDF(degreesOfFreedom, probability), BandDecimals);
}
