namespace VslamEval.Slam;

/// <summary>The keyframes of one world frame, and through them its points.</summary>
internal sealed class KeyframeMap(ViewField field, int number)
{
    // The angle at the scene's median depth by which two views must differ to give a depth.
    private const double DepthParallax = 0.02;

    // Enough to place a frame again at the end; all would be most of the memory.
    private const int SightsKept = 150;

    public Camera Camera => @field.Camera;

    public int Number => number;

    public List<MapFrame> Keyframes { get; } = [];

    /// <summary>The other frames, each relative to the keyframe before it.</summary>
    public List<(
        int Index,
        MapFrame Keyframe,
        Pose Relative,
        KeyValuePair<MapPoint, Sight>[] Sights
    )> Between { get; } = [];

    /// <summary>The deviation of a measurement along each axis, in pixels, as the latest frames show it.</summary>
    public double Noise { get; set; } = 0.3;

    /// <summary>A measurement further off is an outlier.</summary>
    public double Gate => 5 * Noise;

    public IEnumerable<MapPoint> Points =>
        Keyframes.SelectMany(keyframe => keyframe.Sights.Keys.Where(point => point.Anchor == keyframe));

    public void AddKeyframe(MapFrame frame)
    {
        frame.Number = Keyframes.Count;
        Keyframes.Add(frame);
        foreach (var (point, sight) in frame.Sights)
        {
            Link(frame, point, sight);
        }
    }

    public void AddBetween(MapFrame frame) =>
        Between.Add(
            (
                frame.Index,
                Keyframes[^1],
                Keyframes[^1].WorldFromCamera.Inverse() * frame.WorldFromCamera,
                [.. frame.Sights.Where((_, i) => i * SightsKept % frame.Sights.Count < SightsKept)]
            )
        );

    /// <summary>Adds a sight to the latest keyframe. A point's first one anchors it.</summary>
    public void Add(MapPoint point, Sight sight)
    {
        Keyframes[^1].Sights.Add(point, sight);
        Link(Keyframes[^1], point, sight);
    }

    public static void Remove(MapPoint point)
    {
        point.Keyframes.ForEach(keyframe => keyframe.Sights.Remove(point));
        point.Keyframes.Clear();
    }

    /// <summary>Drops the sights that are too far off, and returns the points that this leaves without their anchor or a second view.</summary>
    public List<MapPoint> RemoveOutliers(
        IEnumerable<MapPoint> points,
        Func<MapPoint, IEnumerable<MapFrame>> keyframesOf
    )
    {
        var doomed = new List<MapPoint>();
        foreach (var point in points)
        {
            var wrong = keyframesOf(point)
                .Where(keyframe =>
                    point.Error(Camera, keyframe.WorldFromCamera, keyframe.Sights[point]) is var (left, right)
                    && !(Math.Max(left, right) < Gate)
                )
                .ToList();
            if (wrong.Count > 0 && (wrong[0] == point.Anchor || point.Keyframes.Count - wrong.Count < 2))
            {
                Remove(point);
                doomed.Add(point);
                continue;
            }

            foreach (var keyframe in wrong)
            {
                keyframe.Sights.Remove(point);
                point.Keyframes.Remove(keyframe);
            }
        }

        return doomed;
    }

    /// <summary>Takes a keyframe's median depth from its points that have one, if they are enough.</summary>
    public static void MeasureDepth(MapFrame frame)
    {
        var known = frame
            .Sights.Keys.Where(point => point is { HasDepth: true, InverseDepth: > 0 })
            .Select(point => point.InverseDepth / point.In(frame.WorldFromCamera).Z)
            .Order()
            .ToList();
        frame.SceneInverseDepth = known.Count >= 5 ? known[known.Count / 2] : frame.SceneInverseDepth;
    }

    private void Link(MapFrame frame, MapPoint point, Sight sight)
    {
        point.Keyframes.Add(frame);
        if (point.Keyframes.Count == 1 && Camera.Unproject(sight.Pixel) is var ray)
        {
            point.Coordinates = ray with
            {
                Z = sight.IsStereo ? field.InverseDepthAt(ray, sight.URight) : frame.SceneInverseDepth,
            };
        }

        var way = (point.Anchor.WorldFromCamera.Inverse() * frame.WorldFromCamera).Translation;
        point.HasDepth |=
            sight.IsStereo
            || way.Cross(point.Ray.Normalized()).Length * Math.Max(frame.SceneInverseDepth, 0) > DepthParallax;
    }
}
