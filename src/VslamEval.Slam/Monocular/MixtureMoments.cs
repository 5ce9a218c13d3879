using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Monocular;

/// <summary>The mean and the covariance of a mixture of Gaussians.</summary>
/// <remarks>
/// Parts with the weights μᵢ, the means xᵢ and the covariances Pᵢ have the mean x = Σ μᵢ xᵢ and the covariance
/// Σ μᵢ (Pᵢ + (xᵢ - x)(xᵢ - x)ᵀ). These are equations 10 to 12 of Civera, Davison and Montiel.
/// </remarks>
internal static class MixtureMoments
{
    /// <summary>Returns x for the means xᵢ in the rows of a matrix, and leaves xᵢ - x in those rows.</summary>
    public static double[] SubtractMean(Matrix means, double[] weights)
    {
        var mean = new double[means.Columns];
        for (var i = 0; i < means.Rows; i++)
        {
            Kernels.Best.AddScaled(mean, weights[i], means.Row(i));
        }

        for (var i = 0; i < means.Rows; i++)
        {
            Kernels.Best.AddScaled(means.Row(i), -1, mean);
        }

        return mean;
    }

    /// <summary>Adds one part's term to the sum that becomes the covariance, given its offset xᵢ - x.</summary>
    public static void AddPart(Matrix sum, double weight, Matrix covariance, ReadOnlySpan<double> offset)
    {
        sum.Add(weight, covariance);
        for (var row = 0; row < offset.Length; row++)
        {
            Kernels.Best.AddScaled(sum.Row(row), weight * offset[row], offset);
        }
    }
}
