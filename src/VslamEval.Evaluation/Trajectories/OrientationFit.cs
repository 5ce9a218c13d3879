using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Statistics;
using VslamEval.Results.Summaries;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>Measures the rotation error that is left once each map is turned to suit its orientations best.</summary>
/// <remarks>
/// The usual alignment is fitted to positions alone. A position error of d on a path of width w can turn it by about
/// d / w, and that angle is then in the error of every orientation, however good. This fit takes its place, with the
/// same poses and, for the alignment by yaw, about the same axis. <see cref="RotationFit"/> derives it.
/// </remarks>
internal static class OrientationFit
{
    /// <summary>In degrees. Null without orientations or scored poses.</summary>
    public static SummaryStatistics? ErrorsOf(AlignedTrajectory trajectory)
    {
        if (!trajectory.HasOrientations)
        {
            return null;
        }

        var degrees = new double[trajectory.ScoredCount];
        var count = 0;
        foreach (var map in trajectory.Maps)
        {
            var truthFromEstimate = BestTurn(trajectory, map);
            foreach (var sample in map.SampleIndices)
            {
                degrees[count++] = SampleError.DegreesUnder(truthFromEstimate, trajectory.Samples[sample].Pair);
            }
        }

        return Samples.StatisticsOf(degrees.AsSpan());
    }

    private static Rotation BestTurn(AlignedTrajectory trajectory, AlignedMap map)
    {
        var protocol = trajectory.Protocol;
        var fittedCount = Math.Min(map.PoseCount, protocol.AlignFirst ?? int.MaxValue);
        var fitted = new ListView<PosePair>(fittedCount, i => trajectory.Samples[map.SampleIndices[i]].Pair);
        var orientations = RotationFit.OrientationSum(fitted);
        return trajectory.Mode == AlignmentMode.Yaw
            ? RotationFit.BestAbout((protocol.Up ?? WorldAxis.Z).Direction(), orientations)
            : RotationFit.Best(orientations);
    }
}
