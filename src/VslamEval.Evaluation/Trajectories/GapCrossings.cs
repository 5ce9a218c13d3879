namespace VslamEval.Evaluation.Trajectories;

/// <summary>Tells which stretches of a trajectory reach across a gap in its truth.</summary>
internal sealed class GapCrossings
{
    /// <summary>A sample within this many seconds of a gap's end is at that end.</summary>
    private const double StampResolution = 1e-5;

    private readonly List<TruthGap> _gaps = [];

    /// <summary>For each gap, the first sample after it, in rising order.</summary>
    private readonly List<int> _samplesAfter = [];

    /// <param name="samples">In order of time.</param>
    /// <param name="gaps">In order of time. One that has samples inside was bridged by interpolation.</param>
    public GapCrossings(IReadOnlyList<TrajectorySample> samples, IEnumerable<TruthGap> gaps)
    {
        var next = 0;
        foreach (var gap in gaps)
        {
            while (next < samples.Count && samples[next].Seconds <= gap.From + StampResolution)
            {
                next++;
            }

            var isBridged = next < samples.Count && samples[next].Seconds < gap.To - StampResolution;
            if (!isBridged)
            {
                _gaps.Add(gap);
                _samplesAfter.Add(next);
            }
        }
    }

    /// <summary>The gaps that have no sample inside.</summary>
    public IReadOnlyList<TruthGap> Gaps => _gaps;

    public bool Crosses(Stretch stretch)
    {
        if (_samplesAfter.Count == 0)
        {
            return false;
        }

        var found = _samplesAfter.BinarySearch(stretch.From + 1);
        var nextGap = found >= 0 ? found : ~found;
        return nextGap < _samplesAfter.Count && _samplesAfter[nextGap] <= stretch.To;
    }
}
