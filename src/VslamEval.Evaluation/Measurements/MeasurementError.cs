using VslamEval.Evaluation.Truth;

namespace VslamEval.Evaluation.Measurements;

/// <summary>The measured minus the ideal position of a feature, in pixels.</summary>
/// <param name="U">Along the rows of the left image.</param>
/// <param name="V">Along its columns.</param>
/// <param name="URight">Along the rows of the right image. Null unless the measurement and its ideal have that.</param>
/// <param name="Length">The length of the error in the left image.</param>
internal readonly record struct MeasurementError(double U, double V, double? URight, double Length)
{
    public static MeasurementError Of(Measurement measured, IdealMeasurement ideal)
    {
        var u = measured.Pixel.U - ideal.Pixel.U;
        var v = measured.Pixel.V - ideal.Pixel.V;
        return new MeasurementError(u, v, measured.URight - ideal.URight, double.Hypot(u, v));
    }
}
