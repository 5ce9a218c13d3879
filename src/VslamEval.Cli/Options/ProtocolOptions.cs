using System.CommandLine;
using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;

namespace VslamEval.Cli.Options;

/// <summary>The options that say how a trajectory is measured.</summary>
internal sealed class ProtocolOptions
{
    private readonly Option<string> _align = new("--align")
    {
        Description = "The alignment: none, origin, se3, sim3 or yaw [default: se3, or sim3 for an unknown scale]",
        HelpName = "MODE",
    };

    private readonly Option<int?> _alignFirst = new("--align-first")
    {
        Description = "Fit the alignment to the first N poses [default: all]",
        HelpName = "N",
    };

    private readonly Option<string> _up = new("--up")
    {
        Description = "The vertical that --align yaw turns about: x, y or z, whichever way it points [default: z]",
        HelpName = "AXIS",
    };

    private readonly Option<bool> _keepStart = new("--keep-start")
    {
        Description = "Also score the identity poses that a system wrote before it had started",
    };

    private readonly Option<string> _rpe = new("--rpe")
    {
        Description = "The step of the relative error, in poses (10), seconds (1s) or metres (0.5m) [default: 1]",
        HelpName = "STEP",
    };

    public Option[] All => [_align, _alignFirst, _up, _keepStart, _rpe];

    public Protocol Read(ParseResult parsed) =>
        new()
        {
            Alignment = Arguments.Choice<AlignmentMode>(parsed, _align),
            AlignFirst = ReadAlignFirst(parsed),
            Up = ReadUp(parsed),
            KeepStart = parsed.GetValue(_keepStart),
            Rpe = RpeStep.Parse(parsed.GetValue(_rpe) ?? "1"),
        };

    private WorldAxis? ReadUp(ParseResult parsed)
    {
        // A turn about -y is a turn about y.
        var name = Arguments.Choice(parsed, _up, "x", "y", "z", "-x", "-y", "-z");
        if (name is null)
        {
            return null;
        }

        if (Arguments.Choice<AlignmentMode>(parsed, _align) != AlignmentMode.Yaw)
        {
            throw new InputException("--up is for --align yaw. Add that, or leave --up out.");
        }

        return Enum.Parse<WorldAxis>(name.TrimStart('-'), ignoreCase: true);
    }

    private int? ReadAlignFirst(ParseResult parsed)
    {
        var count = parsed.GetValue(_alignFirst);
        if (count < 1)
        {
            throw new InputException("--align-first is out of range. It must be at least 1.");
        }

        return count;
    }
}
