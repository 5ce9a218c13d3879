using VslamEval.Files;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>
/// Converts poses from another convention to ours, which is world-from-camera with right-handed frames. The corrections
/// are applied in the order of the properties. An axis is 0 for x, 1 for y and 2 for z.
/// </summary>
internal sealed record PoseCorrection
{
    private const string AxisNames = "xyz";

    /// <summary>The most decimals that <see cref="Math.Round(double, int)"/> accepts.</summary>
    private const int MaxRoundedDecimals = 15;

    /// <summary>
    /// Whether the quaternion's numbers really have w first, given that they were read in the other order. Null leaves
    /// them as they were read.
    /// </summary>
    public bool? WFirst { get; init; }

    /// <summary>Whether the poses are camera-from-world.</summary>
    public bool Invert { get; init; }

    /// <summary>The axis that is reversed in both world and camera, which makes them left-handed.</summary>
    public int? Mirror { get; init; }

    /// <summary>The axis along which the positions are negated, while the rotations are right.</summary>
    public int? MirrorPosition { get; init; }

    /// <summary>The extrinsic calibration, where the poses are those of a body that carries the camera.</summary>
    public Pose? CameraFromBody { get; init; }

    /// <summary>Drops the quaternion order if the file's columns were read in that order anyway.</summary>
    public PoseCorrection For(PoseFile file) => WFirst == file.IsWFirst ? this with { WFirst = null } : this;

    /// <summary>Corrects a pose.</summary>
    public Pose Apply(Pose pose)
    {
        if (WFirst is { } isWFirst)
        {
            pose = pose with { Rotation = Reorder(pose.Rotation, isWFirst) };
        }

        if (Invert)
        {
            pose = pose.Inverse();
        }

        if (Mirror is { } axis)
        {
            pose = pose with { Rotation = Reflect(pose.Rotation, axis) };
        }

        pose = pose with { Translation = Apply(pose.Translation) };

        if (CameraFromBody is { } cameraFromBody)
        {
            pose *= cameraFromBody.Inverse();
        }

        return pose;
    }

    /// <summary>Corrects a point of the world, such as a landmark. Only the mirrors affect it.</summary>
    public Vector3d Apply(Vector3d pointInWorld)
    {
        var rightHanded = Negate(pointInWorld, Mirror);
        return Negate(rightHanded, MirrorPosition);
    }

    /// <summary>Spells this correction as the command-line options that ask for it.</summary>
    /// <param name="prefix">What each option starts with, such as <c>--</c> or <c>--truth-</c>.</param>
    /// <param name="digits">The decimals to round the extrinsic calibration to. By default it stays exact.</param>
    public string ToOptions(string prefix = "--", int digits = 17)
    {
        var options = new List<string>();
        if (WFirst is { } isWFirst)
        {
            options.Add(isWFirst ? "quaternion wxyz" : "quaternion xyzw");
        }

        if (Invert)
        {
            options.Add("invert");
        }

        if (Mirror is { } mirrorAxis)
        {
            options.Add($"mirror {AxisNames[mirrorAxis]}");
        }

        if (MirrorPosition is { } positionAxis)
        {
            options.Add($"mirror-position {AxisNames[positionAxis]}");
        }

        if (CameraFromBody is { } cameraFromBody)
        {
            options.Add($"extrinsic=\"{FormatExtrinsic(cameraFromBody, digits)}\"");
        }

        return string.Join(' ', options.Select(option => prefix + option));
    }

    /// <summary>Puts the four numbers of a quaternion that was read in the wrong order in their right places.</summary>
    private static Rotation Reorder(Rotation misread, bool isWFirst)
    {
        if (isWFirst)
        {
            return new Rotation(w: misread.X, x: misread.Y, y: misread.Z, z: misread.W);
        }

        return new Rotation(w: misread.Z, x: misread.W, y: misread.X, z: misread.Y);
    }

    /// <summary>
    /// The axis of a rotation is a pseudovector: in a mirror it keeps its component along the reversed axis, and the
    /// other two are negated.
    /// </summary>
    private static Rotation Reflect(Rotation rotation, int axis)
    {
        var vectorPart = new Vector3d(rotation.X, rotation.Y, rotation.Z);
        var reflected = -Negate(vectorPart, axis);
        return new Rotation(rotation.W, reflected.X, reflected.Y, reflected.Z);
    }

    /// <summary>Negates the coordinate along an axis, if there is one.</summary>
    private static Vector3d Negate(Vector3d vector, int? axis) =>
        axis switch
        {
            0 => vector with { X = -vector.X },
            1 => vector with { Y = -vector.Y },
            2 => vector with { Z = -vector.Z },
            _ => vector,
        };

    /// <summary>Writes a pose as "x y z qx qy qz qw".</summary>
    private static string FormatExtrinsic(Pose pose, int decimals)
    {
        var (rotation, position) = pose;
        double[] numbers = [position.X, position.Y, position.Z, rotation.X, rotation.Y, rotation.Z, rotation.W];
        if (decimals <= MaxRoundedDecimals)
        {
            numbers = Array.ConvertAll(numbers, number => Math.Round(number, decimals));
        }

        return string.Join(' ', numbers.Select(Number.Format));
    }
}
