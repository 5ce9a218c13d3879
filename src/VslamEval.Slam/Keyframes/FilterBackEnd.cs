using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>The information filter behind the keyframe front end. A point that misses a keyframe is marginalised, and stays as it was then.</summary>
internal sealed class FilterBackEnd(KeyframeMap map, PoseEstimation poseEstimation, bool withCovariance) : IBackEnd
{
    private readonly InformationFilter _filter = new(map.Camera, new() { PoseEstimation = poseEstimation });

    public bool RemembersPoints => false;

    public double[]? PoseCovariance { get; private set; }

    public List<MapPoint> Update()
    {
        var (before, latest) = (map.Keyframes[^2], map.Keyframes[^1]);
        static Measurement In(MapFrame frame, MapPoint point) =>
            frame.Sights[point] is var sight
                ? new(point.Id, sight.Pixel, sight.IsStereo ? sight.URight : null)
                : default;
        var fresh = latest
            .Sights.Keys.Where(point => point.Anchor == before && !_filter.Has(point.Id))
            .ToDictionary(point => point.Id);
        _filter.Options = _filter.Options with { Noise = map.Noise, Loss = new(LossKind.Cauchy, 3 * map.Noise) };
        _filter.Introduce(fresh.Values.Select(point => In(before, point)), id => fresh[id].InverseDepth);
        var points = latest.Sights.Keys.Where(point => _filter.Has(point.Id)).ToList();
        _filter.Update(points.ConvertAll(point => In(latest, point)), latest.WorldFromCamera);
        foreach (var frame in _filter.Frames)
        {
            map.Keyframes[frame].WorldFromCamera = _filter.WorldFromCamera(frame);
        }

        points.ForEach(point => point.Coordinates = _filter.Coordinates(point.Id));

        // The filter's error of cameraFromWorld on the left is the log's of worldFromCamera on the right, but for its sign.
        PoseCovariance = withCovariance ? _filter.Covariance(_filter.Frame)?.Data : null;
        map.RemoveOutliers(points, _ => [latest]);
        return points;
    }

    public IEnumerable<MapFrame> Finish(CancellationToken cancellation) => [];
}
