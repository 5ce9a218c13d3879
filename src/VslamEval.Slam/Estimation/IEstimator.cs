namespace VslamEval.Slam.Estimation;

/// <summary>
/// A back end of the comparison in Strasdat, Montiel and Davison, "Visual SLAM: Why Filter?", 2012, to which all
/// equation and table numbers in this folder refer. It takes measurements, and knows nothing of where they came from.
/// The first frame is the world's origin.
/// </summary>
internal interface IEstimator
{
    /// <summary>
    /// Adds points by their measurements in the latest frame. A point without a measurement in the right image has no
    /// depth until the next frame.
    /// </summary>
    void Introduce(IEnumerable<Measurement> measurements);

    /// <summary>Takes the next frame's measurements of known points, and returns its world-from-camera.</summary>
    Pose Update(IReadOnlyList<Measurement> measurements);
}
