using VslamEval.Evaluation.Alignment;
using VslamEval.Results.Summaries;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>
/// The choices on which a trajectory's errors depend. The record's text is part of the settings of
/// <see cref="TrajectoryStep"/>, so a change in any property makes that step run again.
/// </summary>
internal sealed record Protocol
{
    /// <summary>Null leaves the choice to <see cref="SettledFor"/>.</summary>
    public AlignmentMode? Alignment { get; init; }

    /// <summary>Fit to no more than this many first poses of each map.</summary>
    public int? AlignFirst { get; init; }

    /// <summary>The vertical of both worlds, for the alignment by yaw. Null stands for z.</summary>
    public WorldAxis? Up { get; init; }

    /// <summary>Whether to score the poses that <see cref="LateStart"/> takes for placeholders.</summary>
    public bool KeepStart { get; init; }

    public RpeStep Rpe { get; init; } = new(Size: 1, RpeStep.Frames);

    /// <summary>The options that ask for a correction, as a summary records them: null if it changes nothing.</summary>
    public static string? Describe(PoseCorrection correction)
    {
        var options = correction.ToOptions();
        return options.Length > 0 ? options : null;
    }

    /// <summary>The inverse of <see cref="ToInfo"/>. Null if the summary's protocol is none that could be.</summary>
    public static Protocol? FromInfo(ProtocolInfo info)
    {
        var isValidStep = info.RpeStep > 0 && info.RpeUnit is RpeStep.Frames or RpeStep.Seconds or RpeStep.Metres;
        if (
            !Enum.TryParse<AlignmentMode>(info.Alignment, ignoreCase: true, out var alignment)
            || !Enum.TryParse<WorldAxis>(info.Up ?? "z", ignoreCase: true, out var up)
            || !isValidStep
            || info.AlignFirst < 1
        )
        {
            return null;
        }

        return new Protocol
        {
            Alignment = alignment,
            AlignFirst = info.AlignFirst,
            Up = up == WorldAxis.Z ? null : up,
            KeepStart = info.KeepStart,
            Rpe = new RpeStep(info.RpeStep, info.RpeUnit),
        };
    }

    /// <summary>Chooses the alignment, unless the user has: a rigid one, with a scale where that is unknown.</summary>
    /// <param name="scale">What the estimate says of its scale, if anything.</param>
    public Protocol SettledFor(MapScale? scale)
    {
        var usual = scale == MapScale.Unknown ? AlignmentMode.Sim3 : AlignmentMode.Se3;
        return this with { Alignment = Alignment ?? usual };
    }

    /// <summary>What the summary says of this protocol, whose alignment must be settled.</summary>
    public ProtocolInfo ToInfo(PoseCorrection correction) =>
        new(TrajectoryAlignment.NameOf(Alignment!.Value), AlignFirst, Rpe.Size, Rpe.Unit, Describe(correction))
        {
            Up = Alignment == AlignmentMode.Yaw ? (Up ?? WorldAxis.Z).Name() : null,
            KeepStart = KeepStart,
        };
}
