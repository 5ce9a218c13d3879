using VslamEval.Evaluation.Clocks;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>Two files on one clock, so that matching their times pairs their poses.</summary>
/// <param name="Files">The files as they were read.</param>
/// <param name="Association">Their own clocks, and the correction from one to the other.</param>
/// <param name="Truth">The truth on the common clock.</param>
/// <param name="Estimate">The estimate on the common clock.</param>
/// <param name="Tolerance">How many seconds two matched times may differ by.</param>
internal sealed record Pairing(
    LoadedFiles Files,
    Association Association,
    PoseTimeline Truth,
    PoseTimeline Estimate,
    double Tolerance
)
{
    /// <summary>What had to be assumed of the frames' numbers, or is in doubt about an estimated offset.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>The seconds that were added to the estimate's times.</summary>
    public decimal Offset => Association.CountsFrames ? 0 : Association.Correction.Offset;

    /// <summary>Pairs by time where both files have times, and otherwise by frame number or by row.</summary>
    /// <exception cref="InputException">The files cannot be paired as the request asks.</exception>
    public static Pairing Of(LoadedFiles files, ScoreRequest request) =>
        files.BothHaveTimes ? ByTime(files, request) : FramePairing.Of(files, request);

    private static Pairing ByTime(LoadedFiles files, ScoreRequest request)
    {
        var truth = files.Truth.Timeline;
        var estimate = ShiftRows(files.Estimate.Timeline, request.FrameShift ?? 0);
        var association = new Association(new TruePath(truth), new EstimatedPath(estimate), files.BothHaveOrientations)
        {
            Correction = new ClockCorrection(request.Offset, request.TimeFactor),
            Tolerance = request.Tolerance,
            Interpolates = request.Interpolate,
        };
        Warning? doubt = null;
        if (request.EstimatesOffset)
        {
            var given = association;
            association = ClockCheck.EstimateOffset(given)
                ?? throw new PairingAdvice(files, given, request).NoOffsetError();
            doubt = OffsetEstimate.WarnOfHigherAte(given, association);
        }

        var corrected = estimate.WithTimes(association.Correction.Apply(estimate.Times));
        return new Pairing(files, association, truth, corrected, request.Tolerance)
        {
            Warnings = doubt is null ? [] : [doubt],
        };
    }

    /// <summary>Gives each pose the time of the row that stands so many rows later.</summary>
    private static PoseTimeline ShiftRows(PoseTimeline timeline, int rows)
    {
        if (rows == 0)
        {
            return timeline;
        }

        var clock = new FrameClock(FrameClock.Count(first: 0, timeline.Count), timeline.Times);
        return timeline.WithTimes(clock.TimesOf(FrameClock.Count(first: rows, timeline.Count)));
    }
}
