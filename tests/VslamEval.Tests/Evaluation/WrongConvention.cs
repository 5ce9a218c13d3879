namespace VslamEval.Tests.Evaluation;

/// <summary>
/// A convention that is not ours, applied by hand, so that it is independent of the code that undoes it.
/// </summary>
/// <param name="Code">The code of the warning that must name it.</param>
/// <param name="Apply">Turns one of our poses into that convention.</param>
internal sealed record WrongConvention(string Code, Func<Pose, Pose> Apply)
{
    /// <summary>A camera's mount on a body. As an option it is <see cref="MountOption"/>.</summary>
    private static readonly Pose CameraFromBody = new(
        new Rotation(w: 0.5, x: 0.5, y: -0.5, z: 0.5),
        new Vector3d(0.05, -0.02, 0.01)
    );

    public static IReadOnlyList<WrongConvention> All { get; } =
    [
        new WrongConvention("quaternion-order", WithWFirstReadAsLast),
        new WrongConvention("inverted-poses", pose => pose.Inverse()),
        new WrongConvention("mirrored", MirroredInY),
        new WrongConvention("mirrored", WithPositionMirroredInX),
        new WrongConvention("body-frame", pose => pose * CameraFromBody),
    ];

    /// <summary>The arguments that undo the convention "body-frame".</summary>
    public static string[] MountOption => ["--extrinsic", "0.05 -0.02 0.01 0.5 -0.5 0.5 0.5"];

    private static Pose WithWFirstReadAsLast(Pose pose)
    {
        var q = pose.Rotation;
        return pose with { Rotation = new Rotation(w: q.Z, x: q.W, y: q.X, z: q.Y) };
    }

    private static Pose MirroredInY(Pose pose)
    {
        var (q, position) = pose;
        return new Pose(new Rotation(q.W, -q.X, q.Y, -q.Z), position with { Y = -position.Y });
    }

    private static Pose WithPositionMirroredInX(Pose pose)
    {
        var position = pose.Translation;
        return pose with { Translation = position with { X = -position.X } };
    }
}
