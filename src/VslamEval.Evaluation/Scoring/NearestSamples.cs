using System.Collections;
using System.Runtime.CompilerServices;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>A sample for each true pose, with the estimate that is nearest in time if that is near enough.</summary>
/// <remarks>
/// A sample is put together when it is asked for, so that the poses of long files are held only once.
/// </remarks>
/// <param name="truth">The true poses, of which none is lost.</param>
/// <param name="estimate">The estimated poses, of which none is lost.</param>
/// <param name="tolerance">How many seconds two matched times may differ by.</param>
internal sealed class NearestSamples(PoseTimeline truth, PoseTimeline estimate, double tolerance)
    : IReadOnlyList<TrajectorySample>
{
    private readonly int[] _partners = TimeMatching.OneToOne(truth.Times, estimate.Times, tolerance);

    public int Count => _partners.Length;

    public int MatchedCount => Count - _partners.AsSpan().Count(-1);

    public TrajectorySample this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            var seconds = truth.Times[index].SecondsSince(truth.Times[0]);
            var truePose = truth.RowAt(index).Pose.GetValueOrDefault();
            if (_partners[index] < 0)
            {
                return new TrajectorySample(index, seconds, truePose, Estimate: null, Map: 0);
            }

            ref readonly var partner = ref estimate.RowAt(_partners[index]);
            return new TrajectorySample(index, seconds, truePose, partner.Pose, partner.Map);
        }
    }

    public IEnumerator<TrajectorySample> GetEnumerator()
    {
        for (var i = 0; i < Count; i++)
        {
            yield return this[i];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
