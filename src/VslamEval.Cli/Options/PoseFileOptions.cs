using System.CommandLine;
using VslamEval.Calibrations;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Cli.Options;

/// <summary>The options that say how to read a trajectory file.</summary>
/// <param name="prefix">What each option's name starts with: <c>--</c>, or <c>--truth-</c> for the truth.</param>
/// <param name="whose">What the help calls the poses of this file.</param>
internal sealed class PoseFileOptions(string prefix = "--", string whose = "The poses")
{
    private readonly CorrectionOptions _correction = new(prefix, whose);

    private readonly Option<string> _format = new($"{prefix}format")
    {
        Description = $"{whose} are tum, euroc, kitti, tartanair, g2o, nerfstudio or colmap [default: detected]",
        HelpName = "NAME",
    };

    private readonly Option<string> _columns = new($"{prefix}columns")
    {
        Description = $"{whose} have these columns, as in \"time[ms] _ x y z roll pitch yaw\" [default: detected]",
        HelpName = "NAMES",
    };

    private readonly Option<string> _times = new($"{prefix}times")
    {
        Description = $"{whose} take their times from this file, which has one for each pose",
        HelpName = "FILE",
    };

    private readonly Option<string> _timeUnit = new($"{prefix}time-unit")
    {
        Description = $"{whose} are stamped in s, ms, us, ns or frames [default: detected]",
        HelpName = "UNIT",
    };

    public Option[] All => [_format, _columns, _times, _timeUnit, .. _correction.All];

    public PoseSource Read(ParseResult parsed, string path)
    {
        var source = new PoseSource(path)
        {
            Format = Arguments.Choice<TrajectoryFormat>(parsed, _format),
            Columns = parsed.GetValue(_columns) is { } names ? ColumnList.Parse(names, new Place(_columns.Name)) : null,
            Options = new OptionNames(prefix),
            Times = parsed.GetValue(_times),
            Unit = TimeUnit.Named(Arguments.Choice(parsed, _timeUnit, TimeUnit.Names)),
            Correction = _correction.Read(parsed),
        };
        return _correction.NamesCalibration(parsed) ? TrackedSensor.ThroughBody(source) : source;
    }
}
