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

    /// <summary>Changes nothing.</summary>
    public static PoseCorrection None { get; } = new();

    /// <summary>
    /// Whether the quaternion's numbers really have w first, given that they were read in the other order. Null leaves
    /// them as they were read.
    /// </summary>
    public bool? WFirst { get; init; }

    /// <summary>Whether the rotations are conjugated, as JPL's are, while the positions are right.</summary>
    public bool Conjugate { get; init; }

    /// <summary>Whether the poses are camera-from-world.</summary>
    public bool Invert { get; init; }

    /// <summary>The axis that is reversed in both world and camera, which makes them left-handed.</summary>
    public int? Mirror { get; init; }

    /// <summary>The axis along which the positions are negated, while the rotations are right.</summary>
    public int? MirrorPosition { get; init; }

    /// <summary>The unit of the positions. Null leaves them as they were read.</summary>
    public LengthUnit? LengthUnit { get; init; }

    /// <summary>Whether each pose is relative to the one before, so that a <see cref="PoseChain"/> is needed.</summary>
    public bool Relative { get; init; }

    /// <summary>The extrinsic calibration in metres, where the poses are a body's that carries the camera.</summary>
    public Pose? CameraFromBody { get; init; }

    private double MetresPerUnit => LengthUnit?.Metres ?? 1;

    /// <summary>Drops the quaternion order if the file was read in that order anyway, or has no orientations.</summary>
    public PoseCorrection For(PoseFile file) =>
        WFirst == file.IsWFirst || !(file.HasOrientations || file.HasIdentityThroughout)
            ? this with
            {
                WFirst = null,
            }
            : this;

    /// <summary>Corrects a pose on its own. Of frame-to-frame poses, that is right for the first alone.</summary>
    public Pose Apply(Pose pose) => MoveToCamera(Convert(pose));

    /// <summary>Applies the corrections that come before the chaining.</summary>
    public Pose Convert(Pose pose)
    {
        if (WFirst is { } isWFirst)
        {
            pose = pose with { Rotation = Reorder(pose.Rotation, isWFirst) };
        }

        if (Conjugate)
        {
            pose = pose with { Rotation = pose.Rotation.Inverse() };
        }

        if (Invert)
        {
            pose = pose.Inverse();
        }

        if (Mirror is { } axis)
        {
            pose = pose with { Rotation = Reflect(pose.Rotation, axis) };
        }

        return pose with
        {
            Translation = Apply(pose.Translation),
        };
    }

    /// <summary>The inverse of <see cref="Convert"/>, which gives a pose back as its file has it.</summary>
    public Pose ConvertBack(Pose pose)
    {
        var position = Negate(Negate(pose.Translation, MirrorPosition), Mirror) / MetresPerUnit;
        var rotation = Mirror is { } axis ? Reflect(pose.Rotation, axis) : pose.Rotation;
        pose = new Pose(rotation, position);
        if (Invert)
        {
            pose = pose.Inverse();
        }

        if (Conjugate)
        {
            pose = pose with { Rotation = pose.Rotation.Inverse() };
        }

        return WFirst is { } isWFirst ? pose with { Rotation = Reorder(pose.Rotation, !isWFirst) } : pose;
    }

    /// <summary>Applies the extrinsic calibration, if there is one.</summary>
    public Pose MoveToCamera(Pose worldFromBody) =>
        CameraFromBody is { } cameraFromBody ? worldFromBody * cameraFromBody.Inverse() : worldFromBody;

    /// <summary>The inverse of <see cref="MoveToCamera"/>.</summary>
    public Pose MoveToBody(Pose worldFromCamera) =>
        CameraFromBody is { } cameraFromBody ? worldFromCamera * cameraFromBody : worldFromCamera;

    /// <summary>Corrects a point of the world, such as a landmark. Only the mirrors and the unit affect it.</summary>
    public Vector3d Apply(Vector3d pointInWorld)
    {
        var rightHanded = Negate(pointInWorld, Mirror);
        return MetresPerUnit * Negate(rightHanded, MirrorPosition);
    }

    /// <summary>Spells this correction as the command-line options that ask for it.</summary>
    /// <param name="prefix">What each option starts with, such as <c>--</c> or <c>--truth-</c>.</param>
    /// <param name="digits">The decimals to round the extrinsic calibration to. By default it stays exact.</param>
    public string ToOptions(string prefix = "--", int digits = 17) => string.Join(' ', ListOptions(prefix, digits));

    /// <summary>The same options one by one, each with its value.</summary>
    public List<string> ListOptions(string prefix, int digits)
    {
        var options = new List<string>();
        if (WFirst is { } isWFirst)
        {
            options.Add(isWFirst ? "quaternion wxyz" : "quaternion xyzw");
        }

        if (Conjugate)
        {
            options.Add("conjugate");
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

        if (LengthUnit is not null)
        {
            options.Add($"length-unit {LengthUnit.Name}");
        }

        if (Relative)
        {
            options.Add("relative");
        }

        if (CameraFromBody is { } cameraFromBody)
        {
            options.Add($"extrinsic=\"{FormatExtrinsic(cameraFromBody, digits)}\"");
        }

        return options.ConvertAll(option => prefix + option);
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
