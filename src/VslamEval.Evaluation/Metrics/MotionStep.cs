using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>For a system that logs how probable each kind of motion is: its most probable kind beside the true one.</summary>
internal sealed class MotionStep()
    : BuiltInStep(
        "motion",
        [Log, Sequence, ResultFiles.TrueTrajectory, ResultFiles.Map, ResultFiles.Figures("values")],
        [ResultFiles.Motion, ResultFiles.Figures("motion")]
    )
{
    // Slower than this, in m/s and rad/s, a camera counts as not translating and not turning.
    private const double LeastSpeed = 0.01;
    private const double LeastTurn = 0.5 * Math.PI / 180;

    // Evidence of a change takes some frames to gather, so this many on each side of one are not scored.
    private const int Margin = 5;

    // A recorded truth jitters by as much as the least speed moves in a frame, so there the motion is taken over this many seconds on each side.
    private const double RecordedSpan = 0.25;

    private const int General = 2;

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var (kinds, beliefs) = (ResultFiles.MotionKinds, new Dictionary<int, double[]>());
        using var log = context.OpenLog().WithoutLandmarks();
        using var data = new DataFile(
            context.Output(ResultFiles.Motion),
            "The true and the most probable kind of motion (0 stationary, 1 rotation, 2 general), and the probability of each.",
            ["frame", "time", "true", "estimated", "scored", .. kinds]
        );
        var names = Array.ConvertAll(kinds, kind => $"probability.{kind}");

        // Most logs have none of these values, and need not be read again.
        var hasAny = JsonNode.Parse(File.ReadAllText(context.Input(ResultFiles.Figures("values"))))!["values"]!
            .AsArray()
            .Any(value => names.Contains((string)value!["name"]!));
        foreach (
            var frame in hasAny
                ? context.FramesOf(log, cancellation).Where(frame => names.Any(frame.Values.ContainsKey))
                : []
        )
        {
            beliefs[frame.Index] = Array.ConvertAll(names, frame.Values.GetValueOrDefault);
        }

        if (
            beliefs
                .Where(entry => !(entry.Value.Min() >= 0 && entry.Value.Sum() <= 1.01))
                .Select(entry => entry.Key)
                .ToList()
            is [var first, ..] wrong
        )
        {
            context.Warn(
                "bad-probabilities",
                $"In {wrong.Count} frames from frame {first} on, the kinds of motion have negative probabilities or more than 1 in all. They count as naming none."
            );
            wrong.ForEach(frame => beliefs[frame] = Array.ConvertAll(kinds, _ => double.NaN));
        }

        var (frames, span) = (
            context.Sequence.Frames,
            context.Sequence.IsRendered ? 0 : (int)(RecordedSpan * context.Camera.FrameRate)
        );
        var (truth, counts) = (
            beliefs.Count > 0 ? TrueKinds(context, span) : [],
            new int[kinds.Length, kinds.Length + 1]
        );
        foreach (var (i, kind) in truth.Index())
        {
            var belief = beliefs.GetValueOrDefault(frames[i].Index);
            int? estimate =
                belief?.Count(value => value == belief.Max()) == 1 ? Array.IndexOf(belief, belief.Max()) : null;
            var isScored =
                kind is not null
                && truth[Math.Max(0, i - Margin - span)..Math.Min(truth.Length, i + Margin + span + 1)]
                    .All(other => other is null || other == kind);
            counts[kind ?? 0, estimate ?? kinds.Length] += isScored ? 1 : 0;
            data.Add([
                frames[i].Index,
                context.SecondsOf(frames[i].Index),
                kind ?? double.NaN,
                estimate ?? double.NaN,
                isScored ? 1 : 0,
                .. belief ?? Array.ConvertAll(kinds, _ => double.NaN),
            ]);
        }

        var (scored, known) = (counts.Cast<int>().Sum(), truth.Count(kind => kind is not null));
        var unbounded = truth.TakeWhile(kind => kind is < General).Count() is > 0 and var before
            ? UnboundedUpTo(context, frames[before - 1].Index)
            : null;
        if (2 * scored < known)
        {
            context.Warn(
                "unclear-motion",
                $"The true kind of motion changes so often that only {scored} of {known} frames are scored for it. The truth may be too noisy to tell the kinds apart."
            );
        }

        if (unbounded < 0.95 && log.ScaleWith(context.Camera) == MapScale.Unknown)
        {
            context.Warn(
                "invented-depths",
                FormattableString.Invariant(
                    $"Up to {100 * (1 - unbounded):F0}% of the landmarks had a depth before the camera first translated, which one eye cannot have seen."
                )
            );
        }

        context.SaveFigures(
            "motion",
            new()
            {
                ["motion"] =
                    beliefs.Count == 0
                        ? null
                        : new JsonObject
                        {
                            ["frames"] = scored,
                            ["agreement"] =
                                scored == 0
                                    ? null
                                    : (double)Enumerable.Range(0, kinds.Length).Sum(kind => counts[kind, kind])
                                        / scored,
                            ["confusion"] = new JsonObject(
                                kinds.Select(
                                    (kind, row) =>
                                        KeyValuePair.Create(
                                            kind,
                                            (JsonNode?)
                                                new JsonObject(
                                                    kinds
                                                        .Append("none")
                                                        .Select(
                                                            (estimate, column) =>
                                                                KeyValuePair.Create(
                                                                    estimate,
                                                                    (JsonNode?)counts[row, column]
                                                                )
                                                        )
                                                )
                                        )
                                )
                            ),
                            ["unboundedBeforeTranslation"] = unbounded,
                        },
            }
        );
    }

    /// <summary>Each frame's kind is that of the step that led to it, and the first frame's that of the step after it. A span widens the step on both sides.</summary>
    private static int?[] TrueKinds(StepContext context, int span)
    {
        var (frames, trajectory) = (context.Sequence.Frames, new TrueTrajectory(context));
        int? Kind(FrameRow from, FrameRow to) =>
            (trajectory[from.Index]?.Inverse() * trajectory[to.Index], to.Time.SecondsSince(from.Time))
                is ({ } step, var seconds)
                ? step.Translation.Length > LeastSpeed * seconds
                    ? General
                    : step.Rotation.Angle > LeastTurn * seconds
                        ? 1
                        : 0
                : null;
        var steps = Enumerable
            .Range(1, frames.Count - 1)
            .Select(i => Kind(frames[Math.Max(0, i - 1 - span)], frames[Math.Min(frames.Count - 1, i + span)]))
            .ToList();
        return [steps.FirstOrDefault(), .. steps];
    }

    /// <summary>The least share of the map that had no depth. Any less than all of it is knowledge that the images cannot have given.</summary>
    private static double? UnboundedUpTo(StepContext context, int lastFrame) =>
        DataFile
            .Read(context.Input(ResultFiles.Map), "frame", "size", "unbounded")
            .Where(row => row[0] <= lastFrame && row[1] + row[2] > 0)
            .Min(row => (double?)(row[2] / (row[1] + row[2])));
}
