using System.CommandLine;
using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;

namespace VslamEval.Cli.Options;

/// <summary>The options that say how a trajectory is measured.</summary>
internal sealed class ProtocolOptions
{
    private readonly Option<string> _align = new("--align")
    {
        Description = "none, origin, se3, sim3 or yaw [default: se3, or sim3 for a log of unknown scale]",
        HelpName = "MODE",
    };

    private readonly Option<int?> _alignFirst = new("--align-first")
    {
        Description = "Fit the alignment to the first N poses",
        HelpName = "N",
    };

    private readonly Option<string> _rpe = new("--rpe")
    {
        Description = "The step of the relative error, in poses (10), seconds (1s) or metres (0.5m) [default: 1]",
        HelpName = "STEP",
    };

    public Option[] All => [_align, _alignFirst, _rpe];

    public Protocol Read(ParseResult parsed) =>
        new()
        {
            Alignment = Arguments.Choice<AlignmentMode>(parsed, _align),
            AlignFirst = ReadAlignFirst(parsed),
            Rpe = RpeStep.Parse(parsed.GetValue(_rpe) ?? "1"),
        };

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
