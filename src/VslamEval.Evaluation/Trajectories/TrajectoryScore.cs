using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Statistics;
using VslamEval.Results.Summaries;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>Measures the errors of an aligned trajectory.</summary>
/// <remarks>
/// <para>
/// Let Tᵢ be the true pose of sample i, and Eᵢ the estimate after alignment, both world-from-camera. The absolute
/// trajectory error (ATE) of the sample is the distance between their positions, and its rotation error is the angle of
/// Tᵢ⁻¹ Eᵢ. The root mean square of the ATE is the very quantity that a fitted alignment minimises. It judges the shape
/// of the whole path, so that one early mistake weighs on every pose.
/// </para>
/// <para>
/// The relative pose error (RPE) judges the drift over a stretch from sample i to sample j. It is the length of the
/// translation, and the angle, of
/// <code>(Tᵢ⁻¹ Tⱼ)⁻¹ (Eᵢ⁻¹ Eⱼ).</code>
/// A rotation keeps lengths, so that length is the distance between the translations of the two motions, and
/// <see cref="PoseError"/> serves for both errors. The rigid part of the alignment cancels in Eᵢ⁻¹ Eⱼ, and only its
/// scale is left. No stretch reaches from one map into another.
/// </para>
/// <para>KITTI's drift is the same error over stretches of 100 to 800 m, each divided by its nominal length.</para>
/// </remarks>
internal sealed class TrajectoryScore
{
    public TrajectoryScore(AlignedTrajectory trajectory, RpeStep rpeStep, Coverage coverage)
    {
        Trajectory = trajectory;
        RpeStretches = [.. trajectory.Maps.SelectMany(map => Stretches.ForRpe(trajectory, map, rpeStep))];
        Metrics = new TrajectoryMetrics
        {
            Alignment = TrajectoryAlignment.NameOf(trajectory.Mode),
            Scale = ScaleOfLargestMap(),
            Pairs = trajectory.ScoredCount,
            Coverage = coverage.Share,
            LongestGap = coverage.LongestGapSeconds,
            LongestGapFrames = coverage.LongestGapFrames,
            Maps = trajectory.MapCount,
            Resets = Math.Max(0, trajectory.MapCount - 1),
            PathLength = ScoredPathLength(),
            Ate = Samples.StatisticsOf(trajectory.ScoredPairs.Select(PoseError.Translation)),
            Rotation = Samples.StatisticsOf(trajectory.ScoredPairs.Select(PoseError.RotationDegrees)),
            Frobenius = Samples.StatisticsOf(trajectory.ScoredPairs.Select(PoseError.Frobenius)),
            Rpe = MeasureRpe(),
            Kitti = MeasureKittiDrift(),
        };
    }

    public AlignedTrajectory Trajectory { get; }

    /// <summary>The stretches over which the RPE is taken.</summary>
    public IReadOnlyList<Stretch> RpeStretches { get; }

    public TrajectoryMetrics Metrics { get; }

    /// <summary>
    /// Aligns and measures samples that are the frames of a sequence, each of which should have a pose.
    /// </summary>
    /// <param name="samples">In order of time.</param>
    /// <param name="protocol">With its alignment settled.</param>
    public static TrajectoryScore OfFrames(IReadOnlyList<TrajectorySample> samples, Protocol protocol)
    {
        var trajectory = new AlignedTrajectory(samples, protocol.Alignment!.Value, protocol.AlignFirst);
        double[] seconds = [.. samples.Select(sample => sample.Seconds)];
        bool[] isScored = [.. Enumerable.Range(0, samples.Count).Select(trajectory.IsScored)];
        return new TrajectoryScore(trajectory, protocol.Rpe, Coverage.Of(seconds, isScored));
    }

    private double? ScaleOfLargestMap()
    {
        if (Trajectory.LargestMap?.Alignment is not { } alignment)
        {
            return null;
        }

        var isUnobservable = Trajectory.Mode == AlignmentMode.Sim3 && alignment.Shape == PathShape.Motionless;
        return isUnobservable ? null : alignment.TruthFromEstimate.Scale;
    }

    /// <summary>The length of the true path, in straight lines from each scored pose to the next of its map.</summary>
    private double? ScoredPathLength()
    {
        if (Trajectory.ScoredCount == 0)
        {
            return null;
        }

        var length = 0.0;
        foreach (var (from, to) in Trajectory.ConsecutivePoses)
        {
            var step = Trajectory.Samples[to].Truth.Translation - Trajectory.Samples[from].Truth.Translation;
            length += step.Length;
        }

        return length;
    }

    private RelativePoseErrors MeasureRpe()
    {
        using var translations = new Samples(spillFolder: null);
        using var rotations = new Samples(spillFolder: null);
        foreach (var stretch in RpeStretches)
        {
            var motion = Trajectory.MotionOver(stretch);
            translations.Add(PoseError.Translation(motion));
            rotations.Add(PoseError.RotationDegrees(motion));
        }

        return new RelativePoseErrors(RpeStretches.Count, translations.Summarise(), rotations.Summarise());
    }

    private KittiDrift? MeasureKittiDrift()
    {
        var translationShares = new List<double>();
        var degreesPerMetre = new List<double>();
        foreach (var segment in Trajectory.Maps.SelectMany(map => Stretches.ForKitti(Trajectory, map)))
        {
            var motion = Trajectory.MotionOver(segment.Stretch);
            translationShares.Add(PoseError.Translation(motion) / segment.NominalLength);
            degreesPerMetre.Add(PoseError.RotationDegrees(motion) / segment.NominalLength);
        }

        if (translationShares.Count == 0)
        {
            return null;
        }

        return new KittiDrift(
            Segments: translationShares.Count,
            TranslationPercent: 100 * translationShares.Average(),
            RotationDegreesPerMetre: degreesPerMetre.Average()
        );
    }
}
