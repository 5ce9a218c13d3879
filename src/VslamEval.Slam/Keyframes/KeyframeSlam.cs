namespace VslamEval.Slam;

/// <summary>Keyframe SLAM: each frame is placed on the map, and some frames extend and refine it.</summary>
internal sealed class KeyframeSlam : ITracker
{
    private const double SecondsLostBeforeReset = 0.5;

    private readonly ViewField _field;
    private readonly KeyframeOptions _options;
    private readonly bool _replay;
    private readonly FeatureFinder _finder;
    private readonly Func<KeyframeMap, IBackEnd> _newBackEnd;
    private readonly List<(KeyframeMap Map, IBackEnd BackEnd)> _maps = [];
    private FrameTracker _tracker;
    private MonoBootstrap? _bootstrap;
    private Revisits? _revisits;
    private MapFrame? _last;
    private Timestamp _lastTime;
    private long _nextId;

    public KeyframeSlam(Camera camera, KeyframeOptions options, bool replay, Func<KeyframeMap, IBackEnd> newBackEnd)
    {
        (_field, _options, _replay, _newBackEnd) = (new(camera), options, replay, newBackEnd);
        _finder = new(_field, options.TemplateRadius, options.Features);
        _tracker = new(_field, _finder);
    }

    private KeyframeMap Map => _maps[^1].Map;

    public void Track(Frame frame, LogWriter log)
    {
        _finder.Load(frame);
        foreach (var (id, pixel) in frame.Features)
        {
            log.LogFeature(id, pixel);
        }

        var seconds = frame.Time.SecondsSince(_lastTime);
        var located = _last is null ? null : _tracker.Locate(Map, _last, frame.Index, seconds);
        if (located is null && _last is not null)
        {
            if (seconds <= SecondsLostBeforeReset)
            {
                return;
            }

            (_last, _tracker) = (null, new(_field, _finder));
        }

        if (located is null)
        {
            _last = _field.Camera.IsStereo ? StartStereo(frame, log) : StartMono(frame, seconds, log);
        }
        else
        {
            Continue(_last = located, frame, log);
        }

        if (_last is not null)
        {
            log.LogPose(_last.WorldFromCamera, _last.Number >= 0 ? _maps[^1].BackEnd.PoseCovariance : null);
            log.LogValue("keyframes", Map.Keyframes.Count);
        }

        _lastTime = frame.Time;
        _finder.Keep(_last?.Number >= 0);
    }

    public void Finish(LogWriter log, CancellationToken cancellation)
    {
        var frames = _maps
            .SelectMany(entry =>
                entry
                    .BackEnd.Finish(cancellation)
                    .Select(frame => (frame.Index, frame.WorldFromCamera, entry.Map.Number))
            )
            .TakeWhile(_ => !cancellation.IsCancellationRequested)
            .ToList();
        cancellation.ThrowIfCancellationRequested();
        frames.ForEach(frame => log.LogFinalPose(frame.Index, frame.WorldFromCamera, frame.Number));
        foreach (var point in frames.Count > 0 ? Map.Points : [])
        {
            if (PositionOf(point) is { } position)
            {
                log.LogFinalLandmark(point.Id, position);
            }
        }
    }

    // Beyond 200 times the scene's depth, a point is a direction and has no position worth telling.
    private static Vector3d? PositionOf(MapPoint point) =>
        point is { HasDepth: true, Keyframes.Count: > 0 } && point.InverseDepth > point.Anchor.SceneInverseDepth / 200
            ? point.Anchor.WorldFromCamera * (point.Ray / point.InverseDepth)
            : null;

    private static void LogMeasurements(MapFrame frame, LogWriter log)
    {
        foreach (var (point, sight) in frame.Sights)
        {
            log.LogMeasurement(point.Id, sight.Pixel, sight.IsStereo ? sight.URight : null);
        }

        log.LogValue("matches", frame.Sights.Count);
    }

    private static void LogChanges(IEnumerable<MapPoint> points, LogWriter log)
    {
        foreach (var point in points)
        {
            if (point.Keyframes.Count == 0)
            {
                log.LogRemoved(point.Id);
            }
            else if (
                PositionOf(point) is { } position
                && !((position - point.Logged)?.Length * point.InverseDepth < 1e-4)
            )
            {
                log.LogLandmark(point.Id, position);
                point.Logged = position;
            }
        }
    }

    private MapFrame? StartStereo(Frame frame, LogWriter log)
    {
        // Replayed features may come a few at a time, and are followed until they are enough.
        var first = (_bootstrap ??= new(_field.Camera, _finder, _tracker.Tracks)).Follow(frame.Index);
        first.Sights.ToList().ForEach(entry => first.Sights[entry.Key] = _finder.WithRight(entry.Value, unique: false));
        var found = NewFeatures(frame, first.Sights);
        if (
            found.Select(feature => feature.Sight).Concat(first.Sights.Values).Count(sight => sight.IsStereo)
            < (_replay ? 1 : 2) * PoseFit.MinSights
        )
        {
            Begin(first, _replay ? found : [], log).ForEach(entry => first.Sights.Add(entry.Point, entry.Sight));
            return null;
        }

        _bootstrap = null;
        Open(new(_field, _maps.Count), log).AddKeyframe(first);
        Extend(first, found, log);
        LogChanges(first.Sights.Keys, log);
        return first;
    }

