namespace VslamEval;

internal readonly record struct Keyframe(Timestamp Time, Pose WorldFromCamera);

/// <summary>A camera's pose at any time, from keyframes in strictly rising order.</summary>
internal sealed class Trajectory(IReadOnlyList<Keyframe> keyframes, bool isSpline = false)
{
    private readonly long[] _times = [.. keyframes.Select(keyframe => keyframe.Time.Nanoseconds)];
    private readonly Spline? _spline = isSpline && keyframes.Count > 2 ? new(keyframes) : null;

    public IReadOnlyList<Keyframe> Keyframes => keyframes;

    public bool IsSpline => isSpline;

    public Timestamp Start => keyframes[0].Time;

    public Timestamp End => keyframes[^1].Time;

    /// <summary>Linear in position and spherical in rotation, or on the spline. Past either end the motion continues at its end velocity.</summary>
    public Pose At(Timestamp time)
    {
        var found = Array.BinarySearch(_times, time.Nanoseconds);
        if (found >= 0 || keyframes.Count == 1)
        {
            return keyframes[Math.Max(found, 0)].WorldFromCamera;
        }

        var next = Math.Clamp(~found, 1, keyframes.Count - 1);
        var (from, to) = (keyframes[next - 1], keyframes[next]);
        var fraction = time.SecondsSince(from.Time) / to.Time.SecondsSince(from.Time);
        var (a, b) = (from.WorldFromCamera, to.WorldFromCamera);
        return _spline?.At(next - 1, fraction)
            ?? new(
                Rotation.Slerp(a.Rotation, b.Rotation, fraction),
                a.Translation + fraction * (b.Translation - a.Translation)
            );
    }

    /// <summary>Computed from the index in decimal, so that no error builds up along the sequence.</summary>
    public Timestamp FrameTime(long index, double frameRate) =>
        new(Start.Nanoseconds + (long)decimal.Round(index * 1e9m / (decimal)frameRate));

    /// <summary>The frames up to and including the last keyframe's time.</summary>
    public long FrameCount(double frameRate) =>
        (long)decimal.Floor(((decimal)End.Nanoseconds - Start.Nanoseconds + 0.5m) * (decimal)frameRate / 1e9m) + 1;
}
