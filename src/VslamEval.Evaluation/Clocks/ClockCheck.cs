namespace VslamEval.Evaluation.Clocks;

/// <summary>
/// Notices an estimate whose clock differs from the truth's by an offset, by whole frames or by a factor. It estimates
/// each from the motion, and reports one only where that, tried on the poses, explains their error. It changes no
/// metric.
/// </summary>
internal static class ClockCheck
{
    // A clock leaves nothing for a far-off one to explain if the motions' least mismatch is below this, and so is the
    // ATE as a share of the path's size.
    private const double ConvincingMismatch = 0.1;
    private const double ConvincingAte = 0.02;

    /// <summary>A factor is a second free number, and so must divide the motions' mismatch by this much more.</summary>
    private const double MinFactorGain = 1.5;

    /// <summary>
    /// On a short, smooth path, another clock can absorb some drift by chance. So the speeds must show the fault too,
    /// by a mismatch that falls by this factor.
    /// </summary>
    private const double MinMismatchGain = 1.5;

    /// <summary>The speeds of fewer poses are no witness.</summary>
    private const int MinPosesForSpeeds = 24;

    /// <summary>A correction that divides an error by this much needs no second witness.</summary>
    private const double OverwhelmingGain = 5;

    /// <summary>Returns the likeliest fault of the clock, or null.</summary>
    public static ClockFault? Run(Association given)
    {
        if (!CanJudge(given))
        {
            return null;
        }

        var search = new ClockSearch(given);
        var nearOffset = search.OffsetNear(given.Line);
        var searchesFar = !IsConvincing(given.Along(nearOffset), search);

        var offset = FindOffset(given, search, nearOffset, searchesFar);
        var factor = FindFactor(given, search, offset?.Corrected.Line ?? nearOffset, searchesFar);
        var isFactorNeeded =
            factor is not null && (offset is null || ClockTrial.IsExplained(offset.Corrected, factor.Corrected));
        var fault = isFactorNeeded ? factor : FindMeetingFactor(given, offset?.Corrected ?? given, search) ?? offset;
        return fault is null || StepChaining.Outdoes(fault) ? null : fault;
    }

    /// <summary>The association with the offset that the motion determines, or null if it determines none.</summary>
    public static Association? EstimateOffset(Association given) =>
        CanJudge(given) ? OffsetEstimate.Find(given, new ClockSearch(given)) : null;

    /// <summary>
    /// For stamps that all miss the truth's by the same time: the offset that makes them meet, if the errors then fall.
    /// The stamps are a witness of their own, so the errors need not fall far.
    /// </summary>
    public static ClockFault? FindMeetingOffset(Association given)
    {
        if (!CanJudge(given))
        {
            return null;
        }

        var search = new ClockSearch(given);
        var fitted = given.StartingAt((decimal)search.OffsetNear(given.Line).Start, given.Correction.Factor);
        var meeting = new ClockRounding(given, search).Coinciding(fitted);
        return meeting is not null && ClockTrial.Run(given, meeting) is { Improves: true } trial
            ? new ClockFault(given, meeting, trial)
            : null;
    }

    /// <summary>Whether the speeds of the two paths rise and fall together.</summary>
    public static bool DoMotionsAgree(Association association) =>
        CanJudge(association) && new ClockSearch(association).Mismatch.AgreesAt(association.Line);

    private static bool CanJudge(Association given) =>
        given.Estimate.Count >= ClockTrial.MinPoses && given.Truth.Timeline.Tracked.Count >= ClockTrial.MinPoses;

    private static bool IsConvincing(Association association, ClockSearch search) =>
        search.Mismatch.LeastAt(association.Line) < ConvincingMismatch
        && ClockTrial.ErrorsOf(association) is { } errors
        && errors.Ate < ConvincingAte * errors.PathSize;

    private static ClockFault? FindOffset(Association given, ClockSearch search, ClockLine near, bool searchesFar)
    {
        var candidates = new List<Association>();
        if (searchesFar && OffsetEstimate.Find(given, search) is { } determined)
        {
            candidates.Add(determined);
        }

        if (search.Mismatch.AgreesAt(near))
        {
            candidates.Add(new ClockRounding(given, search).WithOffset(near));
        }

        // A frame early or late is so common that it is tried even where the speeds do not show it.
        if (given.CountsFrames && double.IsFinite(search.Mismatch.At(given.Line)))
        {
            candidates.Add(given.WithOffset(given.Correction.Offset - 1));
            candidates.Add(given.WithOffset(given.Correction.Offset + 1));
        }

        var faults = candidates.Select(candidate => Try(given, candidate, search)).OfType<ClockFault>();
        return faults.MinBy(fault => search.Mismatch.At(fault.Corrected.Line));
    }

    private static ClockFault? FindFactor(Association given, ClockSearch search, ClockLine offset, bool searchesFar)
    {
        var mismatch = search.Mismatch;
        ClockLine[] clocks = [search.FactorNear(offset), .. searchesFar ? search.Factors() : []];
        var best = clocks.MinBy(mismatch.At);
        if (!mismatch.AgreesAt(best) || MinFactorGain * mismatch.At(best) > mismatch.At(offset))
        {
            return null;
        }

        var corrected = new ClockRounding(given, search).WithFactor(best);
        return ClockTrial.Follows(corrected) == true ? Try(given, corrected, search) : null;
    }

    /// <summary>
    /// A rate that is a little off adds little error, most of which an offset takes up. But it leaves the stamps
    /// missing each other. The factor that makes them meet is then the remedy, if the errors fall with it.
    /// </summary>
    private static ClockFault? FindMeetingFactor(Association given, Association bestSoFar, ClockSearch search)
    {
        var meeting = ClockFault.DoStampsMiss(bestSoFar)
            ? new ClockRounding(given, search).WithEqualSteps(bestSoFar.Line)
            : null;
        if (meeting is null || meeting.Correction.Factor == given.Correction.Factor)
        {
            return null;
        }

        return ClockTrial.Run(bestSoFar, meeting) is { Improves: true }
            ? new ClockFault(given, meeting, ClockTrial.Run(given, meeting))
            : null;
    }

    /// <summary>
    /// Where the given clock pairs too few poses to measure their errors, it is enough that the estimate follows the
    /// truth under the corrected one.
    /// </summary>
    private static ClockFault? Try(Association given, Association corrected, ClockSearch search)
    {
        var mismatchAsGiven = search.Mismatch.At(given.Line);
        if (corrected.Correction == given.Correction || search.Mismatch.At(corrected.Line) > mismatchAsGiven)
        {
            return null;
        }

        var trial = ClockTrial.Run(given, corrected);
        var isEvident =
            given.Estimate.Count >= MinPosesForSpeeds
            && MinMismatchGain * search.Mismatch.LeastAt(corrected.Line) < search.Mismatch.LeastAt(given.Line);
        if (trial is not null && !isEvident && trial.Gain < OverwhelmingGain)
        {
            return null;
        }

        var isExplained = trial?.Explains
            ?? (double.IsInfinity(mismatchAsGiven) && ClockTrial.Follows(corrected) == true);
        return isExplained ? new ClockFault(given, corrected, trial) : null;
    }
}
