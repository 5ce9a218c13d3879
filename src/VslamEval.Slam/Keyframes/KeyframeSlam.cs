using System.Diagnostics;
using VslamEval.Slam.Systems;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Keyframes;

/// <summary>Keyframe SLAM: each frame is placed on the map, and some frames extend and refine it.</summary>
/// <remarks>
/// Without a map, features are followed until they can start one. A stereo camera needs just one frame with enough of
/// them, and a monocular camera needs parallax. With a map, <see cref="FrameTracker"/> locates each frame. One that has
/// lost too many features, or has moved far enough, becomes a keyframe: <see cref="Revisits"/> looks for old points in
/// it, the <see cref="IBackEnd"/> refines the map, and new features fill it up. After being lost for too long, the
/// system leaves its map and starts another.
/// </remarks>
internal sealed class KeyframeSlam : ITracker
{
    private const double SecondsLostBeforeReset = 0.5;

    private readonly ViewField _field;
    private readonly KeyframeOptions _options;
    private readonly FeatureFinder _finder;
    private readonly FeatureSource _featureSource;
    private readonly Func<KeyframeMap, IBackEnd> _createBackEnd;
    private readonly List<EstimatedMap> _maps = [];
    private FrameTracker _tracker;

    /// <summary>This exists only while a map is being started.</summary>
    private Bootstrap? _bootstrap;

    /// <summary>The last frame that has a pose in the present map. It is null while a map is being started.</summary>
    private MapFrame? _lastLocated;

    /// <summary>The time of the last frame that was not lost.</summary>
    private Timestamp _lastTime;

    public KeyframeSlam(
        Camera camera,
        KeyframeOptions options,
        bool replaysFeatures,
        Func<KeyframeMap, IBackEnd> createBackEnd
    )
    {
        _field = new ViewField(camera);
        _options = options;
        _createBackEnd = createBackEnd;
        _finder = new FeatureFinder(_field, options.TemplateRadius, options.Features);
        _featureSource = new FeatureSource(_finder, options.Features, replaysFeatures);
        _tracker = new FrameTracker(_field, _finder);
    }

    private KeyframeMap Map => _maps[^1].Map;

    private IBackEnd BackEnd => _maps[^1].BackEnd;

    public void Track(Frame frame, LogWriter log)
    {
        _finder.Load(frame);
        foreach (var (id, pixel) in frame.Features)
        {
            log.LogFeature(id, pixel);
        }

        var seconds = frame.Time.SecondsSince(_lastTime);
        if (_lastLocated is null)
        {
            _lastLocated = TryStartMap(frame, seconds, log);
        }
        else if (_tracker.Locate(Map, _lastLocated, frame.Index, seconds) is { } located)
        {
            _lastLocated = located;
            AddToMap(located, frame, log);
        }
        else if (seconds <= SecondsLostBeforeReset)
        {
            // This frame is passed over, and the next is followed from the last that was located.
            return;
        }
        else
        {
            _tracker = new FrameTracker(_field, _finder);
            _lastLocated = TryStartMap(frame, seconds, log);
        }

        if (_lastLocated is not null)
        {
            log.LogPose(_lastLocated.WorldFromCamera, _lastLocated.IsKeyframe ? BackEnd.PoseCovariance : null);
            log.LogValue("keyframes", Map.Keyframes.Count);
        }

        _lastTime = frame.Time;
        _finder.FinishFrame(isKeyframe: _lastLocated is { IsKeyframe: true });
    }

    /// <summary>
    /// Logs the final poses of all maps, and the final points of the last. If cancelled, it logs none.
    /// </summary>
    public void Finish(LogWriter log, CancellationToken cancellation)
    {
        var finalPoses = new List<FinalFramePose>();
        foreach (var estimated in _maps)
        {
            foreach (var frame in estimated.BackEnd.Finish(cancellation))
            {
                cancellation.ThrowIfCancellationRequested();
                finalPoses.Add(new FinalFramePose(frame.Index, frame.WorldFromCamera, estimated.Map.Number));
            }
        }

        cancellation.ThrowIfCancellationRequested();
        foreach (var pose in finalPoses)
        {
            log.LogFinalPose(pose.FrameIndex, pose.WorldFromCamera, pose.MapNumber);
        }

        if (finalPoses.Count > 0)
        {
            log.LogFinalPoints(Map);
        }
    }

