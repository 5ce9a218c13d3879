namespace VslamEval.Evaluation.Statistics;

/// <summary>
/// A running mean and variance, by Welford's update. It sums squared offsets from the mean so far, and so does not lose
/// the digits that a difference of two large sums would. Without values, the mean is 0 and the rest is NaN.
/// </summary>
internal struct Moments
{
    private double _sumOfSquaredOffsets;

    public long Count { get; private set; }

    public double Mean { get; private set; }

    /// <summary>That of the values themselves, with the divisor n.</summary>
    public readonly double StandardDeviation => Math.Sqrt(Variance);

    public readonly double RootMeanSquare => Math.Sqrt(Mean * Mean + Variance);

    private readonly double Variance => _sumOfSquaredOffsets / Count;

    public void Add(double value)
    {
        var offsetFromOldMean = value - Mean;
        Count++;
        Mean += offsetFromOldMean / Count;
        _sumOfSquaredOffsets += offsetFromOldMean * (value - Mean);
    }
}
