using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>Table 1: for each frame motion-only, structure-only and then full bundle adjustment of everything so far. For one eye, the damping holds the scale.</summary>
internal sealed class BundleEstimator(Camera camera, EstimatorOptions options) : IEstimator
{
    private const double MostNearness = 4;

    private readonly ViewField _field = new(camera);
    private readonly List<Pose> _camerasFromWorld = [Pose.Identity];
    private readonly Dictionary<long, int> _indices = [];
    private readonly List<InverseDepthChart> _charts = [];
    private readonly List<Vector3d> _points = [];
    private readonly List<Sighting> _sightings = [];
    private readonly HashSet<int> _fresh = [];

    public Pose WorldFromCamera(int frame) => _camerasFromWorld[frame].Inverse();

    public void Introduce(IEnumerable<Measurement> measurements)
    {
        var (chart, guess) = (
            Estimators.ChartAt(_camerasFromWorld[^1].Inverse()),
            camera.IsStereo ? 0 : Estimators.MedianInverseDepth(_points)
        );
        foreach (var measurement in measurements)
        {
            _ = measurement.URight is null && _fresh.Add(_points.Count);
            _indices.Add(measurement.Id, _points.Count);
            _sightings.Add(measurement.ToSighting(_camerasFromWorld.Count - 1, _points.Count));
            _points.Add(Estimators.FirstCoordinates(_field, measurement, guess));
            _charts.Add(chart);
        }
    }

    /// <summary>Takes a frame as a bootstrap has estimated it, with the coordinates of its points in their first frame.</summary>
    public void Adopt(Pose worldFromCamera, IReadOnlyList<Measurement> measurements, Func<long, Vector3d> coordinatesOf)
    {
        Add(worldFromCamera.Inverse(), measurements);
        foreach (var measurement in measurements)
        {
            _points[_indices[measurement.Id]] = coordinatesOf(measurement.Id);
        }
    }

    public Pose Update(IReadOnlyList<Measurement> measurements)
    {
        var before = _camerasFromWorld[^1];

        // Noise can draw a point near the epipole right up to the camera, which could then never pass it. Such a point starts again from the median depth.
        var usual = camera.IsStereo ? double.PositiveInfinity : Estimators.MedianInverseDepth(_points);
        for (var i = 0; i < _points.Count; i++)
        {
            _points[i] = _points[i].Z > MostNearness * usual ? _points[i] with { Z = usual } : _points[i];
        }

        var pose = Estimators.MotionOnly(
            camera,
            before,
            [
                .. measurements.Select(seen =>
                    _indices[seen.Id] is var i ? (_charts[i], _points[i], !_fresh.Contains(i), seen) : default
                ),
            ],
            options
        );
        foreach (var seen in measurements.Where(seen => _fresh.Contains(_indices[seen.Id])))
        {
            _points[_indices[seen.Id]] = Estimators.Triangulated(
                camera,
                _points[_indices[seen.Id]],
                pose * before.Inverse(),
                seen
            );
        }

        Add(pose, measurements);
        InverseDepthChart[] charts = [.. _charts];
        var problem = new BundleProblem<PosedCamera>(
            [.. _camerasFromWorld.Select(each => new PosedCamera(camera, each, charts))],
            [.. _points],
            _sightings
        )
        {
            IsCameraFixed = i => i == 0,
        };
        problem.StructureOnly.Solve(options.ForSolver);
        problem.Solve(options.ForSolver);
        _camerasFromWorld.Clear();
        _camerasFromWorld.AddRange(problem.Cameras.Select(each => each.CameraFromWorld));
        _points.Clear();
        _points.AddRange(problem.Points);
        return _camerasFromWorld[^1].Inverse();
    }

    private void Add(Pose cameraFromWorld, IReadOnlyList<Measurement> measurements)
    {
        _sightings.AddRange(
            measurements.Select(measurement =>
                measurement.ToSighting(_camerasFromWorld.Count, _indices[measurement.Id])
            )
        );
        _camerasFromWorld.Add(cameraFromWorld);
        _fresh.Clear();
    }
}
