using VslamEval.Slam.Estimation;

namespace VslamEval.Slam.Keyframes;

/// <summary>
/// The <see cref="InformationFilter"/> behind the keyframe front end. Each keyframe is one frame of the filter. A point
/// that misses a keyframe is marginalised, and stays as it was then.
/// </summary>
internal sealed class FilterBackEnd(KeyframeMap map, PoseEstimation poseEstimation, bool withCovariance) : IBackEnd
{
    private readonly InformationFilter _filter = new(
        map.Camera,
        new EstimatorOptions { PoseEstimation = poseEstimation }
    );

    public bool RemembersPoints => false;

    public double[]? PoseCovariance { get; private set; }

    public List<MapPoint> Update()
    {
        _filter.Options = _filter.Options with { Noise = map.Noise, Loss = map.CauchyLoss };
        IntroduceNewPoints();

        var latest = map.Latest;
        List<MapPoint> points = [.. latest.Observations.Keys.Where(point => _filter.Has(point.Id))];
        _filter.Update(points.ConvertAll(point => MeasurementOf(point, latest)), guess: latest.WorldFromCamera);
        CopyEstimateToMap(points);

        // The filter's error is applied to camera-from-world on the left, and the log's to world-from-camera on the
        // right. They differ only in sign, so they have the same covariance.
        PoseCovariance = withCovariance ? _filter.Covariance(_filter.Frame)?.Data : null;

        map.RemoveOutliers(points, keyframesToCheck: _ => [latest]);
        return points;
    }

    public IEnumerable<MapFrame> Finish(CancellationToken cancellation) => [];

    private static Measurement MeasurementOf(MapPoint point, MapFrame frame)
    {
        var observation = frame.Observations[point];
        return new Measurement(point.Id, observation.Pixel, observation.IsStereo ? observation.URight : null);
    }

    /// <summary>A point enters the filter one keyframe after its anchor, once it has been seen a second time.</summary>
    private void IntroduceNewPoints()
    {
        var anchor = map.Previous;
        var newPoints = map
            .Latest.Observations.Keys.Where(point => point.Anchor == anchor && !_filter.Has(point.Id))
            .ToDictionary(point => point.Id);
        var firstMeasurements = newPoints.Values.Select(point => MeasurementOf(point, anchor));
        _filter.Introduce(firstMeasurements, guessInverseDepth: id => newPoints[id].InverseDepth);
    }

    private void CopyEstimateToMap(List<MapPoint> points)
    {
        foreach (var frame in _filter.Frames)
        {
            map.Keyframes[frame].WorldFromCamera = _filter.WorldFromCamera(frame);
        }

        foreach (var point in points)
        {
            point.Coordinates = _filter.Coordinates(point.Id);
        }
    }
}