    /// <summary>Returns the frame as the latest keyframe of a new map, or null if no map can start yet.</summary>
    private MapFrame? TryStartMap(Frame input, double seconds, LogWriter log)
    {
        _bootstrap ??= new Bootstrap(_field.Camera, _finder, _tracker.Tracks);
        var frame = _bootstrap.Follow(input.Index);
        var hasStarted = _field.Camera.IsStereo
            ? TryStartStereoMap(frame, input, log)
            : TryStartMonocularMap(_bootstrap, frame, input, seconds, log);
        if (!hasStarted)
        {
            return null;
        }

        _bootstrap = null;
        return frame;
    }

    private bool TryStartStereoMap(MapFrame frame, Frame input, LogWriter log)
    {
        foreach (var (point, inLeft) in frame.Observations.ToList())
        {
            frame.Observations[point] = _finder.WithRight(inLeft, unique: false);
        }

        var newFeatures = _featureSource.Find(input, frame);
        var stereoCount =
            newFeatures.Count(feature => feature.Observation.IsStereo)
            + frame.Observations.Values.Count(observation => observation.IsStereo);
        var neededCount = _featureSource.IsReplaying ? PoseFit.MinObservations : 2 * PoseFit.MinObservations;
        if (stereoCount < neededCount)
        {
            // Replayed features may come a few at a time, and are followed until they are enough.
            if (_featureSource.IsReplaying)
            {
                FollowWithoutMap(frame, newFeatures, log);
            }

            return false;
        }

        OpenMap(new KeyframeMap(_field, _maps.Count), log);
        Map.AddKeyframe(frame);
        AddPointsToLatestKeyframe(newFeatures, log);
        log.LogChangedPoints(frame.Observations.Keys);
        return true;
    }

    private bool TryStartMonocularMap(Bootstrap bootstrap, MapFrame frame, Frame input, double seconds, LogWriter log)
    {
        log.LogObservations(frame);
        var map = new KeyframeMap(_field, _maps.Count);
        var hasStarted = bootstrap.TryStartMonocular(map);
        log.LogValue("twoViews", (int)bootstrap.Kind);
        if (!hasStarted)
        {
            var hasFewFeatures = frame.Observations.Count < _options.MinOverlap * _options.Features;
            if (_featureSource.IsReplaying || hasFewFeatures)
            {
                FollowWithoutMap(frame, _featureSource.Find(input, frame), log);
            }

            return false;
        }

        // The first keyframe is the origin, so this frame's pose is the motion since then.
        OpenMap(map, log);
        var framesSinceOrigin = frame.Index - map.Keyframes[0].Index;
        _tracker.SetVelocity(frame.WorldFromCamera, seconds * framesSinceOrigin);
        RefineAndExtendMap(input, changedPoints: [], log);
        return true;
    }

    /// <summary>Starts to track features that have no map to join yet.</summary>
    private void FollowWithoutMap(MapFrame frame, List<FeatureCandidate> features, LogWriter log)
    {
        foreach (var feature in features)
        {
            var point = _featureSource.CreatePoint(feature, log);
            _tracker.StartTrack(point, frame, feature.Observation);
            frame.Observations.Add(point, feature.Observation);
        }
    }

    private void OpenMap(KeyframeMap map, LogWriter log)
    {
        if (_maps.Count > 0)
        {
            log.StartNewMap();
        }

        var backEnd = _createBackEnd(map);
        var revisits = backEnd.RemembersPoints ? new Revisits(_field, _finder, _options, map) : null;
        _maps.Add(new EstimatedMap(map, backEnd, revisits));
    }

