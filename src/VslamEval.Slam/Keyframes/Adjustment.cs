using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>A part of a map as a problem for the bundle adjuster.</summary>
internal sealed class Adjustment(KeyframeMap map)
{
    private readonly Dictionary<MapFrame, int> _frames = [];
    private readonly List<(MapPoint Point, bool IsFree)> _points = [];
    private readonly List<Sighting> _sightings = [];

    public Adjustment Add(MapPoint point, bool isFree, IEnumerable<MapFrame> frames)
    {
        foreach (var frame in frames)
        {
            _frames.TryAdd(frame, _frames.Count);
            var (pixel, _, uRight) = frame.Sights[point];
            _sightings.Add(new(_frames[frame], _points.Count, pixel.U, pixel.V, uRight));
        }

        _points.Add((point, isFree));
        return this;
    }

    /// <summary>Moves the free frames and points.</summary>
    public BundleSummary Solve(Func<MapFrame, bool> isFree, BundleOptions options)
    {
        // A depth that nothing has shown yet is drawn weakly towards the scene's, with a deviation as large as that.
        InverseDepthChart[] charts =
        [
            .. _points
                .Select(entry => entry.Point)
                .Select(point => new InverseDepthChart(
                    point.Anchor.WorldFromCamera.Rotation.ToMatrix(),
                    point.Anchor.WorldFromCamera.Translation,
                    point.Anchor.SceneInverseDepth,
                    point.HasDepth ? 0 : map.Noise / 2 / point.Anchor.SceneInverseDepth
                )),
        ];
        MapFrame[] frames = [.. _frames.Keys];
        var problem = new BundleProblem<PosedCamera>(
            Array.ConvertAll(frames, frame => new PosedCamera(map.Camera, frame.WorldFromCamera.Inverse(), charts)),
            [.. _points.Select(entry => entry.Point.Coordinates)],
            _sightings
        )
        {
            IsCameraFixed = i => !isFree(frames[i]),
            IsPointFixed = i => !_points[i].IsFree,
        };
        var summary = problem.Solve(options);
        foreach (var (frame, camera) in frames.Zip(problem.Cameras).Where(pair => isFree(pair.First)))
        {
            frame.WorldFromCamera = camera.CameraFromWorld.Inverse();
        }

        for (var i = 0; i < _points.Count; i++)
        {
            if (_points[i] is (var point, true))
            {
                var (solved, anchor) = (problem.Points[i], point.Anchor.WorldFromCamera);
                var inAnchor =
                    anchor.Rotation.Inverse()
                    * (
                        charts[i].Rotation * (solved with { Z = 1 })
                        + solved.Z * (charts[i].Origin - anchor.Translation)
                    );
                point.Coordinates = (inAnchor with { Z = solved.Z }) / inAnchor.Z;
            }
        }

        return summary;
    }
}
