using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Statistics;
using VslamEval.Evaluation.Trajectories.Tracking;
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
/// The rigid part of the alignment cancels in Eᵢ⁻¹ Eⱼ, and only its scale is left. No stretch reaches from one map into
/// another. <see cref="SampleError"/> computes both errors.
/// </para>
/// <para>
/// Across a gap in the truth, neither the number of poses nor the path's length is known, so stretches that are
/// measured in those stop at one. Without orientations there is no Tᵢ⁻¹, and so no error but the ATE.
/// </para>
/// </remarks>
internal sealed class TrajectoryScore
{
    private readonly GapCrossings _crossings;

    public TrajectoryScore(AlignedTrajectory trajectory, TrackedRun run)
    {
        var coverage = run.Coverage;
        Trajectory = trajectory;
        _crossings = new GapCrossings(trajectory.Samples, coverage.TruthGaps);

        AbsoluteErrors? absolute = null;
        RelativePoseErrors? relative = null;
        KittiDrift? drift = null;
        SummaryStatistics? rotationAfterOwnFit = null;
        Parallel.Invoke(
            () => absolute = MeasureAbsoluteErrors(),
            () => relative = MeasureRpe(),
            () => rotationAfterOwnFit = OrientationFit.ErrorsOf(trajectory),
            () => drift = trajectory.HasOrientations ? KittiMetric.Measure(trajectory, _crossings) : null
        );

        var tracked = TrackedTime.Of(run, trajectory);
        Metrics = new TrajectoryMetrics
        {
            Alignment = TrajectoryAlignment.NameOf(trajectory.Mode),
            Scale = ScaleOfLargestMap(),
            Pairs = trajectory.ScoredCount,
            UnscoredPoses = run.EstimatedPoses - trajectory.ScoredCount,
            Coverage = coverage.Share,
            LongestGap = run.HasTimes ? coverage.LongestGapSeconds : null,
            LongestGapFrames = coverage.LongestGapFrames,
            TrackedShare = tracked.Share,
            LongestLoss = tracked.LongestLoss,
            TimeToStart = tracked.SecondsToStart,
            FramesToStart = tracked.FramesToStart,
            KeyframesOnly = tracked.KeyframesOnly,
            Maps = trajectory.MapCount,
            Resets = Math.Max(0, trajectory.MapCount - 1),
            PathLength = ScoredPathLength(),
            PositionsOnly = !trajectory.HasOrientations,
            Ate = absolute!.Ate,
            Rotation = absolute.Rotation,
            RotationAfterOwnFit = rotationAfterOwnFit,
            Frobenius = absolute.Frobenius,
            Rpe = relative!,
            Kitti = drift,
        };
    }

    public AlignedTrajectory Trajectory { get; }

    /// <summary>The stretches over which the RPE is taken.</summary>
    public IEnumerable<Stretch> RpeStretches => AllRpeStretches().Where(IsMeasurable);

    public IReadOnlyList<TruthGap> TruthGaps => _crossings.Gaps;

    public TrajectoryMetrics Metrics { get; }

    /// <summary>
    /// Aligns and measures samples that are the frames of a sequence, each of which should have a pose.
    /// </summary>
    /// <param name="samples">In order of time.</param>
    /// <param name="protocol">With its alignment settled.</param>
    /// <param name="hasOrientations">Whether both the truth and the estimate have orientations.</param>
    /// <param name="scale">What the estimate says of its scale, if anything.</param>
    /// <param name="posesWithoutTruth">How many further poses there are, in frames that have no sample.</param>
    public static TrajectoryScore OfFrames(
        IReadOnlyList<TrajectorySample> samples,
        Protocol protocol,
        bool hasOrientations = true,
        MapScale? scale = null,
        int posesWithoutTruth = 0
    )
    {
        var trajectory = new AlignedTrajectory(samples, protocol, hasOrientations);
        double[] seconds = [.. samples.Select(sample => sample.Seconds)];
        bool[] isScored = [.. Enumerable.Range(0, samples.Count).Select(trajectory.IsScored)];
        var coverage = Coverage.Of(seconds, isScored) with { TruthGaps = TruthGap.WithFramesInside(samples, seconds) };
        var truePoses = new ListView<Pose>(samples.Count, i => samples[i].Truth);
        var run = new TrackedRun(coverage, truePoses, PoseSeconds: [.. seconds.Where((_, i) => isScored[i])])
        {
            MomentsAreFrames = true,
            Scale = scale,
            EstimatedPoses = samples.Count(sample => sample.Estimate is not null) + posesWithoutTruth,
        };
        return new TrajectoryScore(trajectory, run);
    }

    private IEnumerable<Stretch> AllRpeStretches() =>
        Trajectory.HasOrientations
            ? Trajectory.Maps.SelectMany(map => Stretches.ForRpe(Trajectory, map, Trajectory.Protocol.Rpe))
            : [];

    private bool IsMeasurable(Stretch ofRpe) =>
        !_crossings.Crosses(ofRpe) || Trajectory.Protocol.Rpe.Unit == RpeStep.Seconds;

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
        foreach (var map in Trajectory.Maps)
        {
            var previous = Trajectory.Samples[map.SampleIndices[0]].Truth.Translation;
            foreach (var sample in map.SampleIndices)
            {
                var position = Trajectory.Samples[sample].Truth.Translation;
                length += (position - previous).Length;
                previous = position;
            }
        }

        return length;
    }

    private AbsoluteErrors MeasureAbsoluteErrors()
    {
        var distances = new double[Trajectory.ScoredCount];
        var degrees = new double[Trajectory.ScoredCount];
        var count = 0;
        for (var sample = 0; sample < Trajectory.Samples.Count; sample++)
        {
            if (Trajectory.IsScored(sample))
            {
                var error = Trajectory.ErrorAt(sample);
                distances[count] = error.Metres;
                degrees[count] = error.Degrees;
                count++;
            }
        }

        var ate = Samples.StatisticsOf(distances.AsSpan());
        if (!Trajectory.HasOrientations)
        {
            return new AbsoluteErrors(ate, Rotation: null, Frobenius: null);
        }

        // The distances are done with, and their array is large.
        var norms = distances;
        for (var i = 0; i < count; i++)
        {
            norms[i] = SampleError.FrobeniusOf(double.DegreesToRadians(degrees[i]));
        }

        return new AbsoluteErrors(ate, Samples.StatisticsOf(degrees.AsSpan()), Samples.StatisticsOf(norms.AsSpan()));
    }

    private RelativePoseErrors MeasureRpe()
    {
        // At most one stretch starts at each pose.
        var distances = new double[Trajectory.ScoredCount];
        var degrees = new double[Trajectory.ScoredCount];
        var count = 0;
        var acrossGaps = 0;
        foreach (var stretch in AllRpeStretches())
        {
            if (!IsMeasurable(stretch))
            {
                acrossGaps++;
                continue;
            }

            var error = Trajectory.ErrorOver(stretch);
            distances[count] = error.Metres;
            degrees[count] = error.Degrees;
            count++;
        }

        return new RelativePoseErrors(
            Pairs: count,
            Translation: Samples.StatisticsOf(distances.AsSpan(0, count)),
            Rotation: Samples.StatisticsOf(degrees.AsSpan(0, count))
        )
        {
            AcrossGaps = acrossGaps,
        };
    }

    private sealed record AbsoluteErrors(
        SummaryStatistics? Ate,
        SummaryStatistics? Rotation,
        SummaryStatistics? Frobenius
    );
}
