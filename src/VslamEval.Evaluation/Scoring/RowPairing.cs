using VslamEval.Evaluation.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>Pairs two files row by row, where one of them, or both, have no times.</summary>
internal static class RowPairing
{
    /// <summary>Gives the rows of one timeline the times of the other's, so that matching by time pairs them.</summary>
    public static void ShareTimes(
        LoadedFiles files,
        ScoreRequest request,
        List<StampedPose> truth,
        List<StampedPose> estimate
    )
    {
        if (truth.Count != estimate.Count)
        {
            throw UnequalLengths(files, truth.Count, estimate.Count);
        }

        var needsSeconds = request.Protocol.Rpe.Unit == RpeStep.Seconds;
        if (request.Offset != 0 || (needsSeconds && !files.EitherHasTimes))
        {
            throw new InputException(
                "--offset and --rpe in seconds need times. Give them with --times and --truth-times."
            );
        }

        if (files.Estimate.Poses.IsTimed)
        {
            CopyTimes(from: estimate, to: truth);
        }
        else
        {
            CopyTimes(from: truth, to: estimate);
        }
    }

    /// <summary>Only the row says which pose is which, so files of unequal length are never cut to fit.</summary>
    private static InputException UnequalLengths(LoadedFiles files, int trueCount, int estimatedCount)
    {
        var missingOptions = new List<string>();
        if (!files.Estimate.Poses.IsTimed)
        {
            missingOptions.Add("--times");
        }

        if (!files.Truth.Poses.IsTimed)
        {
            missingOptions.Add("--truth-times");
        }

        return new InputException(
            $"{files.Truth.Poses.Path} has {trueCount} poses and {files.Estimate.Poses.Path} has {estimatedCount}. "
                + "Without times they pair by row, and a lost frame would shift every later one. "
                + $"Give a time for each pose with {string.Join(" and ", missingOptions)}."
        );
    }

    private static void CopyTimes(List<StampedPose> from, List<StampedPose> to)
    {
        for (var i = 0; i < to.Count; i++)
        {
            to[i] = to[i] with { Time = from[i].Time };
        }
    }
}
