using VslamEval.Evaluation.Clocks;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Results.Summaries;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>A trajectory file: what its user said of it, what it holds, and the unit of its stamps.</summary>
/// <param name="Source">What its user said of it.</param>
/// <param name="Poses">What it holds.</param>
/// <param name="Unit">The unit of its stamps.</param>
/// <param name="Timeline">Its poses in order. Without times, each frame or row counts as a second.</param>
internal sealed record LoadedFile(PoseSource Source, PoseFile Poses, TimeUnit Unit, PoseTimeline Timeline)
{
    public string Path => Poses.Path;

    /// <summary>Whether the stamps are frame numbers.</summary>
    public bool IsNumbered { get; private init; } = Poses.IsNumbered;

    public bool IsTimed => Poses.IsTimed && !IsNumbered;

    /// <summary>Whether it is a file of this tool: a trajectory, a sequence's truth or a log.</summary>
    public bool IsOurs => Poses.Format == TrajectoryFormat.Xml;

    /// <summary>Whether the stamps were taken for times without anyone saying so, and could be frame numbers.</summary>
    public bool CouldBeNumbered => Source.Unit is null && Source.Times is null && FrameNumbers.CouldBeStampsOf(Poses);

    /// <summary>The file as it would be with frames for its unit of time.</summary>
    public LoadedFile AsNumbered()
    {
        var numbers = Enumerable.Range(0, Timeline.Count).Select(i => (long)Timeline.RowAt(i).Stamp);
        return this with
        {
            IsNumbered = true,
            Timeline = Timeline.WithTimes([.. numbers.Select(FrameClock.InstantOf)]),
        };
    }

    /// <summary>
    /// Gives a sequence's truth a row for every frame, which is lost where the frame has no true pose.
    /// </summary>
    public LoadedFile WithEveryFrame()
    {
        if (Poses.Sequence is not { } sequence || sequence.Frames.Count == Timeline.Count)
        {
            return this;
        }

        var truePoses = Timeline.ToDictionary(row => row.Time, row => row.Pose);
        Timestamp[] times = [.. sequence.Frames.Select(frame => frame.Time)];
        var rows = times.Select(time => new PoseRow(
            time.ExactSeconds,
            truePoses.GetValueOrDefault(time),
            Map: 0,
            Line: 0
        ));
        return this with { Timeline = PoseTimeline.Of([.. rows], times) };
    }

    public PoseFileInfo ToInfo() =>
        new(
            File: Poses.Path,
            Format: Poses.Format.ToString().ToLowerInvariant(),
            Rows: Poses.Rows.Count,
            TimeUnit: NameOfUnit(),
            Times: Source.Times,
            Correction: Protocol.Describe(Source.Correction),
            Columns: Poses.Columns
        );

    private string? NameOfUnit()
    {
        if (IsNumbered)
        {
            return TimeUnit.Frames.Name;
        }

        return IsTimed ? Unit.Name : null;
    }
}
