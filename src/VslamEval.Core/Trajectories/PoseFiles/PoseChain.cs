namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Corrects the poses of one map in order of time, and chains them if they are frame-to-frame.</summary>
/// <remarks>
/// A frame-to-frame pose Sₖ is the camera at frame k as seen from the frame before. The first is the pose at the start,
/// usually the identity. So the pose in the world is the product S₀ S₁ ... Sₖ.
/// </remarks>
internal sealed class PoseChain(PoseCorrection correction)
{
    private Pose _worldFromBody = Pose.Identity;

    /// <summary>Returns the world-from-camera pose for the next pose of the file.</summary>
    public Pose Next(Pose asWritten)
    {
        var converted = correction.Convert(asWritten);
        _worldFromBody = correction.Relative ? _worldFromBody * converted : converted;
        return correction.MoveToCamera(_worldFromBody);
    }
}
