namespace VslamEval.Calibrations;

/// <summary>The two cameras of a stereo calibration, which may differ and need not be parallel.</summary>
/// <param name="Left">The first camera, without a baseline.</param>
/// <param name="Right">The second camera, without a baseline.</param>
/// <param name="LeftFromRight">The second camera's pose in the frame of the first.</param>
internal sealed record CameraPair(Camera Left, Camera Right, Pose LeftFromRight)
{
    /// <summary>A pair that is aligned to a hundredth of a pixel is parallel. No calibration knows better.</summary>
    private const double NegligiblePixels = 0.01;

    /// <summary>
    /// The one stereo camera that stands for the pair if its cameras are equal and parallel, with the second on the x
    /// axis of the first. It is null for any other pair.
    /// </summary>
    public Camera? Rectified
    {
        get
        {
            var baseline = LeftFromRight.Translation;
            if (Left != Right || baseline.X <= 0)
            {
                return null;
            }

            var baselineSlope = double.Hypot(baseline.Y, baseline.Z) / baseline.X;
            var misalignmentAngle = Math.Max(LeftFromRight.Rotation.Angle, baselineSlope);
            return misalignmentAngle * Left.Fx < NegligiblePixels ? Left with { Baseline = baseline.Length } : null;
        }
    }
}
