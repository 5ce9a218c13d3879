using System.CommandLine;
using VslamEval.Calibrations;
using VslamEval.Files;
using VslamEval.Geometry;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Cli.Options;

/// <summary>The options that undo another convention in a set of poses.</summary>
/// <param name="prefix">What each option's name starts with: <c>--</c>, or <c>--truth-</c> for the truth.</param>
/// <param name="whose">What the help calls these poses.</param>
internal sealed class CorrectionOptions(string prefix = "--", string whose = "The poses")
{
    private static readonly string[] AxisNames = ["x", "y", "z"];

    private readonly Option<string> _quaternion = new($"{prefix}quaternion")
    {
        Description = $"{whose} have quaternions in this order, whatever the file says: wxyz or xyzw",
        HelpName = "ORDER",
    };

    private readonly Option<bool> _conjugate = new($"{prefix}conjugate")
    {
        Description = $"{whose} have conjugated rotations (JPL), but correct positions",
    };

    private readonly Option<bool> _invert = new($"{prefix}invert") { Description = $"{whose} are camera-from-world" };

    private readonly Option<string> _mirror = new($"{prefix}mirror")
    {
        Description = $"{whose} are left-handed: negate x, y or z",
        HelpName = "AXIS",
    };

    private readonly Option<string> _mirrorPosition = new($"{prefix}mirror-position")
    {
        Description = $"{whose} have mirrored positions, but correct rotations: negate x, y or z",
        HelpName = "AXIS",
    };

    private readonly Option<string> _lengthUnit = new($"{prefix}length-unit")
    {
        Description = $"{whose} have lengths in this unit: {string.Join(", ", LengthUnit.Names)} [default: m]",
        HelpName = "UNIT",
    };

    private readonly Option<bool> _relative = new($"{prefix}relative")
    {
        Description = $"{whose} are frame-to-frame: chain them",
    };

    private readonly Option<string> _extrinsic = new($"{prefix}extrinsic")
    {
        Description = $"{whose} are a body's: camera-from-body as \"x y z qx qy qz qw\", or a calibration that has it",
        HelpName = "POSE",
    };

    public Option[] All =>
        [_quaternion, _conjugate, _invert, _mirror, _mirrorPosition, _lengthUnit, _relative, _extrinsic];

    public PoseCorrection Read(ParseResult parsed) =>
        new()
        {
            WFirst = ReadWFirst(parsed),
            Conjugate = parsed.GetValue(_conjugate),
            Invert = parsed.GetValue(_invert),
            Mirror = ReadAxis(parsed, _mirror),
            MirrorPosition = ReadAxis(parsed, _mirrorPosition),
            LengthUnit = LengthUnit.Named(Arguments.Choice(parsed, _lengthUnit, LengthUnit.Names)),
            Relative = parsed.GetValue(_relative),
            CameraFromBody = ReadCameraFromBody(parsed),
        };

    /// <summary>
    /// Whether the extrinsic is a calibration's, and so starts at the body whatever the poses follow.
    /// </summary>
    public bool NamesCalibration(ParseResult parsed) =>
        parsed.GetValue(_extrinsic) is { } text && ExtrinsicFile.IsNamedBy(text);

    private static int? ReadAxis(ParseResult parsed, Option<string> option)
    {
        var name = Arguments.Choice(parsed, option, AxisNames);
        return name is null ? null : Array.IndexOf(AxisNames, name);
    }

    private bool? ReadWFirst(ParseResult parsed)
    {
        var order = Arguments.Choice(parsed, _quaternion, "wxyz", "xyzw");
        return order is null ? null : order == "wxyz";
    }

    private Pose? ReadCameraFromBody(ParseResult parsed)
    {
        if (parsed.GetValue(_extrinsic) is not { } text)
        {
            return null;
        }

        if (ExtrinsicFile.IsNamedBy(text))
        {
            return ExtrinsicFile.ReadBodyFromCamera(text).Inverse();
        }

        if (Arguments.Reals(parsed, _extrinsic) is not [var x, var y, var z, var qx, var qy, var qz, var qw])
        {
            throw new InputException(
                $"{_extrinsic.Name} needs seven numbers, \"x y z qx qy qz qw\", or a calibration such as a sensor.yaml."
            );
        }

        var rotation = GeometryXml.UnitQuaternion(qw, qx, qy, qz, new Place(_extrinsic.Name));
        return new Pose(rotation, new Vector3d(x, y, z));
    }
}
