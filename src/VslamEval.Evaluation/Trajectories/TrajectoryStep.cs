namespace VslamEval.Evaluation;

/// <summary>Scores the live poses, and the optimised ones where the log has them.</summary>
internal sealed class TrajectoryStep(AlignmentMode? alignment)
    : BuiltInStep("trajectory", [Log, Sequence, ResultFiles.TrueTrajectory], [ResultFiles.Trajectory, ResultFiles.FinalTrajectory, ResultFiles.Figures("trajectory")])
{
    public override string Settings => $"{alignment}";

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        using var log = context.OpenLog().WithoutLandmarks();
        var logged = context.FramesOf(log, cancellation).Select(frame => KeyValuePair.Create(frame.Index, (Pose: frame.WorldFromCamera, frame.Map))).ToDictionary();
        var mode = alignment ?? (log.ScaleWith(context.Camera) == MapScale.Metric ? AlignmentMode.Se3 : AlignmentMode.Sim3);
        var (truth, live, map) = (new TrueTrajectory(context), new List<TrajectorySample>(), logged.Count > 0 ? logged[logged.Keys.Min()].Map : 0);
        foreach (var frame in context.Sequence.Frames)
        {
            (var estimate, map) = logged.GetValueOrDefault(frame.Index, (null, map));
            live.Add(new(frame.Index, context.SecondsOf(frame.Index), truth[frame.Index]!.Value, estimate, map));
        }

        var finalPoses = log.FinalPoses.ToDictionary(pose => pose.Frame);
        finalPoses.Keys.ToList().ForEach(frame => context.RequireFrame(frame, log.FinalPlace));
        var score = new TrajectoryScore(live, mode);
        var final = new TrajectoryScore(
            finalPoses.Count == 0 ? [] : live.ConvertAll(sample => finalPoses.TryGetValue(sample.Frame, out var pose)
                ? sample with { Estimate = pose.WorldFromCamera, Map = pose.Map ?? sample.Map }
                : sample with { Estimate = null }),
            mode);
        score.Save(context.Output(ResultFiles.Trajectory));
        final.Save(context.Output(ResultFiles.FinalTrajectory));
        context.SaveFigures("trajectory", new() { ["trajectory"] = score.ToJson(), ["finalTrajectory"] = finalPoses.Count > 0 ? final.ToJson() : null });

        var warnings = score.Warnings().ToList();
        warnings.AddRange(finalPoses.Count == 0 ? [] : final.Warnings().Except(warnings).Select(warning => warning with { Message = $"Final poses: {warning.Message}" }).ToList());
        warnings.ForEach(warning => context.Warn(warning.Code, warning.Message));
        if (log.ScaleWith(context.Camera) == MapScale.Unknown && mode != AlignmentMode.Sim3)
        {
            context.Warn("unknown-scale", $"The log's scale is unknown, and {TrajectoryAlignment.NameOf(mode)} fits none, so its units are taken for metres. Use --align sim3.");
        }
    }
}
