using System.CommandLine;
using VslamEval.Datasets;

namespace VslamEval.Cli;

/// <summary>The options that undo another convention, for the estimate or, with a prefix, for the truth.</summary>
internal sealed class CorrectionOptions(string prefix = "--", string whose = "The poses")
{
    private readonly Option<string> _quaternion = new($"{prefix}quaternion")
    {
        Description = $"{whose} really have this order: wxyz or xyzw",
        HelpName = "ORDER",
    };
    private readonly Option<bool> _invert = new($"{prefix}invert") { Description = $"{whose} are camera-from-world" };
    private readonly Option<string> _mirror = new($"{prefix}mirror")
    {
        Description = $"{whose} are left-handed: negate x, y or z",
        HelpName = "AXIS",
    };
    private readonly Option<string> _mirrorPosition = new($"{prefix}mirror-position")
    {
        Description = "The same for their positions alone",
        HelpName = "AXIS",
    };
    private readonly Option<string> _extrinsic = new($"{prefix}extrinsic")
    {
        Description = $"{whose} are a body's: camera-from-body as \"x y z qx qy qz qw\", or the camera's sensor.yaml",
        HelpName = "POSE",
    };

    public Option[] All => [_quaternion, _invert, _mirror, _mirrorPosition, _extrinsic];

    public PoseCorrection Read(ParseResult parsed)
    {
        int? Axis(Option<string> option) => Arguments.Choice(parsed, option, "x", "y", "z")?[0] - 'x';
        return new()
        {
            WFirst = Arguments.Choice(parsed, _quaternion, "wxyz", "xyzw") is { } order ? order == "wxyz" : null,
            Invert = parsed.GetValue(_invert),
            Mirror = Axis(_mirror),
            MirrorPosition = Axis(_mirrorPosition),
            CameraFromBody =
                parsed.GetValue(_extrinsic) is not { } text ? null
                : File.Exists(text) || text.EndsWith(".yaml", StringComparison.Ordinal)
                    ? EurocFolder.ReadSensor(text).BodyFromEye.Inverse()
                : Arguments.Reals(parsed, _extrinsic) is [var x, var y, var z, var qx, var qy, var qz, var qw]
                    ? new(GeometryXml.UnitQuaternion(qw, qx, qy, qz, new(_extrinsic.Name)), new(x, y, z))
                : throw new InputException(
                    $"{_extrinsic.Name} needs seven numbers, \"x y z qx qy qz qw\", or a sensor.yaml."
                ),
        };
    }
}

/// <summary>The options that say how to read a trajectory file.</summary>
internal sealed class PoseFileOptions(string prefix = "--", string whose = "The poses")
{
    private readonly CorrectionOptions _correction = new(prefix, whose);
    private readonly Option<string> _format = new($"{prefix}format")
    {
        Description = $"{whose} are tum, euroc, kitti or tartanair [default: detected]",
        HelpName = "NAME",
    };
    private readonly Option<string> _times = new($"{prefix}times")
    {
        Description = $"{whose} have no times: a file with one for each",
        HelpName = "FILE",
    };
    private readonly Option<string> _unit = new($"{prefix}time-unit")
    {
        Description = $"{whose} are stamped in s, ms, us or ns [default: detected]",
        HelpName = "UNIT",
    };

    public Option[] All => [_format, _times, _unit, .. _correction.All];

    public PoseSource Read(ParseResult parsed, string path) =>
        new(path)
        {
            Format = Arguments.Choice<TrajectoryFormat>(parsed, _format),
            Times = parsed.GetValue(_times),
            Unit = TimeUnit.Named(Arguments.Choice(parsed, _unit, TimeUnit.Names)),
            Correction = _correction.Read(parsed),
        };
}

/// <summary>The options that say how an estimate's times meet the truth's.</summary>
internal sealed class MatchOptions
{
    private readonly Option<string> _offset = new("--offset")
    {
        Description = "Seconds added to the estimate's times",
        HelpName = "S",
    };
    private readonly Option<string> _tolerance = new("--max-diff")
    {
        Description = "The most that two matched times may differ by [default: 0.01]",
        HelpName = "S",
    };
    private readonly Option<bool> _singleMap = new("--single-map")
    {
        Description = "Do not take a jump to the identity for a reset",
    };

    public Option[] All => [_offset, _tolerance, _singleMap];

    public (decimal Offset, double Tolerance, bool SingleMap) Read(ParseResult parsed) =>
        (
            Arguments.Time(parsed, _offset)?.Nanoseconds / 1e9m ?? 0,
            Arguments.Real(parsed, _tolerance, Bounds.NotNegative) ?? TimeMatching.DefaultTolerance,
            parsed.GetValue(_singleMap)
        );
}
