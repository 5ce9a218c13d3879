namespace VslamEval;

/// <summary>The life of each feature id in a log: initialised once, then measured and moved, then perhaps removed.</summary>
internal sealed class FeatureLedger
{
    private readonly Dictionary<long, int> _lastMeasured = [];
    private readonly Dictionary<long, Landmark> _positions = [];
    private readonly Dictionary<long, Vector3d> _directions = [];
    private readonly HashSet<long> _removed = [];

    public void Initialise(long id)
    {
        if (_removed.Contains(id) || !_lastMeasured.TryAdd(id, -1))
        {
            throw new ArgumentException(
                $"Feature {id} was initialised before. Give each feature its own id, also after a reset."
            );
        }
    }

    public void Measure(long id, int frame)
    {
        RequireLive(id);
        _lastMeasured[id] =
            _lastMeasured[id] != frame
                ? frame
                : throw new ArgumentException(
                    $"Feature {id} is measured twice in frame {frame}. Log one measurement, with the right image's column as uRight."
                );
    }

    /// <summary>Whether the landmark differs from what was logged last.</summary>
    public bool Move(Landmark landmark)
    {
        RequireLive(landmark.Id);
        var same =
            _positions.TryGetValue(landmark.Id, out var old)
            && old.Position == landmark.Position
            && (old.Covariance ?? []).SequenceEqual(landmark.Covariance ?? []);
        _positions[landmark.Id] = landmark;
        _directions.Remove(landmark.Id);
        return !same;
    }

    /// <inheritdoc cref="Move(Landmark)"/>
    public bool Move(UnboundedLandmark landmark)
    {
        RequireLive(landmark.Id);
        var same = _directions.TryGetValue(landmark.Id, out var old) && old == landmark.Direction;
        _directions[landmark.Id] = landmark.Direction;
        _positions.Remove(landmark.Id);
        return !same;
    }

    public void Remove(long id)
    {
        RequireLive(id);
        _lastMeasured.Remove(id);
        _positions.Remove(id);
        _directions.Remove(id);
        _removed.Add(id);
    }

    /// <summary>A new map starts empty.</summary>
    public void ForgetPositions()
    {
        _positions.Clear();
        _directions.Clear();
    }

    public void RequireLive(long id)
    {
        if (!_lastMeasured.ContainsKey(id))
        {
            throw new ArgumentException(
                _removed.Contains(id)
                    ? $"Feature {id} was removed. Initialise it again under a new id."
                    : $"Feature {id} was never initialised. Call LogFeature first, in the frame where it was found."
            );
        }
    }
}
