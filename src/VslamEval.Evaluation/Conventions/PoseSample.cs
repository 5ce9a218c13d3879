using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Statistics;
using VslamEval.Evaluation.Trajectories;

namespace VslamEval.Evaluation.Conventions;

/// <summary>
/// The poses on which advice is tried. A long trajectory is thinned, since it may be aligned some hundred times.
/// </summary>
internal sealed class PoseSample
{
    private const int MaxPoses = 400;

    /// <param name="all">The samples of one map, each with an estimate, before their alignment.</param>
    /// <param name="origins">Where their poses come from.</param>
    public PoseSample(IReadOnlyList<TrajectorySample> all, PoseOrigins origins)
    {
        All = all;
        Origins = origins;
        Indices = Subsample.Evenly(new ListView<int>(all.Count, index => index), MaxPoses);
        Truth = new SampledPoses(origins.Truth, new ListView<Pose>(all.Count, i => all[i].Truth), Indices);
        Estimate = new SampledPoses(
            origins.Estimate,
            new ListView<Pose>(all.Count, i => all[i].Pair.Estimate),
            Indices
        );
        Given = new Reading(origins.Truth.Given, origins.Estimate.Given);
        Pairs = Read(Given);
    }

    public IReadOnlyList<TrajectorySample> All { get; }

    public PoseOrigins Origins { get; }

    public SampledPoses Truth { get; }

    public SampledPoses Estimate { get; }

    /// <summary>The position of each sampled pose among <see cref="All"/>.</summary>
    public int[] Indices { get; }

    /// <summary>The reading that the user has asked for.</summary>
    public Reading Given { get; }

    /// <summary>The sampled poses under that reading.</summary>
    public PosePair[] Pairs { get; }

    /// <summary>What follows a figure in a message, if the figure is not that of all poses.</summary>
    public string Remark => Indices.Length < All.Count ? $" on a sample of {Indices.Length} poses" : "";

    public double SecondsAt(int position) => All[Indices[position]].Seconds;

    /// <summary>The sampled poses as they would be with other options.</summary>
    public PosePair[] Read(Reading reading)
    {
        var truth = Truth.Read(reading.Truth);
        var estimate = Estimate.Read(reading.Estimate);
        var pairs = new PosePair[truth.Length];
        for (var i = 0; i < pairs.Length; i++)
        {
            pairs[i] = new PosePair(truth[i], estimate[i]);
        }

        return pairs;
    }
}
