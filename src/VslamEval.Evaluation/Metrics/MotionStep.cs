using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>For a system that logs how probable each kind of motion is: its most probable kind beside the true one.</summary>
internal sealed class MotionStep() : BuiltInStep("motion", [Log, Sequence, ResultFiles.TrueTrajectory, ResultFiles.Map], [ResultFiles.Motion, ResultFiles.Figures("motion")])
{
    // Slower than this, in m/s and rad/s, a camera counts as not translating and not turning.
    private const double LeastSpeed = 0.01;
    private const double LeastTurn = 0.5 * Math.PI / 180;

    // Evidence of a change takes some frames to gather, so this many on each side of one are not scored.
    private const int Margin = 5;

    private const int General = 2;

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var (kinds, beliefs) = (ResultFiles.MotionKinds, new Dictionary<int, double[]>());
        using var log = context.OpenLog().WithoutLandmarks();
        using var data = new DataFile(
            context.Output(ResultFiles.Motion), "The true and the most probable kind of motion (0 stationary, 1 rotation, 2 general), and the probability of each.", ["frame", "time", "true", "estimated", "scored", .. kinds]);
        var names = Array.ConvertAll(kinds, kind => $"probability.{kind}");
        foreach (var frame in context.FramesOf(log, cancellation).Where(frame => names.Any(frame.Values.ContainsKey)))
        {
            beliefs[frame.Index] = Array.ConvertAll(names, frame.Values.GetValueOrDefault);
        }

        var (frames, truth, counts) = (context.Sequence.Frames, beliefs.Count > 0 ? TrueKinds(context) : [], new int[kinds.Length, kinds.Length + 1]);
        foreach (var (i, kind) in truth.Index())
        {
            var belief = beliefs.GetValueOrDefault(frames[i].Index);
            int? estimate = belief is null ? null : Array.IndexOf(belief, belief.Max());
            var isScored = kind is not null && truth[Math.Max(0, i - Margin)..Math.Min(truth.Length, i + Margin + 1)].All(other => other is null || other == kind);
            counts[kind ?? 0, estimate ?? kinds.Length] += isScored ? 1 : 0;
            data.Add([frames[i].Index, context.SecondsOf(frames[i].Index), kind ?? double.NaN, estimate ?? double.NaN, isScored ? 1 : 0, .. belief ?? Array.ConvertAll(kinds, _ => double.NaN)]);
        }

        var scored = counts.Cast<int>().Sum();
        context.SaveFigures("motion", new()
        {
            ["motion"] = beliefs.Count == 0 ? null : new JsonObject
            {
                ["frames"] = scored,
                ["agreement"] = scored == 0 ? null : (double)Enumerable.Range(0, kinds.Length).Sum(kind => counts[kind, kind]) / scored,
                ["confusion"] = new JsonObject(kinds.Select((kind, row) => KeyValuePair.Create(
                    kind, (JsonNode?)new JsonObject(kinds.Append("none").Select((estimate, column) => KeyValuePair.Create(estimate, (JsonNode?)counts[row, column])))))),
                ["unboundedBeforeTranslation"] = UnboundedUpTo(context, truth.TakeWhile(kind => kind is < General).Select((_, i) => (int?)frames[i].Index).LastOrDefault()),
            },
        });
    }

    /// <summary>Each frame's kind is that of the step that led to it, and the first frame's that of the step after it.</summary>
    private static int?[] TrueKinds(StepContext context)
    {
        var (frames, trajectory) = (context.Sequence.Frames, new TrueTrajectory(context));
        int? Kind(FrameRow from, FrameRow to) => (trajectory[from.Index]?.Inverse() * trajectory[to.Index], to.Time.SecondsSince(from.Time)) is ({ } step, var seconds)
            ? step.Translation.Length > LeastSpeed * seconds ? General : step.Rotation.Angle > LeastTurn * seconds ? 1 : 0
            : null;
        var steps = frames.Zip(frames.Skip(1), Kind).ToList();
        return [steps.FirstOrDefault(), .. steps];
    }

    /// <summary>The least share of the map that had no depth. Any less than all of it is knowledge that the images cannot have given.</summary>
    private static double? UnboundedUpTo(StepContext context, int? lastFrame) => DataFile.Read(context.Input(ResultFiles.Map), "frame", "size", "unbounded")
        .Where(row => row[0] <= lastFrame && row[1] + row[2] > 0).Min(row => (double?)(row[2] / (row[1] + row[2])));
}
