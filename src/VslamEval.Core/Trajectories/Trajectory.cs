namespace VslamEval.Trajectories;

/// <summary>A camera's pose as a function of time, interpolated between keyframes.</summary>
/// <param name="keyframes">At least one keyframe, in strictly rising order of time.</param>
/// <param name="isSpline">
/// Whether to follow a <see cref="Spline"/>. Otherwise position and rotation each change at a constant rate from one
/// keyframe to the next.
/// </param>
internal sealed class Trajectory(IReadOnlyList<Keyframe> keyframes, bool isSpline = false)
{
    private const decimal NanosecondsPerSecond = 1e9m;

    private readonly long[] _keyframeNanoseconds = [.. keyframes.Select(keyframe => keyframe.Time.Nanoseconds)];

    /// <summary>Through two keyframes the natural spline is a straight line, so it needs three to matter.</summary>
    private readonly Spline? _spline = isSpline && keyframes.Count > 2 ? new Spline(keyframes) : null;

    public IReadOnlyList<Keyframe> Keyframes => keyframes;

    public bool IsSpline => isSpline;

    public Timestamp Start => keyframes[0].Time;

    public Timestamp End => keyframes[^1].Time;

    /// <summary>
    /// The world-from-camera pose at a time. Past either end the motion continues at its end velocity.
    /// </summary>
    public Pose At(Timestamp time)
    {
        if (keyframes.Count == 1)
        {
            return keyframes[0].WorldFromCamera;
        }

        var match = Array.BinarySearch(_keyframeNanoseconds, time.Nanoseconds);
        if (match >= 0)
        {
            return keyframes[match].WorldFromCamera;
        }

        // A time outside the keyframes belongs to the first or last segment, with a fraction outside 0 to 1.
        var firstLater = ~match;
        var segment = Math.Clamp(firstLater, 1, keyframes.Count - 1) - 1;
        var from = keyframes[segment];
        var to = keyframes[segment + 1];
        var fraction = time.SecondsSince(from.Time) / to.Time.SecondsSince(from.Time);

        if (_spline is not null)
        {
            return _spline.At(segment, fraction);
        }

        return InterpolateLinearly(from.WorldFromCamera, to.WorldFromCamera, fraction);
    }

    /// <summary>
    /// The time of a frame, where frame 0 is at the first keyframe. It is computed from the index in decimal, so that
    /// no error builds up along the sequence.
    /// </summary>
    public Timestamp FrameTime(long index, double frameRate)
    {
        var nanosecondsSinceStart = decimal.Round(index * NanosecondsPerSecond / (decimal)frameRate);
        return new Timestamp(Start.Nanoseconds + (long)nanosecondsSinceStart);
    }

    /// <summary>The number of frames up to and including the last keyframe's time.</summary>
    public long FrameCount(double frameRate)
    {
        // The extra half nanosecond admits a last frame whose time is rounded down to that of the last keyframe.
        var nanoseconds = (decimal)End.Nanoseconds - Start.Nanoseconds + 0.5m;
        var framePeriods = nanoseconds * (decimal)frameRate / NanosecondsPerSecond;
        return (long)decimal.Floor(framePeriods) + 1;
    }

    private static Pose InterpolateLinearly(Pose from, Pose to, double fraction)
    {
        var rotation = Rotation.Slerp(from.Rotation, to.Rotation, fraction);
        var position = from.Translation + fraction * (to.Translation - from.Translation);
        return new Pose(rotation, position);
    }
}
