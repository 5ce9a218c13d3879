namespace VslamEval.Evaluation.Trajectories;

/// <summary>
/// Recognises an estimate of positions only that does not say so. A log has an orientation in every pose, so one that
/// was made from positions has the identity there, or whatever a correction has made of that.
/// </summary>
internal static class MissingOrientations
{
    /// <summary>No system misses a turn of more than this many degrees altogether.</summary>
    private const double MinTrueDegrees = 2;

    /// <summary>Whether the estimate moves, and every orientation is the same although the truth turns.</summary>
    public static bool InEstimate(IReadOnlyList<TrajectorySample> samples)
    {
        TrajectorySample? first = null;
        var estimateMoves = false;
        var truthTurns = false;
        foreach (var sample in samples)
        {
            if (sample.Estimate is not { } estimate)
            {
                continue;
            }

            first ??= sample;
            var start = first.Value.Pair;
            if (estimate.Rotation != start.Estimate.Rotation)
            {
                return false;
            }

            var turn = start.Truth.Rotation.Inverse() * sample.Truth.Rotation;
            estimateMoves |= estimate.Translation != start.Estimate.Translation;
            truthTurns |= turn.Angle > double.DegreesToRadians(MinTrueDegrees);
        }

        return estimateMoves && truthTurns;
    }
}
