using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Trajectories.Tracking;

/// <summary>For how much of a run a system tracked.</summary>
/// <remarks>
/// <see cref="Coverage"/> counts every moment without a pose as missing. Two kinds of those are no fault: the time
/// that a monocular system needs to start, and the time between the keyframes of a system that writes no other poses.
/// The first is taken out of the run here, and the second counts as tracked.
/// </remarks>
internal sealed record TrackedTime
{
    // A start that takes more than this share of the run, or these seconds, is a failure, and counts as lost.
    private const double MaxStartShare = 0.5;
    private const double MaxStartSeconds = 30;

    /// <summary>The scale of a system that sees depth is off by no more than this share.</summary>
    private const double MaxMetricScaleError = 0.1;

    public required double Share { get; init; }

    /// <summary>The longest time that counts as lost. Null without times.</summary>
    public required double? LongestLoss { get; init; }

    /// <summary>The time before the first pose. Null without poses or times.</summary>
    public double? SecondsToStart { get; init; }

    /// <summary>The moments of the truth before the first that is covered. Null if none is.</summary>
    public int? FramesToStart { get; init; }

    public bool KeyframesOnly { get; init; }

    public static TrackedTime Of(TrackedRun run, AlignedTrajectory trajectory)
    {
        var coverage = run.Coverage;
        if (run.PoseSeconds.Count == 0 || coverage.Share == 0)
        {
            return new TrackedTime { Share = 0, LongestLoss = run.HasTimes ? coverage.LongestGapSeconds : null };
        }

        bool[] isTracked = [.. coverage.IsCovered];
        var framesToStart = Array.IndexOf(isTracked, true);
        var keyframesOnly = KeyframeSpans.AreKeyframes(run);
        if (keyframesOnly)
        {
            KeyframeSpans.MarkTracked(run, isTracked);
        }

        var secondsToStart = Math.Max(0, run.PoseSeconds[0] - run.TrueSeconds[0]);
        var longestStart = Math.Min(MaxStartShare * run.Duration, MaxStartSeconds * run.Second);
        var first =
            IsMonocular(run.Scale, trajectory, keyframesOnly) && secondsToStart <= longestStart ? framesToStart : 0;
        var judged = keyframesOnly || first > 0 ? CoverageFrom(first, run.TrueSeconds, isTracked) : coverage;
        return new TrackedTime
        {
            Share = judged.Share,
            LongestLoss = run.HasTimes ? judged.LongestGapSeconds : null,
            SecondsToStart = run.HasTimes ? secondsToStart : null,
            FramesToStart = framesToStart,
            KeyframesOnly = keyframesOnly,
        };
    }

    /// <summary>
    /// A file does not say what its scale is. It may be monocular if the user has that fitted, or if it has keyframes
    /// only, as monocular systems often write. An imported log is metric merely because its sequence is stereo, so the
    /// fitted scale can overrule that.
    /// </summary>
    private static bool IsMonocular(MapScale? declared, AlignedTrajectory trajectory, bool keyframesOnly)
    {
        var fittedScale = trajectory.LargestMap?.Alignment.TruthFromEstimate.Scale ?? 1;
        return declared switch
        {
            MapScale.Unknown => true,
            null => trajectory.Mode == AlignmentMode.Sim3 || keyframesOnly,
            _ => Math.Abs(fittedScale - 1) > MaxMetricScaleError,
        };
    }

    private static Coverage CoverageFrom(int first, IReadOnlyList<double> seconds, bool[] isTracked) =>
        Coverage.Of(new ListView<double>(seconds.Count - first, i => seconds[first + i]), isTracked[first..]);
}
