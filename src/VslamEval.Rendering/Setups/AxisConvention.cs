using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Rendering.Setups;

/// <summary>
/// How the axes of a trajectory file lie. Each text names our x, y and z axis in terms of the file's axes, as the
/// attributes <c>worldAxes</c> and <c>cameraAxes</c> do.
/// </summary>
internal sealed record AxisConvention(string WorldAxes, string CameraAxes)
{
    public static readonly AxisConvention Ours = new(WorldAxes: "x y z", CameraAxes: "x y z");

    /// <summary>KITTI's world is its first camera, with y down.</summary>
    public static readonly AxisConvention Kitti = new(WorldAxes: "x z -y", CameraAxes: "x y z");

    /// <summary>TartanAir's world and camera both have x forward, y right and z down.</summary>
    private static readonly AxisConvention TartanAir = new(WorldAxes: "y x -z", CameraAxes: "y z x");

    public static AxisConvention Of(TrajectoryFormat? format)
    {
        return format switch
        {
            TrajectoryFormat.Kitti => Kitti,
            TrajectoryFormat.TartanAir => TartanAir,
            _ => Ours,
        };
    }
}
