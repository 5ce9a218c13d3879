namespace VslamEval.Evaluation;

/// <summary>The true pose of each frame that has one.</summary>
internal sealed class TrueTrajectory
{
    private readonly Sequence _sequence;
    private readonly Dictionary<Timestamp, Pose> _poses;

    public TrueTrajectory(StepContext context)
    {
        _sequence = context.Sequence;
        using var input = new XmlInput(context.Input(ResultFiles.TrueTrajectory), "trajectory");
        _poses = input.Children().ToDictionary(keyframe => keyframe.Time("time"), keyframe => keyframe.Pose());
    }

    public int Count => _poses.Count;

    public Pose? this[int frame] => _poses.TryGetValue(_sequence.Frame(frame).Time, out var pose) ? pose : null;
}

internal sealed class TrueTrajectoryStep() : BuiltInStep("true-trajectory", [Sequence], [ResultFiles.TrueTrajectory])
{
    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        foreach (var file in Rendering.SequenceFolder.ChangedTruth(context.Sequence).Take(1))
        {
            context.Warn(
                "truth-changed",
                $"{file} has changed since the images were rendered, so every figure may be wrong. Render the original setup again, which restores it."
            );
        }

        var (poses, frames) = (context.Sequence.TruePoses().ToList(), context.Sequence.Frames.Count);
        TrajectoryXml.Save(context.Output(ResultFiles.TrueTrajectory), poses);
        if (poses.Count < frames)
        {
            context.Warn(
                poses.Count == 0 ? "no-trajectory-truth" : "partial-truth",
                poses.Count == 0
                    ? "The sequence has no true trajectory, so the trajectory's errors are left out."
                    : $"{frames - poses.Count} of {frames} frames have no true pose. They are left out, also of the coverage."
            );
        }
    }
}
