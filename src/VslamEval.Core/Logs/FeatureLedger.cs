namespace VslamEval.Logs;

/// <summary>
/// Follows each feature id through a log that is being written: a feature is initialised once, is then measured and
/// estimated, and may at last be removed. A call that breaks this order throws <see cref="ArgumentException"/> and
/// changes nothing. The ledger also remembers each landmark's last estimate, so that only changes are written.
/// </summary>
internal sealed class FeatureLedger
{
    private const int NeverMeasured = -1;

    /// <summary>The frame in which each live feature was last measured. Its keys are the live features.</summary>
    private readonly Dictionary<long, int> _lastMeasuredFrame = [];
    private readonly HashSet<long> _removed = [];

    // A landmark has a position or only a direction, so its id is in at most one of these.
    private readonly Dictionary<long, Landmark> _positions = [];
    private readonly Dictionary<long, Vector3d> _directions = [];

    public void Initialise(long id)
    {
        if (_removed.Contains(id) || _lastMeasuredFrame.ContainsKey(id))
        {
            throw new ArgumentException(
                $"Feature {id} was initialised before. Give each feature its own id, also after a reset."
            );
        }

        _lastMeasuredFrame.Add(id, NeverMeasured);
    }

    public void Measure(long id, int frame)
    {
        RequireLive(id);
        if (_lastMeasuredFrame[id] == frame)
        {
            throw new ArgumentException(
                $"Feature {id} is measured twice in frame {frame}. "
                    + "Log one measurement, with the right image's column as uRight."
            );
        }

        _lastMeasuredFrame[id] = frame;
    }

    /// <summary>Remembers a landmark's position, and returns whether it differs from its last estimate.</summary>
    public bool UpdatePosition(Landmark landmark)
    {
        RequireLive(landmark.Id);
        var isUnchanged = _positions.TryGetValue(landmark.Id, out var last) && IsSameEstimate(last, landmark);

        _positions[landmark.Id] = landmark;
        _directions.Remove(landmark.Id);
        return !isUnchanged;
    }

    /// <summary>Remembers a landmark's direction, and returns whether it differs from its last estimate.</summary>
    public bool UpdateDirection(UnboundedLandmark landmark)
    {
        RequireLive(landmark.Id);
        var isUnchanged = _directions.TryGetValue(landmark.Id, out var last) && last == landmark.Direction;

        _directions[landmark.Id] = landmark.Direction;
        _positions.Remove(landmark.Id);
        return !isUnchanged;
    }

    public void Remove(long id)
    {
        RequireLive(id);
        _lastMeasuredFrame.Remove(id);
        _positions.Remove(id);
        _directions.Remove(id);
        _removed.Add(id);
    }

    /// <summary>A new map starts empty, so the next estimate of every landmark counts as a change.</summary>
    public void ForgetEstimates()
    {
        _positions.Clear();
        _directions.Clear();
    }

    /// <summary>Throws unless the feature has been initialised and not removed.</summary>
    public void RequireLive(long id)
    {
        if (_lastMeasuredFrame.ContainsKey(id))
        {
            return;
        }

        if (_removed.Contains(id))
        {
            throw new ArgumentException($"Feature {id} was removed. Initialise it again under a new id.");
        }

        throw new ArgumentException(
            $"Feature {id} was never initialised. Call LogFeature first, in the frame where it was found."
        );
    }

    // A record compares lists by reference, so the covariances are compared here by their numbers.
    private static bool IsSameEstimate(Landmark a, Landmark b) =>
        a.Position == b.Position && (a.Covariance ?? []).SequenceEqual(b.Covariance ?? []);
}
