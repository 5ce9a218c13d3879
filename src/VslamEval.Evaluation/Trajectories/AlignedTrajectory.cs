using System.Runtime.CompilerServices;
using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>
/// An estimated trajectory, moved into the true world. Each of the system's maps has its own world frame, and so its
/// own alignment. A sample is scored if it has an estimate, and its map has enough poses to be aligned.
/// </summary>
internal sealed class AlignedTrajectory
{
    private const int Unscored = -1;

    private readonly List<AlignedMap> _maps = [];
    private readonly double[] _pathLengths;

    /// <summary>For each sample, the position of its map among the aligned ones.</summary>
    private readonly int[] _mapOfSample;

    /// <param name="samples">In order of time.</param>
    /// <param name="protocol">With its alignment settled.</param>
    /// <param name="hasOrientations">Whether both the truth and the estimate have orientations.</param>
    public AlignedTrajectory(IReadOnlyList<TrajectorySample> samples, Protocol protocol, bool hasOrientations = true)
    {
        Samples = samples;
        Protocol = protocol;
        HasOrientations = hasOrientations && !MissingOrientations.InEstimate(samples);
        if (Mode == AlignmentMode.Origin && !HasOrientations)
        {
            throw new InputException(
                "--align origin needs the first orientation of both the truth and the estimate, and one has positions "
                    + "only. To see the drift, fit the start instead, as with --align se3 --align-first 50."
            );
        }

        _pathLengths = TruePathLengths(samples);
        _mapOfSample = new int[samples.Count];
        Array.Fill(_mapOfSample, Unscored);
        foreach (var (id, estimated) in EstimatedSamplesByMap(samples))
        {
            if (MapCount == 0 && !protocol.KeepStart)
            {
                SetAsidePlaceholders(estimated);
            }

            MapCount++;
            if (estimated.Count >= MinPoses)
            {
                AlignMap(id, [.. estimated]);
            }
        }
    }

    public IReadOnlyList<TrajectorySample> Samples { get; }

    public Protocol Protocol { get; }

    public AlignmentMode Mode => Protocol.Alignment!.Value;

    /// <summary>Without orientations, only the positions of the poses mean anything.</summary>
    public bool HasOrientations { get; }

    /// <summary>How many of the first estimates are placeholders, which are not scored.</summary>
    public int PosesBeforeStart { get; private set; }

    /// <summary>The pose that these placeholders have, if there are any.</summary>
    public Pose? Placeholder { get; private set; }

    /// <summary>A time after the last placeholder, and before the first real pose.</summary>
    public double StartSeconds { get; private set; } = double.NegativeInfinity;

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

    public bool IsScored(int sample) => _mapOfSample[sample] != Unscored;

    /// <summary>The length of the true path from the first sample to this one, in metres.</summary>
    public double PathLengthAt(int sample) => _pathLengths[sample];

    /// <summary>The estimated position of a scored sample in the true world.</summary>
    public Vector3d AlignedPositionAt(int sample) => AlignmentAt(sample) * Samples[sample].Pair.Estimate.Translation;

    /// <summary>The estimated orientation of a scored sample in the true world.</summary>
    public Rotation AlignedOrientationAt(int sample) => (AlignmentAt(sample) * Samples[sample].Pair.Estimate).Rotation;

    /// <summary>The absolute error of a scored sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SampleError ErrorAt(int sample) => SampleError.OfPose(Samples[sample].Pair, AlignmentAt(sample));

    /// <summary>The relative error between two scored samples of one map.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SampleError ErrorOver(Stretch stretch) =>
        SampleError.OfMotion(Samples[stretch.From].Pair, Samples[stretch.To].Pair, AlignmentAt(stretch.From).Scale);

    /// <summary>The samples of the largest map, for checks that fit an alignment of their own.</summary>
    public IReadOnlyList<TrajectorySample> LargestMapAsGiven()
    {
        var sampleIndices = LargestMap?.SampleIndices ?? [];
        return new ListView<TrajectorySample>(sampleIndices.Length, i => Samples[sampleIndices[i]]);
    }

    private static double[] TruePathLengths(IReadOnlyList<TrajectorySample> samples)
    {
        var lengths = new double[samples.Count];
        var previous = samples.Count > 0 ? samples[0].Truth.Translation : default;
        for (var i = 1; i < lengths.Length; i++)
        {
            var position = samples[i].Truth.Translation;
            lengths[i] = lengths[i - 1] + (position - previous).Length;
            previous = position;
        }

        return lengths;
    }

    /// <summary>The maps in the order of their first poses.</summary>
    private static OrderedDictionary<int, List<int>> EstimatedSamplesByMap(IReadOnlyList<TrajectorySample> samples)
    {
        var maps = new OrderedDictionary<int, List<int>>();
        for (var i = 0; i < samples.Count; i++)
        {
            var sample = samples[i];
            if (sample.Estimate is null)
            {
                continue;
            }

            if (!maps.TryGetValue(sample.Map, out var sampleIndices))
            {
                // Most trajectories have one map, which then never has to grow.
                sampleIndices = new List<int>(capacity: maps.Count == 0 ? samples.Count : 0);
                maps.Add(sample.Map, sampleIndices);
            }

            sampleIndices.Add(i);
        }

        return maps;
    }

    private Similarity AlignmentAt(int sample) => _maps[_mapOfSample[sample]].Alignment.TruthFromEstimate;

    private void SetAsidePlaceholders(List<int> firstMap)
    {
        var map = new ListView<TrajectorySample>(firstMap.Count, i => Samples[firstMap[i]]);
        PosesBeforeStart = LateStart.CountPlaceholders(map, HasOrientations);
        if (PosesBeforeStart > 0)
        {
            Placeholder = map[0].Estimate;
            StartSeconds = (map[PosesBeforeStart - 1].Seconds + map[PosesBeforeStart].Seconds) / 2;
            firstMap.RemoveRange(0, PosesBeforeStart);
        }
    }

    private void AlignMap(int id, int[] sampleIndices)
    {
        var fittedCount = Math.Min(sampleIndices.Length, Protocol.AlignFirst ?? int.MaxValue);
        var fitted = new ListView<PosePair>(fittedCount, i => Samples[sampleIndices[i]].Pair);
        var alignment = TrajectoryAlignment.Fit(fitted, Mode, Protocol.Up ?? WorldAxis.Z);
        foreach (var sample in sampleIndices)
        {
            _mapOfSample[sample] = _maps.Count;
        }

        _maps.Add(new AlignedMap(id, sampleIndices, alignment));
    }
}
