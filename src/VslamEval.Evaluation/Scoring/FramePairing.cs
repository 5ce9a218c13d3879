using VslamEval.Evaluation.Clocks;
using VslamEval.Evaluation.Trajectories;

namespace VslamEval.Evaluation.Scoring;

/// <summary>
/// Pairs two files of which one, or both, have no times: by frame number where either has such numbers, and otherwise
/// row by row.
/// </summary>
internal static class FramePairing
{
    /// <exception cref="InputException">The request needs times, or the rows of the two files do not tally.</exception>
    public static Pairing Of(LoadedFiles files, ScoreRequest request)
    {
        var needsSeconds = request.Protocol.Rpe.Unit == RpeStep.Seconds;
        if (needsSeconds && !files.EitherHasTimes)
        {
            throw new InputException($"--rpe in seconds needs times. Give them with {OptionsOfTimes(files)}.");
        }

        if (request.Offset != 0 || request.EstimatesOffset)
        {
            throw new InputException(
                $"--offset needs times. Give them with {OptionsOfTimes(files)}, or move the poses by whole frames "
                    + "with --shift-frames."
            );
        }

        if (!files.EitherIsNumbered)
        {
            (files, var warnings) = MissingStart.Supply(files, request);
            return OnOneClock(files, ByRow(files, request), request) with { Warnings = warnings };
        }

        files = files with { Truth = files.Truth.WithEveryFrame() };
        var counting = FrameCounting.Choose(files, request);
        return OnOneClock(files, counting.Association, request) with { Warnings = [.. counting.Warnings()] };
    }

    /// <summary>The options that would give times to the files that have none.</summary>
    public static string OptionsOfTimes(LoadedFiles files)
    {
        if (files.Truth.IsTimed)
        {
            return "--times";
        }

        return files.Estimate.IsTimed ? "--truth-times" : "--times and --truth-times";
    }

    /// <summary>
    /// Only the row says which pose is which, so files of unequal length are never cut to fit. With a shift or a
    /// factor, their last rows must meet.
    /// </summary>
    private static Association ByRow(LoadedFiles files, ScoreRequest request)
    {
        var truth = files.Truth.Timeline;
        var estimate = files.Estimate.Timeline;
        var association = new Association(
            new TruePath(truth.WithTimes(FrameClock.Count(first: 0, truth.Count))),
            new EstimatedPath(estimate.WithTimes(FrameClock.Count(first: 0, estimate.Count))),
            files.BothHaveOrientations
        )
        {
            CountsFrames = true,
            Correction = new ClockCorrection(request.FrameShift ?? 0, request.TimeFactor),
        };
        if (truth.Count != estimate.Count && !DoLastRowsMeet(association))
        {
            throw UnequalLengths(files, association, request);
        }

        return association;
    }

    private static bool DoLastRowsMeet(Association association)
    {
        var clock = association.Line;
        var lastRow = clock.TrueSecondsAt(association.Estimate.Timeline.Count - 1);
        var miss = Math.Abs(association.Truth.Duration - lastRow);
        return miss < Math.Max(1, clock.Factor) - Association.FrameTolerance;
    }

    private static InputException UnequalLengths(LoadedFiles files, Association association, ScoreRequest request)
    {
        var trueRows = files.Truth.Poses.Sequence?.Frames.Count == files.Truth.Timeline.Count ? "frames" : "poses";
        var message =
            $"{files.Truth.Path} has {files.Truth.Timeline.Count} {trueRows} and {files.Estimate.Path} has "
            + $"{files.Estimate.Timeline.Count} poses. Without times they pair by row, and a lost frame would shift "
            + $"every later one. Give a time for each pose with {OptionsOfTimes(files)}.";

        var advice = NumberedStamps.Advise(files, association, request, isRefused: true)
            ?? MissingStart.Advise(files, association, request);
        if (advice is null && ClockCheck.Run(association) is { } fault && DoLastRowsMeet(fault.Corrected))
        {
            advice = fault.Describe(request.OptionBetweenStamps(files));
        }

        return new InputException(advice is null ? message : $"{message} {advice}");
    }

    /// <summary>The file that has times lends them to the other. Without any, each frame counts as a second.</summary>
    private static Pairing OnOneClock(LoadedFiles files, Association association, ScoreRequest request)
    {
        var trueNumbers = association.Truth.Timeline.Times;
        var estimatedNumbers = association.Correction.Apply(association.Estimate.Timeline.Times);

        var trueTimes = trueNumbers;
        var estimatedTimes = estimatedNumbers;
        if (files.Truth.IsTimed)
        {
            trueTimes = files.Truth.Timeline.Times;
            estimatedTimes = new FrameClock(trueNumbers, trueTimes).TimesOf(estimatedNumbers);
        }
        else if (files.Estimate.IsTimed)
        {
            estimatedTimes = files.Estimate.Timeline.Times;
            trueTimes = new FrameClock(estimatedNumbers, estimatedTimes).TimesOf(trueNumbers);
        }

        var truth = files.Truth.Timeline.WithTimes(trueTimes);
        var estimate = files.Estimate.Timeline.WithTimes(estimatedTimes);

        // Whole numbers meet exactly, and a pose whose frame is missing must not get the frame beside it.
        var tolerance = decimal.IsInteger(request.TimeFactor) ? 0 : request.Tolerance;
        return new Pairing(files, association, truth, estimate, tolerance);
    }
}