    /// <summary>Adds a located frame to the map, as a keyframe or as a frame between keyframes.</summary>
    private void AddToMap(MapFrame frame, Frame input, LogWriter log)
    {
        log.LogValue("pixelNoise", Map.Noise);

        // Points start only in keyframes, so a frame that brings replayed features must become one.
        var bringsFeatures = input.Features.Count > 0;
        var overlapsEnough = frame.Observations.Count >= _options.MinOverlap * Map.Latest.Observations.Count;
        var isNear = Map.Latest.ParallaxTo(frame) < _options.MaxParallax;
        if (overlapsEnough && isNear && !bringsFeatures)
        {
            Map.AddIntermediateFrame(frame);
            log.LogObservations(frame);
        }
        else
        {
            AddKeyframe(frame, input, log);
        }
    }

    private void AddKeyframe(MapFrame keyframe, Frame input, LogWriter log)
    {
        Map.AddKeyframe(keyframe);
        var revisit = _maps[^1].Revisits?.Search() ?? new RevisitResult(FoundPoints: [], MovedKeyframes: []);

        // From here on, just the keyframe's points are tracked.
        _tracker.Tracks.RemoveAll(track => track.LastFrame != keyframe);
        foreach (var point in revisit.FoundPoints)
        {
            _tracker.StartTrack(point, keyframe, keyframe.Observations[point]);
        }

        log.LogObservations(keyframe);
        log.LogValue("refound", revisit.FoundPoints.Count(Revisits.WasLongUnseen));

        var removedPoints = RemoveUnconfirmedPoints();
        var movedPoints = revisit.MovedKeyframes.SelectMany(moved => moved.Observations.Keys);
        RefineAndExtendMap(input, [.. removedPoints, .. movedPoints], log);
    }

    /// <summary>A point of the previous keyframe that no second keyframe has seen is not worth keeping.</summary>
    private List<MapPoint> RemoveUnconfirmedPoints()
    {
        List<MapPoint> unconfirmed = [.. Map.Previous.Observations.Keys.Where(point => point.Keyframes.Count == 1)];
        foreach (var point in unconfirmed)
        {
            KeyframeMap.Remove(point);
        }

        return unconfirmed;
    }

    /// <summary>
    /// Runs the back end on the latest keyframe, fills that with new points, and logs what has changed.
    /// </summary>
    /// <param name="input">The keyframe's images and replayed features.</param>
    /// <param name="changedPoints">The points that this keyframe has moved or removed already.</param>
    /// <param name="log">The system's log.</param>
    private void RefineAndExtendMap(Frame input, List<MapPoint> changedPoints, LogWriter log)
    {
        var clock = Stopwatch.StartNew();
        var refinedPoints = BackEnd.Update();
        log.LogValue("backEndSeconds", clock.Elapsed.TotalSeconds);

        // The back end may have dropped observations as outliers.
        var keyframe = Map.Latest;
        _tracker.Tracks.RemoveAll(track => !keyframe.Observations.ContainsKey(track.Point));

        var newPoints = AddPointsToLatestKeyframe(_featureSource.Find(input, keyframe), log);
        log.LogChangedPoints(changedPoints.Union(refinedPoints));
        log.LogChangedPoints(newPoints);
    }

    private List<MapPoint> AddPointsToLatestKeyframe(List<FeatureCandidate> features, LogWriter log)
    {
        // New monocular points start at the scene's depth, and new stereo points then tell it better.
        var keyframe = Map.Latest;
        keyframe.MeasureSceneDepth();

        var points = new List<MapPoint>();
        foreach (var feature in features)
        {
            var point = _featureSource.CreatePoint(feature, log);
            _tracker.StartTrack(point, keyframe, feature.Observation);
            Map.AddObservation(point, feature.Observation);
            points.Add(point);
        }

        keyframe.MeasureSceneDepth();
        return points;
    }

    /// <summary>A map with what works on it. It has no revisits if its back end forgets points.</summary>
    private sealed record EstimatedMap(KeyframeMap Map, IBackEnd BackEnd, Revisits? Revisits);

    private readonly record struct FinalFramePose(int FrameIndex, Pose WorldFromCamera, int MapNumber);
}
