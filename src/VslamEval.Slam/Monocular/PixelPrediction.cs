using VslamEval.Numerics.Dense;
using VslamEval.Slam.Filtering;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Monocular;

/// <summary>Where one monocular filter expects a landmark in the image.</summary>
/// <param name="Pixel">The prediction.</param>
/// <param name="Jacobian">Its derivative by the state.</param>
/// <param name="ParallaxNoise">The covariance that the derivative misses; see <see cref="MonoFilter"/>.</param>
internal readonly record struct PixelPrediction(Pixel Pixel, SparseJacobian Jacobian, Matrix ParallaxNoise)
{
    /// <summary>The measurement that a match gives this filter.</summary>
    public LinearMeasurement Against(Pixel measured, double pixelNoise)
    {
        double[] innovation = [measured.U - Pixel.U, measured.V - Pixel.V];
        return new LinearMeasurement(Jacobian, innovation, pixelNoise * pixelNoise) { ExtraNoise = ParallaxNoise };
    }
}

/// <summary>Where a bank expects a landmark: each filter's prediction, and the ellipse of their mixture.</summary>
internal readonly record struct BankPrediction(PixelPrediction[] ByFilter, SearchEllipse Ellipse);

/// <summary>A landmark that a bank predicted, with the pixel at which it was found.</summary>
internal readonly record struct BankMatch(BankPrediction Prediction, Pixel Measured);
