using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Truth;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Maps;

/// <summary>One of a system's maps as it stands after some frame. A log holds only the changes to it.</summary>
/// <param name="truth">The true point of each landmark.</param>
/// <param name="correction">What turns the logged poses and positions into our conventions.</param>
internal sealed class LandmarkMap(TrueFeatures truth, PoseCorrection correction)
{
    private readonly Dictionary<long, Vector3d> _positions = [];
    private readonly HashSet<long> _unbounded = [];

    /// <summary>The last position of each landmark that has been removed, and has not come back.</summary>
    private readonly Dictionary<long, Vector3d> _removed = [];

    /// <summary>The truth-from-map transform under which the map's first pose is the true one.</summary>
    private Similarity? _placementByFirstPose;

    /// <summary>Kept until the map changes, since many systems change theirs only at keyframes.</summary>
    private MeanMapErrors? _meanErrors;

    /// <summary>How many landmarks have a position.</summary>
    public int Size => _positions.Count;

    /// <summary>How many landmarks have no depth, and so no position.</summary>
    public int UnboundedCount => _unbounded.Count;

    /// <summary>The ids of all landmarks, with a depth or without.</summary>
    public IEnumerable<long> Ids => _positions.Keys.Concat(_unbounded);

    /// <summary>The ids of the landmarks that have both a position and a true point.</summary>
    public IEnumerable<long> IdsWithTruth => _positions.Keys.Where(id => truth.Find(id) is not null);

    /// <summary>The true point and the position of one of <see cref="IdsWithTruth"/>.</summary>
    public PointPair PairOf(long id) => new(truth.Find(id)!.Value.Point, _positions[id]);

    /// <summary>The true point and the last position of each removed landmark that has both.</summary>
    public PointPair[] RemovedPairs() => PairsWithTruth(_removed);

    /// <summary>Applies the changes that a frame logs.</summary>
    public void Update(LogFrame frame, Pose? truePose)
    {
        if (_placementByFirstPose is null && frame.WorldFromCamera is { } estimate && truePose is { } firstTruth)
        {
            _placementByFirstPose = new Similarity(firstTruth * correction.Apply(estimate).Inverse());
            _meanErrors = null;
        }

        foreach (var landmark in frame.Landmarks)
        {
            _positions[landmark.Id] = correction.Apply(landmark.Position);
            _unbounded.Remove(landmark.Id);
            _removed.Remove(landmark.Id);
        }

        foreach (var landmark in frame.Unbounded)
        {
            _positions.Remove(landmark.Id);
            _unbounded.Add(landmark.Id);
            _removed.Remove(landmark.Id);
        }

        foreach (var id in frame.Removed)
        {
            if (_positions.Remove(id, out var lastPosition))
            {
                _removed[id] = lastPosition;
            }

            _unbounded.Remove(id);
        }

        if (frame.Landmarks.Count + frame.Unbounded.Count + frame.Removed.Count > 0)
        {
            _meanErrors = null;
        }
    }

    /// <summary>Replaces all landmarks by those that the system has optimised at its end.</summary>
    public void ReplaceBy(IEnumerable<Landmark> finalLandmarks)
    {
        foreach (var (id, lastPosition) in _positions)
        {
            _removed[id] = lastPosition;
        }

        _positions.Clear();
        _unbounded.Clear();
        _meanErrors = null;
        foreach (var landmark in finalLandmarks)
        {
            _positions[landmark.Id] = correction.Apply(landmark.Position);
            _removed.Remove(landmark.Id);
        }
    }

    public MeanMapErrors MeanErrors()
    {
        _meanErrors ??= MeanMapErrors.Of(PairsWithTruth(_positions), _placementByFirstPose);
        return _meanErrors;
    }

    /// <summary>It looks each landmark up only once, since it runs in every frame.</summary>
    private PointPair[] PairsWithTruth(Dictionary<long, Vector3d> positions)
    {
        var pairs = new List<PointPair>(positions.Count);
        foreach (var (id, position) in positions)
        {
            if (truth.Find(id) is { } feature)
            {
                pairs.Add(new PointPair(feature.Point, position));
            }
        }

        return [.. pairs];
    }
}
