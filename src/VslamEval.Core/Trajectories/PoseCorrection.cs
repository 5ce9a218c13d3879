namespace VslamEval;

/// <summary>Undoes the conventions in which poses differ from ours, in the order of the properties.</summary>
internal sealed record PoseCorrection
{
    /// <summary>Whether the quaternion's numbers really have w first; null leaves them as they were read.</summary>
    public bool? WFirst { get; init; }

    /// <summary>The poses are camera-from-world.</summary>
    public bool Invert { get; init; }

    /// <summary>The axis that makes world and camera left-handed.</summary>
    public int? Mirror { get; init; }

    /// <summary>The axis along which the positions alone are negated.</summary>
    public int? MirrorPosition { get; init; }

    /// <summary>The poses are those of a body that carries the camera.</summary>
    public Pose? CameraFromBody { get; init; }

    /// <summary>Leaves out an order that a file's columns were read in anyway.</summary>
    public PoseCorrection For(PoseFile file) => WFirst == file.IsWFirst ? this with { WFirst = null } : this;

    public Pose Apply(Pose pose)
    {
        var q = pose.Rotation;
        pose = WFirst is { } first
            ? pose with
            {
                Rotation = first ? new(q.X, q.Y, q.Z, q.W) : new(q.Z, q.W, q.X, q.Y),
            }
            : pose;
        pose = Invert ? pose.Inverse() : pose;
        if (Mirror is { } axis)
        {
            // A rotation's axis is a pseudovector: in a mirror it keeps the component across it, and negates the others.
            var (x, y, z) = -Flip(new(pose.Rotation.X, pose.Rotation.Y, pose.Rotation.Z), axis);
            pose = pose with { Rotation = new(pose.Rotation.W, x, y, z) };
        }

        pose = pose with { Translation = Apply(pose.Translation) };
        return CameraFromBody is { } extrinsic ? pose * extrinsic.Inverse() : pose;
    }

    public Vector3d Apply(Vector3d pointInWorld) => Flip(Flip(pointInWorld, Mirror), MirrorPosition);

    /// <summary>The options that ask for this, each with a prefix such as <c>--</c> or <c>--truth-</c>.</summary>
    public string ToOptions(string prefix = "--", int digits = 17) =>
        string.Join(
            ' ',
            (
                (string?[])
                    [
                        WFirst is { } first ? $"quaternion {(first ? "wxyz" : "xyzw")}" : null,
                        Invert ? "invert" : null,
                        Mirror is { } axis ? $"mirror {"xyz"[axis]}" : null,
                        MirrorPosition is { } along ? $"mirror-position {"xyz"[along]}" : null,
                        CameraFromBody is var (q, t)
                            ? $"extrinsic=\"{string.Join(' ', ((double[])[t.X, t.Y, t.Z, q.X, q.Y, q.Z, q.W]).Select(value => Number.Format(digits < 16 ? Math.Round(value, digits) : value)))}\""
                            : null,
                    ]
            )
                .OfType<string>()
                .Select(option => prefix + option)
        );

    private static Vector3d Flip(Vector3d v, int? axis) =>
        new(axis == 0 ? -v.X : v.X, axis == 1 ? -v.Y : v.Y, axis == 2 ? -v.Z : v.Z);
}
