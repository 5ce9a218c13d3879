using System.Runtime.CompilerServices;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Clocks;

/// <summary>
/// The poses of an estimate's largest map, by which its clock is judged. Their times are in seconds since the first row
/// of the whole estimate.
/// </summary>
internal sealed class EstimatedPath
{
    /// <summary>A short stretch spans a twentieth of the poses, and at most five steps.</summary>
    private const int ShortStretchesPerPath = 20;
    private const int MaxShortSteps = 5;

    private readonly PoseTimeline _poses;
    private readonly int _first;

    /// <param name="timeline">The estimate, with its lost poses.</param>
    public EstimatedPath(PoseTimeline timeline)
    {
        Timeline = timeline;
        _poses = timeline.Tracked;
        (_first, Count) = LongestRunOfOneMap(_poses);
    }

    public PoseTimeline Timeline { get; }

    public Timestamp Origin => Timeline.Times[0];

    public int Count { get; }

    public double Duration => SecondsAt(Count - 1) - SecondsAt(0);

    /// <summary>The mean seconds from one pose to the next.</summary>
    public double MeanStep => Duration / (Count - 1);

    /// <summary>
    /// The steps from pose to pose that a short stretch spans. Over a few of them, motion stands out from the noise of
    /// single poses, and drift has not yet built up.
    /// </summary>
    public int ShortSteps => Math.Clamp(Count / ShortStretchesPerPath, 1, MaxShortSteps);

    public Timestamp TimeAt(int index) => _poses.Times[_first + index];

    public double SecondsAt(int index) => TimeAt(index).SecondsSince(Origin);

    public Pose PoseAt(int index) => _poses.RowAt(_first + index).Pose!.Value;

    /// <summary>Evenly spaced poses, after each of which there are so many more.</summary>
    public int[] Sample(int maxCount, int stepsAfter = 0)
    {
        var candidateCount = Math.Max(0, Count - stepsAfter);
        var indices = new int[Math.Min(maxCount, candidateCount)];
        for (var i = 0; i < indices.Length; i++)
        {
            indices[i] = (int)((long)i * candidateCount / indices.Length);
        }

        return indices;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int First, int Count) LongestRunOfOneMap(PoseTimeline poses)
    {
        var longest = (First: 0, Count: 0);
        var first = 0;
        for (var end = 1; end <= poses.Count; end++)
        {
            if (end == poses.Count || poses.RowAt(end).Map != poses.RowAt(first).Map)
            {
                longest = end - first > longest.Count ? (first, end - first) : longest;
                first = end;
            }
        }

        return longest;
    }
}
