using VslamEval.Numerics.Dense;
using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.EkfSlam;

/// <summary>What map management knows of a landmark: its record of matches, and what was last logged of it.</summary>
internal abstract class TrackedLandmark(long id)
{
    // After this many misses in a row, a landmark no longer keeps new features out of its part of the image.
    private const int MissesUntilNotWorking = 2;

    // After this many misses in a row, it goes if it was missed more often than found.
    private const int MissesUntilDoubted = 3;

    // After this many, it has been missed for longer than something would hide it, and goes whatever its record.
    private const int MissesUntilGone = 20;

    // Every update stirs the whole map. A change is only worth a line of the log beyond a hundredth of the
    // landmark's standard deviation, or for a direction, beyond a milliradian.
    private const double LoggedStepsPerStandardDeviation = 100;
    private const double MinLoggedAngle = 1e-3;

    private int _missesInARow;

    // At most one of the two is set.
    private LoggedPoint? _loggedPoint;
    private Vector3d? _loggedDirection;

    public long Id => id;

    public int Matches { get; private set; }

    public int Misses { get; private set; }

    /// <summary>The tracked frames since its last match or miss.</summary>
    public int FramesUnseen { get; private set; }

    /// <summary>Whether its matches only count where the other matches of the frame predict them well.</summary>
    public abstract bool NeedsConfirmation { get; }

    /// <summary>Whether it has been found lately, when it was searched for.</summary>
    public bool IsWorking => _missesInARow < MissesUntilNotWorking;

    /// <summary>Whether it is missed so often that it should be removed.</summary>
    public bool IsUnreliable =>
        (_missesInARow >= MissesUntilDoubted && Misses > Matches) || _missesInARow >= MissesUntilGone;

    /// <summary>Counts a tracked frame as unseen, until a match or a miss is recorded for it.</summary>
    public void CountFrame() => FramesUnseen++;

    public void RecordMatch()
    {
        Matches++;
        _missesInARow = 0;
        FramesUnseen = 0;
    }

    public void RecordMiss()
    {
        Misses++;
        _missesInARow++;
        FramesUnseen = 0;
    }

    /// <summary>Logs it as a point, if that is new or has changed enough.</summary>
    public void LogPoint(LogWriter log, Vector3d position, Matrix covariance)
    {
        var standardDeviation = Math.Sqrt(covariance.Get(row: 0, column: 0).Trace);
        var point = new LoggedPoint(position, standardDeviation);
        var minChange = standardDeviation / LoggedStepsPerStandardDeviation;
        if (_loggedPoint is not { } logged || point.ChangeFrom(logged) > minChange)
        {
            log.LogLandmark(id, position, covariance.Logged());
            _loggedPoint = point;
            _loggedDirection = null;
        }
    }

    /// <summary>Logs it as a unit direction with no depth, if that is new or has changed enough.</summary>
    public void LogUnbounded(LogWriter log, Vector3d direction)
    {
        if (_loggedDirection is not { } logged || (direction - logged).Length > MinLoggedAngle)
        {
            log.LogUnbounded(id, direction);
            _loggedPoint = null;
            _loggedDirection = direction;
        }
    }

    private readonly record struct LoggedPoint(Vector3d Position, double StandardDeviation)
    {
        public double ChangeFrom(LoggedPoint earlier) =>
            (Position - earlier.Position).Length + Math.Abs(StandardDeviation - earlier.StandardDeviation);
    }
}
