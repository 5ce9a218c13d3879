using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>What a filter's map management knows of a landmark: its record of matches, and what the log last heard of it.</summary>
internal abstract class TrackedFeature(long id)
{
    private (Vector3d Position, double Deviation)? _position;
    private Vector3d? _direction;

    public long Id => id;

    public int Matches { get; private set; }

    public int Misses { get; private set; }

    public int MissesInARow { get; private set; }

    /// <summary>The frames since it was last looked for.</summary>
    public int FramesUnseen { get; set; }

    /// <summary>Missed more often than found, or for longer than something would hide it.</summary>
    public bool IsUnreliable => (MissesInARow >= 3 && Misses > Matches) || MissesInARow >= 20;

    public void Record(bool matched)
    {
        (Matches, Misses, MissesInARow) = matched ? (Matches + 1, Misses, 0) : (Matches, Misses + 1, MissesInARow + 1);
        FramesUnseen = 0;
    }

    /// <summary>Every update stirs the whole map. A change below a hundredth of a landmark's deviation is not worth its line.</summary>
    public void Log(LogWriter log, Vector3d position, Matrix covariance)
    {
        var deviation = Math.Sqrt(covariance.Get(0, 0).Trace);
        if (
            _position is not var (before, deviationBefore)
            || (position - before).Length + Math.Abs(deviation - deviationBefore) > deviation / 100
        )
        {
            log.LogLandmark(id, position, covariance.Logged());
            (_position, _direction) = ((position, deviation), null);
        }
    }

    /// <summary>The same for a landmark with no depth, down to a milliradian.</summary>
    public void LogUnbounded(LogWriter log, Vector3d direction)
    {
        if (_direction is not { } before || (direction - before).Length > 1e-3)
        {
            log.LogUnbounded(id, direction);
            (_position, _direction) = (null, direction);
        }
    }
}
