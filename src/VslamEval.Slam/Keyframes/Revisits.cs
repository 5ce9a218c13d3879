namespace VslamEval.Slam;

/// <summary>Brings points that are no longer tracked back into a new keyframe, and closes a loop where they are old.</summary>
internal sealed class Revisits(ViewField field, FeatureFinder finder, KeyframeOptions options, KeyframeMap map)
{
    /// <summary>A keyframe further back than this is old.</summary>
    public const int Recent = 8;

    // As a share of the focal length: the drift in the image that a loop may have.
    private const double LoopReach = 0.06;
    private const int MaxFailures = 2;

    private int _lastClosed;

    // A replayed log brings as many features as it likes.
    private int _fullest;

    private int Fill => Math.Min(options.Features, _fullest);

    private MapFrame Latest => map.Keyframes[^1];

    /// <summary>Adds what it finds to the latest keyframe. Returns those points, and the keyframes that a closed loop has moved.</summary>
    public (List<MapPoint> Found, List<MapFrame> Moved) Search()
    {
        var (found, moved) = (new List<MapPoint>(), new List<MapFrame>());
        _fullest = Math.Max(_fullest, map.Keyframes[^2].Sights.Count);
        var older = Nearest();
        var strangers = older.FindAll(keyframe => Latest.Sights.Keys.Count(keyframe.Sights.ContainsKey) < Fill / 20.0);
        if (strangers.Count > 0 && FindLoop(strangers) is { } loop)
        {
            moved = Close(loop);
            found.AddRange(loop.Sights.Keys);
            found.ForEach(point => map.Add(point, loop.Sights[point]));
            strangers.Clear();
        }

        // An old point is worth more than a new one, so they may take the keyframe beyond its fill.
        foreach (
            var (point, expected) in Candidates([
                    .. older.Except(strangers),
                    .. map.Keyframes.TakeLast(3).Reverse().Skip(1),
                ])
                .TakeWhile(_ => Latest.Sights.Count < 1.25 * options.Features)
        )
        {
            if (
                finder.Search(point.Patch, expected, reach: 1) is { } sight
                && point.Error(map.Camera, Latest.WorldFromCamera, sight).Left < 2 * map.Gate
            )
            {
                map.Add(point, WithRight(point, sight, Latest));
                found.Add(point);
                point.Failures = 0;
            }
            else
            {
                point.Failures++;
            }
        }

        return (found, moved);
    }

    private Sight WithRight(MapPoint point, Sight sight, MapFrame frame) =>
        finder.WithRight(sight, point.InverseDepth / point.In(frame.WorldFromCamera).Z);

    /// <summary>The old keyframes that look at the same place from the same side.</summary>
    private List<MapFrame> Nearest()
    {
        var (forward, halfView) = (
            Latest.WorldFromCamera.Rotation * Vector3d.UnitZ,
            Math.Atan(map.Camera.Width / 2.0 / map.Camera.Fx)
        );
        return
        [
            .. map
                .Keyframes.SkipLast(Recent)
                .Where(keyframe => keyframe.DistanceTo(Latest) * keyframe.SceneInverseDepth < 0.5)
                .Select(keyframe =>
                    (
                        Keyframe: keyframe,
                        Gap: 2 * keyframe.DistanceTo(Latest) * keyframe.SceneInverseDepth
                            + (keyframe.WorldFromCamera.Rotation * Vector3d.UnitZ - forward).Length / halfView
                    )
                )
                .Where(entry => entry.Gap < 1.5)
                .OrderBy(entry => entry.Gap)
                .Take(3)
                .Select(entry => entry.Keyframe),
        ];
    }

    private IEnumerable<(MapPoint Point, Sight Expected)> Candidates(List<MapFrame> keyframes, bool spreadAlone = false)
    {
        var (candidates, known) = (new List<(MapPoint Point, Sight Expected)>(), Latest.Sights.Keys.ToHashSet());
        foreach (
            var (keyframe, (point, sight)) in keyframes.SelectMany(keyframe =>
                keyframe.Sights.Select(entry => (keyframe, entry))
            )
        )
        {
            if (
                point is { HasDepth: true, Failures: < MaxFailures }
                && known.Add(point)
                && point.Expected(field, Latest.WorldFromCamera, keyframe.WorldFromCamera, sight, finder.Margin + 2)
                    is { } expected
            )
            {
                candidates.Add((point, expected));
            }
        }

        return Quadtree.Spread(
            map.Camera,
            spreadAlone ? [] : Latest.Sights.Values.Select(sight => sight.Pixel),
            candidates,
            candidate => candidate.Expected.Pixel
        );
    }

