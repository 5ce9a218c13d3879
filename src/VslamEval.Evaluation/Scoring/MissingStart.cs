using VslamEval.Evaluation.Clocks;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>
/// Between N frames lie N - 1 steps, and many files of frame-to-frame poses hold just those, without a starting pose.
/// That matters where files pair by row.
/// </summary>
internal static class MissingStart
{
    /// <summary>Puts the identity before the steps of a file that was chained, and is one row short.</summary>
    /// <returns>The files, and a warning that says so if one was changed.</returns>
    public static (LoadedFiles Files, Warning[] Warnings) Supply(LoadedFiles files, ScoreRequest request)
    {
        if (ShortFile(files, request) is not { Source.Correction.Relative: true } steps)
        {
            return (files, []);
        }

        var started = WithStart(steps);
        var supplied = steps == files.Truth ? files with { Truth = started } : files with { Estimate = started };
        var message =
            $"{steps.Path} has {steps.Timeline.Count} frame-to-frame poses for {started.Timeline.Count} frames, so its "
            + "first row is taken for the step from the first frame to the second.";
        return (supplied, [new Warning(FrameNumbers.CountingCode, message)]);
    }

    /// <summary>Returns the advice to chain a file that is one row short, if it then fits, or else null.</summary>
    /// <param name="files">The files as they were read.</param>
    /// <param name="byRow">Their rows, with the first of each paired.</param>
    /// <param name="request">What the user has asked for.</param>
    public static string? Advise(LoadedFiles files, Association byRow, ScoreRequest request)
    {
        if (ShortFile(files, request) is not { } steps || steps.Source.Correction.Relative)
        {
            return null;
        }

        var isTruth = steps == files.Truth;
        if (StepChaining.Find(byRow.WithOffset(isTruth ? -1 : 1)) is not { } chained || chained.IsOfTruth != isTruth)
        {
            return null;
        }

        var options = chained.Correction.ToOptions(isTruth ? "--truth-" : "--");
        return $"{steps.Path} seems to have the frame-to-frame poses between those of the other file: with {options} "
            + "the two paths agree.";
    }

    /// <summary>
    /// The file without times that has one row fewer than the other, unless the user has paired them.
    /// </summary>
    private static LoadedFile? ShortFile(LoadedFiles files, ScoreRequest request)
    {
        var shorter = (files.Truth.Timeline.Count - files.Estimate.Timeline.Count) switch
        {
            1 => files.Estimate,
            -1 => files.Truth,
            _ => null,
        };
        var isLeftToUs = request.FrameShift is null && request.TimeFactor == 1;

        // A file that starts at the identity has its starting pose, and so has lost some other row.
        var lacksStart = shorter is { IsTimed: false } && !StartsAtIdentity(shorter);
        return isLeftToUs && lacksStart ? shorter : null;
    }

    /// <summary>The identity, after the corrections that the file's poses have been through.</summary>
    private static Pose StartOf(LoadedFile file) =>
        (file.Poses.WorldFromWritten ?? Pose.Identity) * file.Source.Correction.MoveToCamera(Pose.Identity);

    private static bool StartsAtIdentity(LoadedFile file) =>
        file.Timeline.RowAt(0).Pose is { } first && ResetDetection.IsIdentity(StartOf(file).Inverse() * first);

    private static LoadedFile WithStart(LoadedFile file)
    {
        var steps = file.Timeline;
        var start = new PoseRow(Stamp: -1, StartOf(file), steps.RowAt(0).Map, Line: 0);
        List<PoseRow> rows = [start, .. Enumerable.Range(0, steps.Count).Select(i => steps.RowAt(i))];
        return file with { Timeline = PoseTimeline.Of(rows, FrameClock.Count(first: 0, rows.Count)) };
    }
}
