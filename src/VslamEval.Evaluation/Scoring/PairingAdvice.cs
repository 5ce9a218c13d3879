using VslamEval.Evaluation.Clocks;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>
/// Says what is wrong with the clocks of two files. Each option that it names has been tried on them.
/// </summary>
internal sealed class PairingAdvice(LoadedFiles files, Association given, ScoreRequest request)
{
    /// <summary>
    /// Two files start together only if this share of the estimate then lies within the truth's times.
    /// </summary>
    private const double MinOverlapShare = 0.8;

    /// <summary>Fewer poses cannot be aligned, whatever their offset is.</summary>
    private const int MinPoses = 3;

    /// <summary>Rounded stamps look like a clock that is off, and no offset mends them.</summary>
    private Warning? CoarseStampsWarning =>
        files
            .Estimate.Poses.Warnings.Concat(files.Truth.Poses.Warnings)
            .FirstOrDefault(warning => warning.Code == CoarseStamps.Code);

    /// <summary>The warning for a fault of the clocks that explains the estimate's error, or null.</summary>
    public Warning? FindWarning()
    {
        if (CoarseStampsWarning is not null || FindFault(isRefused: false) is not { } fault)
        {
            return null;
        }

        // An import stores its warnings in the log, and evaluate repeats them.
        var outcome = request.IsImport
            ? "The log has the poses as given, so import them again with that option."
            : "The figures are of the poses as given.";
        return fault with { Message = $"{fault.Message} {outcome}" };
    }

    /// <summary>The error for files of which no poses have found each other.</summary>
    public InputException NoMatchError(Pairing pairing)
    {
        var remedy = CoarseStampsWarning?.Message ?? FindFault(isRefused: true)?.Message;
        if (given.CountsFrames)
        {
            remedy ??= $"Give the frames' times with {FramePairing.OptionsOfTimes(files)}.";
            var numbers = DescribeSpans(given.Truth.Timeline, given.Estimate.Timeline, unit: "");
            return new InputException($"no frame has a pose in both files: {numbers} {remedy}");
        }

        var truth = request.IsImport ? pairing.Truth : pairing.Truth.Tracked;
        var estimate = pairing.Estimate.Tracked;
        var spans = DescribeSpans(truth, estimate, unit: " s");
        var startsAfterTruth = estimate.Times[0].Nanoseconds > truth.Times[^1].Nanoseconds;
        var endsBeforeTruth = estimate.Times[^1].Nanoseconds < truth.Times[0].Nanoseconds;
        if (startsAfterTruth || endsBeforeTruth)
        {
            return new InputException($"the times do not overlap: {spans} {remedy ?? AdviseOnEpochs()}");
        }

        return new InputException(
            $"no two times lie within {Number.Format(pairing.Tolerance)} s of each other: {spans} "
                + (remedy ?? AdviseOnInterleaving(pairing))
        );
    }

    /// <summary>The error for an offset that was to be estimated, and cannot be.</summary>
    public InputException NoOffsetError()
    {
        if (given.Truth.Timeline.Tracked.Count == 0)
        {
            return new InputException(
                $"--offset auto needs true poses, and {files.Truth.Path} has none. Give the offset in seconds."
            );
        }

        var remedy = CoarseStampsWarning?.Message
            ?? FindFault(isRefused: given.OverlapShare() == 0)?.Message
            ?? "That takes a speed or an angular speed that changes, does not repeat itself, and stands out from the "
                + "estimate's noise. Give the offset in seconds, and check that the files are of one run.";
        return new InputException(
            $"--offset auto: the motion does not determine an offset of {files.Estimate.Path} against "
                + $"{files.Truth.Path}. {remedy}"
        );
    }

    private Warning? FindFault(bool isRefused)
    {
        if (NumberedStamps.Advise(files, given, request, isRefused) is { } advice)
        {
            return new Warning(ClockFault.FrameNumbersCode, advice);
        }

        if (ClockCheck.Run(given) is not { } fault)
        {
            return null;
        }

        var message = fault.Describe(request.OptionBetweenStamps(files));
        var remark = fault.Code == ClockFault.RateCode ? NumberedStamps.Remark(files) : null;
        return new Warning(fault.Code, remark is null ? message : $"{message} {remark}");
    }

    private string DescribeSpans(PoseTimeline truth, PoseTimeline estimate, string unit) =>
        $"{files.Estimate.Path} runs from {estimate.Times[0]} to {estimate.Times[^1]}{unit}, "
        + $"and {files.Truth.Path} from {truth.Times[0]} to {truth.Times[^1]}{unit}.";

    /// <summary>Where the motion shows no offset, that of the first times may still give a fit.</summary>
    private string AdviseOnEpochs()
    {
        if (NumberedStamps.Remark(files) is { } remark)
        {
            return remark;
        }

        var together = given.StartingAt(start: 0, given.Correction.Factor);
        var trueShare = given.Truth.Duration / (together.Line.Factor * given.Estimate.Duration);
        var overlaps = together.OverlapShare() >= MinOverlapShare * (trueShare < 1 ? trueShare : 1);
        if (given.Estimate.Count < MinPoses || !overlaps || ClockTrial.Follows(together) == false)
        {
            return "No offset was found that makes their motions agree. Check that the files are of one run, and the "
                + "units of their times.";
        }

        var options = together.Correction.ToOptions(given.Correction, countsFrames: false);
        var betweenStamps = ClockFault.DoStampsMiss(together) ? $" {request.OptionBetweenStamps(files)}" : "";
        return $"The motion shows no offset, but if both start together, {options}{betweenStamps} pairs them.";
    }

    private string AdviseOnInterleaving(Pairing pairing)
    {
        if (ClockCheck.FindMeetingOffset(given) is { } fault)
        {
            var option = request.OptionBetweenStamps(files);
            return $"{fault.Describe(option)} If you know that the clocks agree, use {option} instead.";
        }

        if (request.IsImport)
        {
            return $"With {request.OptionBetweenStamps(files)} each pose goes to the nearest frame.";
        }

        var misses = MissedPoses.Of(pairing);
        return misses.BetweenStamps > 0 || (files.Truth.IsOurs && misses.InGaps > 0)
            ? "The estimate's times lie between the truth's. Use --interpolate, or raise --max-diff."
            : $"{misses.Describe(advisesInterpolation: false)} Name a truth that covers the estimate.";
    }
}
