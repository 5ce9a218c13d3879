using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Estimation;

/// <summary>The bundle adjustment pipeline of table 1, which keeps every frame and every measurement.</summary>
/// <remarks>
/// Each new frame is placed by motion-only adjustment (equation 6). All points are then refined with the poses fixed
/// (equation 7), and last all poses and points together (equation 5). The first frame is fixed. With a monocular camera
/// the scale is left free, as in section 5.5.1, and the solver's damping holds it.
/// </remarks>
internal sealed class BundleEstimator(Camera camera, EstimatorOptions options) : IEstimator
{
    /// <summary>
    /// A monocular point that is this many times nearer than the median is taken to have gone astray.
    /// </summary>
    private const double MaxInverseDepthOverMedian = 4;

    private readonly ViewField _field = new(camera);
    private readonly List<Pose> _camerasFromWorld = [Pose.Identity];
    private readonly List<BundleObservation> _observations = [];

    // Each point is (a, b, ρ) in a chart at the pose that its first frame had when the point was introduced.
    private readonly List<Vector3d> _points = [];
    private readonly List<InverseDepthChart> _charts = [];
    private readonly Dictionary<long, int> _pointIndexOfId = [];
    private readonly HashSet<int> _pointsWithoutDepth = [];

    private int LatestFrame => _camerasFromWorld.Count - 1;

    public Pose WorldFromCamera(int frame) => _camerasFromWorld[frame].Inverse();

    public void Introduce(IEnumerable<Measurement> measurements)
    {
        var chart = Estimators.ChartAt(WorldFromCamera(LatestFrame));
        var guessedInverseDepth = camera.IsStereo ? 0 : Estimators.MedianInverseDepth(_points);
        foreach (var measurement in measurements)
        {
            var pointIndex = _points.Count;
            _pointIndexOfId.Add(measurement.Id, pointIndex);
            _points.Add(Estimators.FirstCoordinates(_field, measurement, guessedInverseDepth));
            _charts.Add(chart);
            _observations.Add(measurement.ToBundleObservation(LatestFrame, pointIndex));
            if (measurement.URight is null)
            {
                _pointsWithoutDepth.Add(pointIndex);
            }
        }
    }

    /// <summary>Takes a frame and its points as a bootstrap has estimated them, and adjusts nothing.</summary>
    /// <param name="worldFromCamera">The frame's pose.</param>
    /// <param name="measurements">Its measurements of known points.</param>
    /// <param name="coordinatesOf">Gives the (a, b, ρ) of a point in its first frame, by its ID.</param>
    public void Adopt(Pose worldFromCamera, IReadOnlyList<Measurement> measurements, Func<long, Vector3d> coordinatesOf)
    {
        AddFrame(worldFromCamera.Inverse(), measurements);
        foreach (var measurement in measurements)
        {
            _points[_pointIndexOfId[measurement.Id]] = coordinatesOf(measurement.Id);
        }
    }

    public Pose Update(IReadOnlyList<Measurement> measurements)
    {
        if (!camera.IsStereo)
        {
            RestartPointsThatAreTooNear();
        }

        var previousFromWorld = _camerasFromWorld[LatestFrame];
        var cameraFromWorld = Estimators.MotionOnly(
            camera,
            previousFromWorld,
            [.. measurements.Select(PointOf)],
            options
        );
        TriangulateNewPoints(cameraFromWorld * previousFromWorld.Inverse(), measurements);
        AddFrame(cameraFromWorld, measurements);
        AdjustEverything();
        return WorldFromCamera(LatestFrame);
    }

    /// <summary>
    /// Noise can draw a point near the epipole right up to the camera, which could then never pass it. Such a point
    /// starts again from the median depth.
    /// </summary>
    private void RestartPointsThatAreTooNear()
    {
        var median = Estimators.MedianInverseDepth(_points);
        for (var i = 0; i < _points.Count; i++)
        {
            if (_points[i].Z > MaxInverseDepthOverMedian * median)
            {
                _points[i] = _points[i] with { Z = median };
            }
        }
    }

    private MeasuredPoint PointOf(Measurement measurement)
    {
        var index = _pointIndexOfId[measurement.Id];
        return new MeasuredPoint(measurement, _charts[index], _points[index], !_pointsWithoutDepth.Contains(index));
    }

    /// <summary>The points without a depth were all introduced in the previous frame, which is their anchor.</summary>
    private void TriangulateNewPoints(Pose cameraFromPrevious, IReadOnlyList<Measurement> measurements)
    {
        foreach (var measurement in measurements)
        {
            var index = _pointIndexOfId[measurement.Id];
            if (_pointsWithoutDepth.Contains(index))
            {
                _points[index] = Estimators.Triangulated(camera, _points[index], cameraFromPrevious, measurement);
            }
        }
    }

    private void AddFrame(Pose cameraFromWorld, IReadOnlyList<Measurement> measurements)
    {
        _camerasFromWorld.Add(cameraFromWorld);
        foreach (var measurement in measurements)
        {
            _observations.Add(measurement.ToBundleObservation(LatestFrame, _pointIndexOfId[measurement.Id]));
        }

        _pointsWithoutDepth.Clear();
    }

    /// <summary>Structure-only and then full bundle adjustment of all frames so far.</summary>
    private void AdjustEverything()
    {
        InverseDepthChart[] charts = [.. _charts];
        PosedCamera[] cameras = [.. _camerasFromWorld.Select(pose => new PosedCamera(camera, pose, charts))];
        var problem = new BundleProblem<PosedCamera>(cameras, [.. _points], _observations)
        {
            IsCameraFixed = frame => frame == 0,
        };

        problem.StructureOnly.Solve(options.ForSolver);
        problem.Solve(options.ForSolver);

        _camerasFromWorld.Clear();
        _camerasFromWorld.AddRange(problem.Cameras.Select(adjusted => adjusted.CameraFromWorld));
        _points.Clear();
        _points.AddRange(problem.Points);
    }
}
