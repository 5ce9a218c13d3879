using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;
using VslamEval.Slam.Estimation;

namespace VslamEval.Slam.Keyframes;

/// <summary>A part of a map as a problem for the bundle adjuster. It can be solved more than once.</summary>
/// <remarks>
/// In the map, a point moves with its anchor. The adjuster takes points and poses as independent, so each point gets a
/// chart that stays where its anchor was before the adjustment, and is handed back to the moved anchor afterwards.
/// </remarks>
internal sealed class MapProblem(KeyframeMap map)
{
    private readonly Dictionary<MapFrame, int> _cameraIndexOfFrame = [];
    private readonly List<MapPoint> _points = [];
    private readonly List<bool> _isPointFree = [];
    private readonly List<BundleObservation> _observations = [];

    /// <summary>Adds a point with its observations in some frames, and those frames if they are new.</summary>
    public void AddPoint(MapPoint point, bool isFree, IEnumerable<MapFrame> frames)
    {
        var pointIndex = _points.Count;
        _points.Add(point);
        _isPointFree.Add(isFree);
        foreach (var frame in frames)
        {
            _cameraIndexOfFrame.TryAdd(frame, _cameraIndexOfFrame.Count);
            var observation = frame.Observations[point];
            var (u, v) = observation.Pixel;
            _observations.Add(new BundleObservation(_cameraIndexOfFrame[frame], pointIndex, u, v, observation.URight));
        }
    }

    /// <summary>Moves the free points, and no frame.</summary>
    public void SolveStructureOnly(BundleOptions options) => Solve(isFrameFree: _ => false, options);

    /// <summary>Moves the free points and the free frames.</summary>
    public void Solve(Func<MapFrame, bool> isFrameFree, BundleOptions options)
    {
        MapFrame[] frames = [.. _cameraIndexOfFrame.Keys];
        InverseDepthChart[] charts = [.. _points.Select(ChartOf)];
        Vector3d[] coordinates = [.. _points.Select(point => point.Coordinates)];
        var cameras = Array.ConvertAll(frames, frame => new PosedCamera(
            map.Camera,
            frame.WorldFromCamera.Inverse(),
            charts
        ));

        var problem = new BundleProblem<PosedCamera>(cameras, coordinates, _observations)
        {
            IsCameraFixed = i => !isFrameFree(frames[i]),
            IsPointFixed = i => !_isPointFree[i],
        };
        problem.Solve(options);

        // The frames come first, since the points are expressed in their anchors' new poses.
        for (var i = 0; i < frames.Length; i++)
        {
            if (isFrameFree(frames[i]))
            {
                frames[i].WorldFromCamera = cameras[i].CameraFromWorld.Inverse();
            }
        }

        for (var i = 0; i < _points.Count; i++)
        {
            if (_isPointFree[i])
            {
                _points[i].Coordinates = InAnchor(coordinates[i], charts[i], _points[i].Anchor.WorldFromCamera);
            }
        }
    }

    /// <summary>Turns a point's (a, b, ρ) in a chart into those in an anchor. This holds also for ρ = 0.</summary>
    private static Vector3d InAnchor(Vector3d inChart, InverseDepthChart chart, Pose worldFromAnchor)
    {
        var inverseDepth = inChart.Z;
        var rayInWorld = chart.Rotation * (inChart with { Z = 1 });
        var directionInWorld = rayInWorld + inverseDepth * (chart.Origin - worldFromAnchor.Translation);
        var direction = worldFromAnchor.Rotation.Inverse() * directionInWorld;
        return new Vector3d(direction.X, direction.Y, inverseDepth) / direction.Z;
    }

    /// <summary>
    /// An inverse depth that nothing has shown yet is drawn weakly towards the scene's, with a standard deviation of
    /// the order of that itself.
    /// </summary>
    private InverseDepthChart ChartOf(MapPoint point)
    {
        var sceneInverseDepth = point.Anchor.SceneInverseDepth;
        return Estimators.ChartAt(point.Anchor.WorldFromCamera) with
        {
            Prior = sceneInverseDepth,
            PriorWeight = point.HasDepth ? 0 : map.Noise / 2 / sceneInverseDepth,
        };
    }
}
