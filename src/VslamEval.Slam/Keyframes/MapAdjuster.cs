using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>Bundle adjustment of a map: its latest keyframes while tracking, and all of it at the end.</summary>
internal sealed class MapAdjuster(KeyframeMap map, int window, bool revisits) : IBackEnd
{
    public bool RemembersPoints => revisits;

    public double[]? PoseCovariance => null;

    /// <summary>Structure-only and then full adjustment, as in table 1 of Strasdat and others.</summary>
    public List<MapPoint> Update()
    {
        var options = new BundleOptions
        {
            Loss = new(LossKind.Huber, 2 * map.Noise),
            MaxIterations = 3,
            Tolerance = 1e-3,
            Threads = 1,
        };
        Of(map.Keyframes[^1].Sights.Keys, point => point.WorkingKeyframes).Solve(_ => false, options);
        var first = Math.Max(1, map.Keyframes.Count - window);
        List<MapPoint> points = [.. map.Keyframes[first..].SelectMany(keyframe => keyframe.Sights.Keys).Distinct()];
        Of(points, point => point.WorkingKeyframes)
            .Solve(
                keyframe => keyframe.Number >= first,
                options with
                {
                    Loss = new(LossKind.Cauchy, 3 * map.Noise),
                    MaxIterations = 5,
                }
            );
        map.RemoveOutliers(points, point => point.WorkingKeyframes);
        return points;
    }

    /// <summary>Adjusts all keyframes and points, and then places every other frame on the result.</summary>
    public IEnumerable<MapFrame> Finish(CancellationToken cancellation)
    {
        var options = new BundleOptions
        {
            Loss = new(LossKind.Cauchy, 3 * map.Noise),
            MaxIterations = 15,
            Tolerance = 1e-5,
            Continue = (_, _) => !cancellation.IsCancellationRequested,
        };
        Of(map.Points, point => point.Keyframes).Solve(keyframe => keyframe.Number > 0, options);
        map.RemoveOutliers([.. map.Points], point => point.Keyframes);
        Of(map.Points, point => point.Keyframes).Solve(keyframe => keyframe.Number > 0, options);
        return map.Keyframes.Concat(
            map.Between.Select(between =>
            {
                var frame = new MapFrame(between.Index, between.Keyframe.WorldFromCamera * between.Relative);
                foreach (
                    var (point, sight) in between.Sights.Where(entry =>
                        entry.Key is { HasDepth: true, Keyframes.Count: > 0 }
                    )
                )
                {
                    frame.Sights.Add(point, sight);
                }

                if (frame.Sights.Count >= 2 * PoseFit.MinSights)
                {
                    PoseFit.Roughly(map, frame);
                    PoseFit.Closely(map, frame);
                }

                return frame;
            })
        );
    }

    private Adjustment Of(IEnumerable<MapPoint> points, Func<MapPoint, IEnumerable<MapFrame>> keyframesOf) =>
        points
            .Where(point => point.Keyframes.Count > 1)
            .Aggregate(new Adjustment(map), (all, point) => all.Add(point, isFree: true, keyframesOf(point)));
}
