using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>Scores the live poses, and the optimised ones where the log has them.</summary>
internal sealed class TrajectoryStep(Protocol protocol, PoseCorrection correction)
    : BuiltInStep(
        "trajectory",
        [Log, Sequence, ResultFiles.TrueTrajectory],
        [ResultFiles.Trajectory, ResultFiles.FinalTrajectory, ResultFiles.Figures("trajectory")]
    )
{
    public override string Settings => $"{protocol} {correction.ToOptions()}";

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        using var log = context.OpenLog().WithoutLandmarks();
        var logged = context
            .FramesOf(log, cancellation)
            .Select(frame => KeyValuePair.Create(frame.Index, (Pose: frame.WorldFromCamera, frame.Map)))
            .ToDictionary();
        var scale = log.ScaleWith(context.Camera);
        var (truth, live, map) = (
            new TrueTrajectory(context),
            new List<TrajectorySample>(),
            logged.Count > 0 ? logged[logged.Keys.Min()].Map : 0
        );
        foreach (var frame in context.Sequence.Frames)
        {
            (var estimate, map) = logged.GetValueOrDefault(frame.Index, (null, map));
            if (truth[frame.Index] is { } truePose)
            {
                live.Add(
                    new(
                        frame.Index,
                        context.SecondsOf(frame.Index),
                        truePose,
                        estimate is { } pose ? correction.Apply(pose) : null,
                        map
                    )
                );
            }
        }

        var finalPoses = log.FinalPoses.ToDictionary(pose =>
            context.Sequence.Require(pose.Frame, log.FinalPlace).Index
        );
        var final =
            finalPoses.Count == 0
                ? []
                : live.ConvertAll(sample =>
                    finalPoses.TryGetValue(sample.Frame, out var pose)
                        ? sample with
                        {
                            Estimate = correction.Apply(pose.WorldFromCamera),
                            Map = pose.Map ?? sample.Map,
                        }
                        : sample with
                        {
                            Estimate = null,
                        }
                );
        var (figures, warnings) = (new JsonObject(), new List<Warning>());
        foreach (
            var (key, file, samples, prefix) in ((string, string, List<TrajectorySample>, string)[])
                [
                    ("trajectory", ResultFiles.Trajectory, live, ""),
                    ("finalTrajectory", ResultFiles.FinalTrajectory, final, "Final poses: "),
                ]
        )
        {
            var score = new TrajectoryScore(samples, protocol.For(scale));
            score.Save(context.Output(file));
            figures[key] = samples.Count > 0 ? score.ToJson() : null;
            foreach (
                var warning in samples.Count > 0
                    ? score.Warnings(scale, ConventionCheck.Run(score.LargestMap)).Except(warnings).ToList()
                    : []
            )
            {
                warnings.Add(warning);
                context.Warn(warning.Code, prefix + warning.Message);
            }
        }

        figures["protocol"] = protocol.For(scale).ToJson(correction);
        context.SaveFigures("trajectory", figures);
    }
}
