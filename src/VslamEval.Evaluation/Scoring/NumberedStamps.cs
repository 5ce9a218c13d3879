using VslamEval.Evaluation.Clocks;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>Notices stamps that were taken for times and are frame numbers, by trying them as such.</summary>
internal static class NumberedStamps
{
    /// <summary>Numbers suit the other file if this share of the estimate's poses finds a row in it.</summary>
    private const double MinPairedShare = 0.8;

    /// <summary>Returns the advice to give frames as the unit, if that mends the pairing, or else null.</summary>
    /// <param name="files">The files as they were read.</param>
    /// <param name="given">How their poses are associated now.</param>
    /// <param name="request">What the user has asked for.</param>
    /// <param name="isRefused">Whether that association is of no use at all.</param>
    public static string? Advise(LoadedFiles files, Association given, ScoreRequest request, bool isRefused)
    {
        var suspects = new List<Suspect>();
        if (files.Estimate.CouldBeNumbered)
        {
            var numbered = files with { Estimate = files.Estimate.AsNumbered() };
            suspects.Add(new Suspect(files.Estimate, numbered, "--time-unit frames"));
        }

        if (files.Truth.CouldBeNumbered)
        {
            var numbered = files with { Truth = files.Truth.AsNumbered() };
            suspects.Add(new Suspect(files.Truth, numbered, "--truth-time-unit frames"));
        }

        // Where both have such stamps, equal ones are paired whatever they mean.
        if (suspects is not [var suspect])
        {
            return null;
        }

        var byNumber = suspect.Files with { Truth = suspect.Files.Truth.WithEveryFrame() };
        var corrected = FrameCounting.Choose(byNumber, request with { TimeFactor = 1 }).Association;
        var gain = DescribeGain(suspect.File, isRefused ? null : given, corrected);
        if (gain is null)
        {
            return null;
        }

        var hasCorrection = request.Offset != 0 || request.EstimatesOffset || request.TimeFactor != 1;
        var instead = hasCorrection ? ", and no offset or factor," : "";
        return $"The stamps of {suspect.File.Path} seem to be frame numbers: with {suspect.Option}{instead} {gain}.";
    }

    /// <summary>
    /// A remark for stamps that look like frame numbers, and yet do not number the other file's rows.
    /// </summary>
    public static string? Remark(LoadedFiles files)
    {
        bool LooksNumbered(LoadedFile file) => file.CouldBeNumbered && FrameNumbers.LookLikeStampsOf(file.Poses);

        var isEstimate = LooksNumbered(files.Estimate);
        if (isEstimate == LooksNumbered(files.Truth))
        {
            return null;
        }

        var file = isEstimate ? files.Estimate : files.Truth;
        var option = isEstimate ? "--times" : "--truth-times";
        return $"The stamps of {file.Path} look like frame numbers. If they are, give the frames' times with {option}.";
    }

    /// <summary>What pairing by number gains, or null if it is no remedy.</summary>
    private static string? DescribeGain(LoadedFile suspect, Association? given, Association corrected)
    {
        if (given is not null && ClockTrial.Run(given, corrected) is { } trial)
        {
            return trial.Explains && ClockTrial.Follows(corrected) == true ? trial.DescribeGain() : null;
        }

        if (ClockCheck.DoMotionsAgree(corrected))
        {
            return "the motions of the two agree";
        }

        // Without a truth, or with a motion that tells nothing, only the number of pairs is left to judge by.
        var pairsMore =
            corrected.ShareWithin(Association.FrameTolerance) >= MinPairedShare
            && (given is null || given.ShareWithin(given.Tolerance) < MinPairedShare);
        var isPlausible = FrameNumbers.LookLikeStampsOf(suspect.Poses) && ClockTrial.Follows(corrected) != false;
        return pairsMore && isPlausible ? "the poses find their frames" : null;
    }

    /// <summary>
    /// A file whose stamps could be frame numbers, both files if they are, and the option that says so.
    /// </summary>
    private sealed record Suspect(LoadedFile File, LoadedFiles Files, string Option);
}
