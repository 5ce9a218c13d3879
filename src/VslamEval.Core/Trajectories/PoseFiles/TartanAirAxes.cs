namespace VslamEval.Trajectories.PoseFiles;

/// <summary>TartanAir's world is north, east and down, and its camera has x forward, y right and z down.</summary>
internal static class TartanAirAxes
{
    /// <summary>Our world is east, north and up.</summary>
    public static readonly Pose OursFromWorld = WithRows(Vector3d.UnitY, Vector3d.UnitX, -Vector3d.UnitZ);

    /// <summary>Our camera is right, down and forward.</summary>
    public static readonly Pose CameraFromBody = WithRows(Vector3d.UnitY, Vector3d.UnitZ, Vector3d.UnitX);

    private static Pose WithRows(Vector3d x, Vector3d y, Vector3d z) =>
        new(Rotation.FromMatrix(new Matrix3d(x, y, z)), Vector3d.Zero);
}
