namespace VslamEval.Native.Structs;

/// <summary><c>vslameval_pose</c>: a position and a Hamilton quaternion.</summary>
internal readonly record struct PoseInfo(double X, double Y, double Z, double Qw, double Qx, double Qy, double Qz)
{
    public static PoseInfo Of(Pose pose)
    {
        var position = pose.Translation;
        var rotation = pose.Rotation;
        return new PoseInfo(position.X, position.Y, position.Z, rotation.W, rotation.X, rotation.Y, rotation.Z);
    }

    public Pose ToPose() => new(new Rotation(Qw, Qx, Qy, Qz), new Vector3d(X, Y, Z));
}
