using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Clocks;

/// <summary>
/// Tries whether one file holds frame-to-frame poses. Those are no path, so their motion says nothing of the clocks,
/// and they may be one fewer than the frames.
/// </summary>
internal static class StepChaining
{
    /// <summary>Returns the chaining under which the estimate follows the truth best, or null if none does.</summary>
    public static ChainedReading? Find(Association given)
    {
        var readings = new List<ChainedReading>();
        foreach (var invert in (bool[])[false, true])
        {
            var correction = new PoseCorrection { Relative = true, Invert = invert };
            var ofEstimate = given with { Estimate = new EstimatedPath(Chain(given.Estimate.Timeline, correction)) };
            var ofTruth = given with { Truth = new TruePath(Chain(given.Truth.Timeline, correction)) };
            readings.Add(new ChainedReading(IsOfTruth: false, correction, ofEstimate));
            readings.Add(new ChainedReading(IsOfTruth: true, correction, ofTruth));
        }

        return readings
            .Where(reading => ClockTrial.Follows(reading.Association) == true)
            .MinBy(reading => ClockTrial.ErrorsOf(reading.Association)!.AtePerSize);
    }

    /// <summary>Whether chaining one file fits better than another clock does.</summary>
    public static bool Outdoes(ClockFault fault) =>
        Find(fault.Given) is { } chained
        && ClockTrial.ErrorsOf(chained.Association)?.AtePerSize < ClockTrial.ErrorsOf(fault.Corrected)?.AtePerSize;

    private static PoseTimeline Chain(PoseTimeline steps, PoseCorrection correction)
    {
        var chain = new PoseChain(correction);
        var rows = new List<PoseRow>(steps.Count);
        for (var i = 0; i < steps.Count; i++)
        {
            var row = steps.RowAt(i);
            rows.Add(row.Pose is { } step ? row with { Pose = chain.Next(step) } : row);
        }

        return PoseTimeline.Of(rows, steps.Times);
    }
}

/// <summary>Two files, of which one has been chained.</summary>
/// <param name="IsOfTruth">Whether that is the truth.</param>
/// <param name="Correction">What was done to its poses.</param>
/// <param name="Association">The two paths after that.</param>
internal sealed record ChainedReading(bool IsOfTruth, PoseCorrection Correction, Association Association);
