namespace VslamEval.Studies.WhyFilter;

/// <summary>The entropy of the distribution of the end position's error, estimated from the trials of a cell.</summary>
/// <remarks>
/// <para>
/// A Gaussian's entropy is ½ log₂ |Σ| bits plus a constant (equation A.1 of Strasdat et al.). The constant cancels
/// between two cells (equations 23 and A.5), and is left out. Σ is the sample covariance of the n errors.
/// </para>
/// <para>
/// To first order, δ ln |Σ| = tr(Σ⁻¹ δΣ), so a trial at the squared Mahalanobis distance d adds d / n to ln |Σ|. The
/// variance of ln |Σ| is therefore the squared standard error of the mean of d, whatever the errors' distribution. Few
/// trials understate that, so it is taken as no less than for Gaussian errors. For those, |Σ| is a multiple of a
/// product of chi-square variables with n - i degrees of freedom, for i from 1 to the number of axes, and the logarithm
/// of each has the variance ψ₁((n - i) / 2). Bits are ln |Σ| / ln 4.
/// </para>
/// </remarks>
/// <param name="Bits">The entropy without its constant.</param>
/// <param name="Variance">The variance of that estimate.</param>
internal readonly record struct ErrorEntropy(double Bits, double Variance)
{
    // The sample covariance of three axes is singular with fewer trials.
    private const int MinTrials = 4;

    /// <summary>The estimate from some errors. It is NaN if they are too few.</summary>
    public static ErrorEntropy Of(List<Vector3d> errors, bool isStereo)
    {
        if (errors.Count < MinTrials)
        {
            return new ErrorEntropy(double.NaN, double.NaN);
        }

        var mean = MeanOf(errors);
        var centred = errors.ConvertAll(error => error - mean);
        var covariance = EndPositionScorer.FillUnscoredAxis(CovarianceOf(centred), isStereo);

        var information = covariance.Inverse();
        var squaredDistances = centred.Select(error => error.Dot(information * error));
        var standardError = SampleStatistics.Mean(squaredDistances).StandardError;
        var varianceIfGaussian = Enumerable
            .Range(1, EndPositionScorer.Dimension(isStereo))
            .Sum(axis => VarianceOfLogChiSquare(errors.Count - axis));
        var varianceOfLogDeterminant = Math.Max(standardError * standardError, varianceIfGaussian);

        var bits = Math.Log2(covariance.Determinant) / 2;
        return new ErrorEntropy(bits, varianceOfLogDeterminant / Math.Pow(Math.Log(4), 2));
    }

    private static Vector3d MeanOf(List<Vector3d> errors)
    {
        var sum = Vector3d.Zero;
        foreach (var error in errors)
        {
            sum += error;
        }

        return sum / errors.Count;
    }

    private static Matrix3d CovarianceOf(List<Vector3d> centredErrors)
    {
        var scatter = default(Matrix3d);
        foreach (var error in centredErrors)
        {
            scatter += Matrix3d.Outer(error, error);
        }

        return 1.0 / (centredErrors.Count - 1) * scatter;
    }

    /// <summary>The trigamma function ψ₁(k / 2), by the first terms of its series in x = 2 / k.</summary>
    private static double VarianceOfLogChiSquare(int degreesOfFreedom)
    {
        var x = 2.0 / degreesOfFreedom;
        return x + x * x / 2 + x * x * x / 6;
    }
}
