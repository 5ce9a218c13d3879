namespace VslamEval.Slam.Monocular;

/// <summary>A Gaussian over a landmark's inverse depth.</summary>
internal readonly record struct InverseDepthEstimate(double Mean, double StandardDeviation)
{
    // The two-sided 95% quantile of the normal distribution.
    private const double IntervalScore = 1.96;

    // So many standard deviations below zero, an inverse depth is negative for certain.
    private const double NegativeScore = 3;

    /// <summary>Whether its 95% interval leaves out zero, which is a point at infinity.</summary>
    public bool IsBounded => Mean > IntervalScore * StandardDeviation;

    /// <summary>Whether it is clearly negative, which no real point's is.</summary>
    public bool IsBeyondInfinity => Mean < -NegativeScore * StandardDeviation;
}
