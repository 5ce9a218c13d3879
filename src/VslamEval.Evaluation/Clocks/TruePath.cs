using System.Runtime.CompilerServices;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Clocks;

/// <summary>Looks the truth up at any time, in seconds since its first.</summary>
internal sealed class TruePath
{
    /// <summary>A time this many seconds beyond an end of the truth is at that end.</summary>
    private const double Rounding = 1e-6;

    private readonly PoseTimeline _poses;
    private readonly double _longestStep;
    private readonly Lazy<double> _knownSeconds;

    /// <param name="timeline">The truth, with its lost poses.</param>
    public TruePath(PoseTimeline timeline)
    {
        _poses = timeline.Tracked;
        _longestStep = TimeMatching.MaxGapInPeriods * _poses.Period;
        _knownSeconds = new Lazy<double>(SumKnownSeconds);
        Timeline = timeline;
        Duration = timeline.Times[^1].SecondsSince(Origin);
    }

    public PoseTimeline Timeline { get; }

    public Timestamp Origin => Timeline.Times[0];

    public double Duration { get; }

    /// <summary>The seconds in which the pose is known, which leaves out the gaps.</summary>
    public double KnownSeconds => _knownSeconds.Value;

    /// <summary>The time of the row that is nearest, whether that has a pose or not.</summary>
    public Timestamp NearestTime(double seconds) => Timeline.Times[NearestOf(Timeline.Times, seconds)];

    /// <summary>The nearest pose, if that is within the tolerance.</summary>
    public Pose? Nearest(double seconds, double tolerance)
    {
        if (_poses.Count == 0)
        {
            return null;
        }

        var nearest = NearestOf(_poses.Times, seconds);
        var isNear = Math.Abs(_poses.Times[nearest].SecondsSince(Origin) - seconds) <= tolerance;
        return isNear ? _poses.RowAt(nearest).Pose : null;
    }

    /// <summary>The pose between two of the truth's. It is null beyond the ends, and in a gap.</summary>
    public Pose? Interpolate(double seconds)
    {
        if (_poses.Count < 2 || seconds < -Rounding || seconds > Duration + Rounding)
        {
            return null;
        }

        var next = Math.Max(1, FirstNotBefore(_poses.Times, seconds));
        var step = _poses.Times[next].SecondsSince(_poses.Times[next - 1]);
        var fraction = TimeAt(seconds).SecondsSince(_poses.Times[next - 1]) / step;
        if (step > _longestStep || fraction is < 0 or > 1)
        {
            return null;
        }

        var from = _poses.RowAt(next - 1).Pose!.Value;
        var to = _poses.RowAt(next).Pose!.Value;
        var position = from.Translation + fraction * (to.Translation - from.Translation);
        return new Pose(Rotation.Slerp(from.Rotation, to.Rotation, fraction), position);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumKnownSeconds()
    {
        var seconds = 0.0;
        for (var i = 1; i < _poses.Count; i++)
        {
            var step = _poses.Times[i].SecondsSince(_poses.Times[i - 1]);
            seconds += step <= _longestStep ? step : 0;
        }

        return seconds;
    }

    private Timestamp TimeAt(double seconds) => Origin.Plus(Math.Clamp(seconds, 0, Duration));

    private int NearestOf(Timestamp[] times, double seconds)
    {
        var next = FirstNotBefore(times, seconds);
        var previous = Math.Max(0, next - 1);
        var middle = (times[previous].SecondsSince(Origin) + times[next].SecondsSince(Origin)) / 2;
        return seconds <= middle ? previous : next;
    }

    /// <summary>The index of the first time that is not before the seconds, or else of the last one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FirstNotBefore(Timestamp[] times, double seconds)
    {
        var nanoseconds = TimeAt(seconds).Nanoseconds;
        var low = 0;
        var high = times.Length - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (times[middle].Nanoseconds < nanoseconds)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
