using VslamEval.Evaluation.Trajectories;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Clocks;

/// <summary>Notices a log whose poses belong to other frames than those that it names.</summary>
internal static class LoggedClock
{
    /// <summary>Returns a warning that names the shift, or null.</summary>
    /// <param name="samples">The frames that have a truth, in order.</param>
    /// <param name="frameShift">By how many frames their estimates have been shifted already.</param>
    /// <param name="hasOrientations">Whether the truth has orientations.</param>
    public static Warning? Check(IReadOnlyList<TrajectorySample> samples, int frameShift, bool hasOrientations)
    {
        if (samples.Count == 0)
        {
            return null;
        }

        var truth = TimelineOf(samples, sample => new PoseRow(sample.Frame, sample.Truth, Map: 0, Line: 0));
        var estimate = TimelineOf(samples, sample => new PoseRow(
            sample.Frame - frameShift,
            sample.Estimate,
            sample.Map,
            Line: 0
        ));
        var given = new Association(new TruePath(truth), new EstimatedPath(estimate), hasOrientations)
        {
            CountsFrames = true,
            Correction = new ClockCorrection(frameShift),
        };

        // Only the import of a file can mend a factor, and it has said so.
        if (ClockCheck.Run(given) is not { Code: ClockFault.ShiftCode } fault)
        {
            return null;
        }

        return new Warning(
            fault.Code,
            $"{fault.Describe(betweenStamps: "")} Give it to evaluate. The figures are of the poses as given."
        );
    }

    private static PoseTimeline TimelineOf(IEnumerable<TrajectorySample> samples, Func<TrajectorySample, PoseRow> toRow)
    {
        var rows = samples.Select(toRow).ToList();
        return PoseTimeline.Of(rows, [.. rows.Select(row => FrameClock.InstantOf((long)row.Stamp))]);
    }
}
