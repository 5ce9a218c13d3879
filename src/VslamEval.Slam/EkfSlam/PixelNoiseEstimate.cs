using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.EkfSlam;

/// <summary>The standard deviation that a filter assumes for its measurements, adapted to the innovations.</summary>
/// <remarks>
/// Blur, noise and whole-pixel matching each change how far measurements scatter. With the right standard deviation,
/// the matches' distances in the <see cref="JointCompatibility"/> test are chi-square. The ratio of their median to
/// that of chi-square therefore estimates the factor by which the variance is off, and its square root would correct
/// the standard deviation at once. Each frame takes only a part of that step.
/// </remarks>
internal sealed class PixelNoiseEstimate(TrackingPolicy policy)
{
    // With fewer matches, the estimate stays as it is.
    private const int MinMatches = 8;

    // One frame's ratio counts up to this factor either way, and enters with this power.
    private const double MaxRatio = 4;
    private const double AdaptationPower = 0.15;

    // The estimate stays between the least pixel noise and this many times that.
    private const double MaxInflation = 10;

    /// <summary>In pixels.</summary>
    public double StandardDeviation { get; private set; } = policy.InitialPixelNoise;

    /// <summary>Takes the distances of a frame's matches.</summary>
    public void Adapt(double[] distances)
    {
        if (distances.Length < MinMatches)
        {
            return;
        }

        var median = distances.Order().ElementAt(distances.Length / 2);
        var ratio = median / WilsonHilferty.ChiSquareMedian(policy.MeasurementDimension);
        var limitedRatio = Math.Clamp(ratio, 1 / MaxRatio, MaxRatio);
        var adapted = StandardDeviation * Math.Pow(limitedRatio, AdaptationPower);
        StandardDeviation = Math.Clamp(adapted, policy.MinPixelNoise, MaxInflation * policy.MinPixelNoise);
    }
}