    private MapFrame? StartMono(Frame frame, double seconds, LogWriter log)
    {
        _bootstrap ??= new(_field.Camera, _finder, _tracker.Tracks);
        var (current, map) = (_bootstrap.Follow(frame.Index), new KeyframeMap(_field, _maps.Count));
        LogMeasurements(current, log);
        var started = _bootstrap.TryStart(map);
        log.LogValue("twoViews", (int)_bootstrap.Kind);
        if (!started)
        {
            foreach (
                var (point, sight) in Begin(
                    current,
                    _replay || current.Sights.Count < _options.Overlap * _options.Features
                        ? NewFeatures(frame, current.Sights)
                        : [],
                    log
                )
            )
            {
                current.Sights.Add(point, sight);
            }

            return null;
        }

        _bootstrap = null;
        Open(map, log);
        _tracker.SetMotion(current.WorldFromCamera, seconds * (current.Index - map.Keyframes[0].Index));
        Refine(current, [], frame, log);
        return current;
    }

    private KeyframeMap Open(KeyframeMap map, LogWriter log)
    {
        if (_maps.Count > 0)
        {
            log.StartNewMap();
        }

        _maps.Add((map, _newBackEnd(map)));
        _revisits = _maps[^1].BackEnd.RemembersPoints ? new(_field, _finder, _options, map) : null;
        return map;
    }

    private void Continue(MapFrame current, Frame frame, LogWriter log)
    {
        var keyframe = Map.Keyframes[^1];
        log.LogValue("pixelNoise", Map.Noise);
        if (
            frame.Features.Count == 0
            && current.Sights.Count >= _options.Overlap * keyframe.Sights.Count
            && current.DistanceTo(keyframe) * keyframe.SceneInverseDepth < _options.Parallax
        )
        {
            Map.AddBetween(current);
            LogMeasurements(current, log);
            return;
        }

        Map.AddKeyframe(current);
        var (found, moved) = _revisits?.Search() ?? ([], []);
        _tracker.Tracks.RemoveAll(track => track.Last.Frame != current);
        found.ForEach(point => _tracker.Begin(point, current, current.Sights[point]));
        LogMeasurements(current, log);
        log.LogValue("refound", found.Count(point => current.Number - point.Keyframes[^2].Number >= Revisits.Recent));

        // A point that no second keyframe has seen was not worth having.
        var unconfirmed = keyframe.Sights.Keys.Where(point => point.Keyframes.Count == 1).ToList();
        unconfirmed.ForEach(KeyframeMap.Remove);
        Refine(current, [.. unconfirmed, .. moved.SelectMany(other => other.Sights.Keys)], frame, log);
    }

    private void Refine(MapFrame keyframe, List<MapPoint> changed, Frame frame, LogWriter log)
    {
        var clock = System.Diagnostics.Stopwatch.StartNew();
        changed.AddRange(_maps[^1].BackEnd.Update());
        log.LogValue("backEndSeconds", clock.Elapsed.TotalSeconds);
        _tracker.Tracks.RemoveAll(track => !keyframe.Sights.ContainsKey(track.Point));
        LogChanges([.. changed.Distinct(), .. Extend(keyframe, NewFeatures(frame, keyframe.Sights), log)], log);
    }

    private List<MapPoint> Extend(MapFrame keyframe, List<(long? Id, Sight Sight)> found, LogWriter log)
    {
        KeyframeMap.MeasureDepth(keyframe);
        var begun = Begin(keyframe, found, log);
        begun.ForEach(entry => Map.Add(entry.Point, entry.Sight));
        KeyframeMap.MeasureDepth(keyframe);
        return begun.ConvertAll(entry => entry.Point);
    }

    private List<(long? Id, Sight Sight)> NewFeatures(Frame frame, Dictionary<MapPoint, Sight> present) =>
        _replay
            ?
            [
                .. frame.Features.Select(feature =>
                    ((long?)feature.Id, _finder.WithRight(new(feature.Pixel, Warp.Identity), unique: false))
                ),
            ]
            :
            [
                .. _finder
                    .Detect([.. present.Values.Select(sight => sight.Pixel)])
                    .Take(_options.Features - present.Count)
                    .Select(sight => ((long?)null, sight)),
            ];

    private List<(MapPoint Point, Sight Sight)> Begin(
        MapFrame frame,
        List<(long? Id, Sight Sight)> found,
        LogWriter log
    ) =>
        found.ConvertAll(feature =>
        {
            var point = new MapPoint(feature.Id ?? _nextId++, _finder.PatchAt(feature.Sight.Pixel));
            if (feature.Id is null)
            {
                log.LogFeature(point.Id, feature.Sight.Pixel);
            }

            _tracker.Begin(point, frame, feature.Sight);
            return (point, feature.Sight);
        });
}
