using VslamEval.Evaluation.Graph;
using VslamEval.Evaluation.Runs;
using VslamEval.Evaluation.Truth;
using VslamEval.Results.Summaries;
using VslamEval.Steps;
using static System.FormattableString;

namespace VslamEval.Evaluation.Motion;

/// <summary>
/// For a system that logs how probable each kind of motion is, compares its most probable kind with the true one. It
/// also checks that a monocular system gives its landmarks no depth before the camera has translated.
/// </summary>
internal sealed class MotionStep()
    : BuiltInStep(
        "motion",
        needs: [Log, Sequence, ResultFiles.TrueTrajectory, ResultFiles.Map, ValueStep.SectionFile],
        produces: [ResultFiles.Motion, SectionFile]
    )
{
    public static readonly string SectionFile = ResultFiles.Metrics("motion");

    /// <summary>A warning is due if less than this share of the frames with a true kind can be scored.</summary>
    private const double MinScoredShare = 0.5;

    /// <summary>
    /// A warning is due if less than this share of the map has no depth before the first translation.
    /// </summary>
    private const double MinUnboundedShare = 0.95;

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        using var log = context.OpenLog().WithoutLandmarks();
        using var data = new DataFile(
            context.Output(ResultFiles.Motion),
            "The true and the most probable kind of motion (0 stationary, 1 rotation, 2 general), and the probability "
                + "of each.",
            columns: ["frame", "time", "true", "estimated", "scored", .. ResultFiles.MotionKinds]
        );

        // Most logs have no such values, and need not be read again.
        if (!LogsProbabilities(context))
        {
            context.SaveSection(SectionFile, new Section(Motion: null));
            return;
        }

        var probabilities = ReadProbabilities(context, context.CheckedFrames(log, cancellation));
        var truth = new TrueMotion(context.Sequence, TrueTrajectory.Load(context));
        var tally = CompareKinds(context, truth, probabilities, data);
        var unboundedShare = LeastUnboundedShareBeforeTranslation(context, truth);

        WarnOfUnclearMotion(context, scored: tally.Frames, known: truth.KnownCount);
        WarnOfInventedDepths(context, unboundedShare, log.ScaleWith(context.Sequence));
        var metrics = new MotionMetrics(tally.Frames, tally.Agreement, tally.ToConfusion(), unboundedShare);
        context.SaveSection(SectionFile, new Section(metrics));
    }

    private static bool LogsProbabilities(StepContext context)
    {
        var values = context.LoadSection<ValueStep.Section>(ValueStep.SectionFile).Values;
        return values.Any(value => MotionProbabilities.ValueNames.Contains(value.Name));
    }

    /// <summary>The probabilities by frame index. A frame whose values are no probabilities is left out.</summary>
    private static Dictionary<int, MotionProbabilities> ReadProbabilities(
        StepContext context,
        IEnumerable<LogFrame> frames
    )
    {
        var byFrame = new Dictionary<int, MotionProbabilities>();
        var invalidFrames = new List<int>();
        foreach (var frame in frames)
        {
            if (MotionProbabilities.LoggedIn(frame) is not { } probabilities)
            {
                continue;
            }

            if (probabilities.AreValid)
            {
                byFrame[frame.Index] = probabilities;
            }
            else
            {
                invalidFrames.Add(frame.Index);
            }
        }

        if (invalidFrames.Count > 0)
        {
            context.Warn(
                "bad-probabilities",
                $"In {invalidFrames.Count} frames from frame {invalidFrames[0]} on, the kinds of motion have negative "
                    + "probabilities or more than 1 in all. They count as naming none."
            );
        }

        return byFrame;
    }

    /// <summary>Writes a row for each frame of the sequence, and counts those whose true kind is steady.</summary>
    private static ConfusionTally CompareKinds(
        StepContext context,
        TrueMotion truth,
        Dictionary<int, MotionProbabilities> probabilitiesByFrame,
        DataFile data
    )
    {
        var tally = new ConfusionTally();
        foreach (var (position, frame) in context.Sequence.Frames.Index())
        {
            var probabilities = probabilitiesByFrame.GetValueOrDefault(frame.Index, MotionProbabilities.Unknown);
            var trueKind = truth.KindAt(position);
            var isScored = truth.IsSteadyAt(position);
            if (isScored)
            {
                tally.Add(trueKind!.Value, probabilities.MostProbable);
            }

            data.Add(
                frame.Index,
                context.SecondsOf(frame.Index),
                (int?)trueKind ?? double.NaN,
                (int?)probabilities.MostProbable ?? double.NaN,
                isScored ? 1 : 0,
                probabilities.Stationary,
                probabilities.Rotation,
                probabilities.General
            );
        }

        return tally;
    }

    /// <summary>
    /// The least share of the map that had no depth, over the frames before the camera first translates. Any less than
    /// all of it is knowledge that monocular images cannot have given. Null if there was no map in that time.
    /// </summary>
    private static double? LeastUnboundedShareBeforeTranslation(StepContext context, TrueMotion truth)
    {
        var frameCount = truth.FramesBeforeTranslation;
        if (frameCount == 0)
        {
            return null;
        }

        var lastFrame = context.Sequence.Frames[frameCount - 1].Index;
        var shares = new List<double>();
        foreach (var row in DataFile.Read(context.Input(ResultFiles.Map), "frame", "size", "unbounded"))
        {
            var frame = row[0];
            var withDepth = row[1];
            var unbounded = row[2];
            if (frame <= lastFrame && withDepth + unbounded > 0)
            {
                shares.Add(unbounded / (withDepth + unbounded));
            }
        }

        return shares.Count > 0 ? shares.Min() : null;
    }

    private static void WarnOfUnclearMotion(StepContext context, int scored, int known)
    {
        if (scored < MinScoredShare * known)
        {
            context.Warn(
                "unclear-motion",
                $"The true kind of motion changes so often that only {scored} of {known} frames are scored for it. "
                    + "The truth may be too noisy to tell the kinds apart."
            );
        }
    }

    /// <summary>A log with a metric scale may have its depths from stereo, and so is not suspected.</summary>
    private static void WarnOfInventedDepths(StepContext context, double? unboundedShare, MapScale scale)
    {
        if (unboundedShare < MinUnboundedShare && scale == MapScale.Unknown)
        {
            context.Warn(
                "invented-depths",
                Invariant($"Up to {100 * (1 - unboundedShare):F0}% of the landmarks had a depth before the camera ")
                    + "first translated, which one camera cannot have seen."
            );
        }
    }

    /// <summary>This step's keys of the summary.</summary>
    public sealed record Section(MotionMetrics? Motion);
}
