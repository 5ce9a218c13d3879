using VslamEval.Results;

namespace VslamEval.Evaluation;

/// <summary>Gathers the NEES of one kind of estimate, and counts how often it is as large as it should be.</summary>
internal sealed class NeesTally(int degreesOfFreedom, Bounds band, string scratchFolder) : IDisposable
{
    private readonly Samples _samples = new(scratchFolder);
    private long _inBand;

    public void Add(double nees)
    {
        _samples.Add(nees);
        if (band.Contains(nees))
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
            Band: [band.Min, band.Max],
            InBand: (double)_inBand / _samples.Count,
            Mean: statistics.Mean,
            Median: statistics.Median
        );
    }

    public void Dispose() => _samples.Dispose();
}
