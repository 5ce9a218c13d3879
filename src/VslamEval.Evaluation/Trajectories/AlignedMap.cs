using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>The poses that a system estimated in one of its maps, and where that map lies in the true world.</summary>
/// <param name="Id">The system's number for the map.</param>
/// <param name="SampleIndices">The positions of its poses in the list of samples, in order of time.</param>
/// <param name="Alignment">The transform from the map's world frame to the true one.</param>
internal sealed record AlignedMap(int Id, int[] SampleIndices, TrajectoryAlignment Alignment)
{
    public int PoseCount => SampleIndices.Length;

    /// <summary>The stretches from each pose to the one that many poses later.</summary>
    public IEnumerable<Stretch> StretchesOver(int poses)
    {
        for (var to = poses; to < SampleIndices.Length; to++)
        {
            yield return new Stretch(SampleIndices[to - poses], SampleIndices[to]);
        }
    }
}
