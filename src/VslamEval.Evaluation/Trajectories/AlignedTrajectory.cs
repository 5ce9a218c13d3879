using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>
/// An estimated trajectory, moved into the true world. Each of the system's maps has its own world frame, and so its
/// own alignment. A sample is scored if it has an estimate, and its map has enough poses to be aligned.
/// </summary>
internal sealed class AlignedTrajectory
{
    private readonly List<AlignedMap> _maps = [];
    private readonly Pose?[] _alignedEstimates;
    private readonly double[] _pathLengths;

    /// <param name="samples">In order of time.</param>
    /// <param name="mode">The kind of transform to fit.</param>
    /// <param name="alignFirst">Fit to no more than this many first poses of each map; null for all.</param>
    public AlignedTrajectory(IReadOnlyList<TrajectorySample> samples, AlignmentMode mode, int? alignFirst = null)
    {
        Samples = samples;
        Mode = mode;
        _alignedEstimates = new Pose?[samples.Count];
        _pathLengths = TruePathLengths(samples);

        var estimated = Enumerable.Range(0, samples.Count).Where(i => samples[i].Estimate is not null);
        foreach (var map in estimated.GroupBy(i => samples[i].Map))
        {
            MapCount++;
            int[] sampleIndices = [.. map];
            if (sampleIndices.Length >= MinPoses)
            {
                AlignMap(map.Key, sampleIndices, alignFirst);
            }
        }
    }

    public IReadOnlyList<TrajectorySample> Samples { get; }

    public AlignmentMode Mode { get; }

    /// <summary>The maps that have enough poses to be aligned.</summary>
    public IReadOnlyList<AlignedMap> Maps => _maps;

    /// <summary>How many maps have any pose, whether they are aligned or not.</summary>
    public int MapCount { get; }

    public AlignedMap? LargestMap => _maps.MaxBy(map => map.PoseCount);

    /// <summary>
    /// The poses that a map needs to be scored. A fit to fewer leaves no error, so a system that reset at every frame
    /// would score perfectly.
    /// </summary>
    public int MinPoses =>
        Mode switch
        {
            AlignmentMode.None => 1,
            AlignmentMode.Origin => 2,
            _ => 3,
        };

    public int ScoredCount => _maps.Sum(map => map.PoseCount);

    /// <summary>The true and the aligned pose of each scored sample, in order of time.</summary>
    public IEnumerable<PosePair> ScoredPairs => Enumerable.Range(0, Samples.Count).Where(IsScored).Select(PairAt);

    /// <summary>The stretches from each scored pose to the next one of its map.</summary>
    public IEnumerable<Stretch> ConsecutivePoses => _maps.SelectMany(map => map.StretchesOver(poses: 1));

    public bool IsScored(int sample) => _alignedEstimates[sample] is not null;

    /// <summary>The true and the aligned pose of a sample, which must be scored.</summary>
    public PosePair PairAt(int sample) => new(Samples[sample].Truth, _alignedEstimates[sample]!.Value);

    /// <summary>The length of the true path from the first sample to this one, in metres.</summary>
    public double PathLengthAt(int sample) => _pathLengths[sample];

    /// <summary>
    /// The true and the estimated motion over a stretch, each in its own camera's frame at the start.
    /// </summary>
    public PosePair MotionOver(Stretch stretch)
    {
        var start = PairAt(stretch.From);
        var end = PairAt(stretch.To);
        return new PosePair(start.Truth.Inverse() * end.Truth, start.Estimate.Inverse() * end.Estimate);
    }

    /// <summary>The poses of the largest map before their alignment, for checks that fit their own.</summary>
    public IReadOnlyList<PosePair> LargestMapAsGiven()
    {
        var sampleIndices = LargestMap?.SampleIndices ?? [];
        return [.. sampleIndices.Select(PairAsGiven)];
    }

    private static double[] TruePathLengths(IReadOnlyList<TrajectorySample> samples)
    {
        var lengths = new double[samples.Count];
        for (var i = 1; i < samples.Count; i++)
        {
            var step = samples[i].Truth.Translation - samples[i - 1].Truth.Translation;
            lengths[i] = lengths[i - 1] + step.Length;
        }

        return lengths;
    }

    private void AlignMap(int id, int[] sampleIndices, int? alignFirst)
    {
        PosePair[] fitted = [.. sampleIndices.Take(alignFirst ?? int.MaxValue).Select(PairAsGiven)];
        var alignment = TrajectoryAlignment.Fit(fitted, Mode);
        foreach (var sample in sampleIndices)
        {
            _alignedEstimates[sample] = alignment.TruthFromEstimate * Samples[sample].Estimate!.Value;
        }

        _maps.Add(new AlignedMap(id, sampleIndices, alignment));
    }

    private PosePair PairAsGiven(int sample) => new(Samples[sample].Truth, Samples[sample].Estimate!.Value);
}