    /// <summary>The latest keyframe as the old points alone would place it.</summary>
    private MapFrame? FindLoop(List<MapFrame> old)
    {
        var (frame, needed) = (
            new MapFrame(Latest.Index, Latest.WorldFromCamera),
            Math.Max(2 * PoseFit.MinSights, Fill / 6)
        );
        var candidates = Candidates(old, spreadAlone: true).Take(3 * needed).ToList();
        foreach (
            var (point, expected) in candidates.TakeWhile(
                (_, tried) => candidates.Count >= needed && tried < 20 + 5 * frame.Sights.Count
            )
        )
        {
            if (finder.Search(point.Patch, expected, LoopReach * map.Camera.Fx) is { } sight)
            {
                frame.Sights.Add(point, sight);
            }
        }

        var matched = frame.Sights.Count;
        if (matched < needed)
        {
            return null;
        }

        PoseFit.Roughly(map, frame);
        frame.Sights.ToList().ForEach(entry => frame.Sights[entry.Key] = WithRight(entry.Key, entry.Value, frame));
        return PoseFit.Closely(map, frame) < 3 * map.Noise && frame.Sights.Count >= Math.Max(needed, 0.6 * matched)
            ? frame
            : null;
    }

    /// <summary>Shares the drift out over the keyframes since the old points were last seen, so that no pair of neighbours is torn apart.</summary>
    private List<MapFrame> Close(MapFrame loop)
    {
        var first = Math.Max(
            _lastClosed,
            loop.Sights.Keys.Select(point => point.Keyframes[^1].Number).Order().ElementAt(loop.Sights.Count / 2)
        );
        var (centre, scale) = (Latest.WorldFromCamera.Translation, map.Camera.IsStereo ? 1 : ScaleDrift(loop));
        var (turn, shift) = (
            (loop.WorldFromCamera.Rotation * Latest.WorldFromCamera.Rotation.Inverse()).Log(),
            loop.WorldFromCamera.Translation - centre
        );
        var moved = map.Keyframes[(first + 1)..];
        foreach (var keyframe in moved)
        {
            var share = (double)(keyframe.Number - first) / moved.Count;
            var (rotation, factor) = (Rotation.Exp(share * turn), Math.Pow(scale, share));
            keyframe.WorldFromCamera = new(
                rotation * keyframe.WorldFromCamera.Rotation,
                centre + share * shift + factor * (rotation * (keyframe.WorldFromCamera.Translation - centre))
            );
            keyframe.SceneInverseDepth /= factor;
            foreach (var point in keyframe.Sights.Keys.Where(point => point.Anchor == keyframe))
            {
                point.Coordinates = point.Coordinates with { Z = point.InverseDepth / factor };
            }
        }

        _lastClosed = Latest.Number;
        return moved;
    }

    /// <summary>The old points' depths over those that the last two keyframes would give them.</summary>
    private double ScaleDrift(MapFrame loop)
    {
        var (step, ratios) = (map.Keyframes[^2].WorldFromCamera.Inverse() * Latest.WorldFromCamera, new List<double>());
        foreach (var (point, sight) in step.Translation.Length * Latest.SceneInverseDepth > 0.01 ? loop.Sights : [])
        {
            if (
                point.Expected(field, loop.WorldFromCamera * step.Inverse(), loop.WorldFromCamera, sight, finder.Margin)
                    is { } expected
                && finder.Search(point.Patch, expected, LoopReach * map.Camera.Fx / 4, inKeyframe: true) is { } earlier
            )
            {
                ratios.Add(
                    Motions.InverseDepth(
                        step,
                        new(map.Camera.Unproject(sight.Pixel), map.Camera.Unproject(earlier.Pixel))
                    )
                        * point.In(loop.WorldFromCamera).Z
                        / point.InverseDepth
                );
            }
        }

        return
            ratios.Count >= 2 * PoseFit.MinSights
            && ratios.Order().ElementAt(ratios.Count / 2) is > 0.5 and < 2 and var median
            ? median
            : 1;
    }
}
