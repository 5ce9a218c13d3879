namespace VslamEval.Slam.Filtering;

/// <summary>The blocks of the moving camera, with which every filter's state begins. The map follows them.</summary>
internal static class CameraLayout
{
    public static PoseStateBlock Pose => new(Start: 0);

    public static StateBlock LinearVelocity => new(Pose.Whole.End, Size: 3);

    public static StateBlock AngularVelocity => new(LinearVelocity.End, Size: 3);

    /// <summary>The linear and the angular velocity together.</summary>
    public static StateBlock Velocities => new(LinearVelocity.Start, LinearVelocity.Size + AngularVelocity.Size);

    public static StateBlock Whole => new(Start: 0, Size: Velocities.End);
}
