using VslamEval.Numerics;
using VslamEval.Slam;

namespace VslamEval.Studies;

/// <summary>What the estimators get for one frame.</summary>
/// <param name="Introduced">New points, as the frame before saw them.</param>
/// <param name="Seen">All N points, as this frame sees them.</param>
internal sealed record Step(List<Measurement> Introduced, List<Measurement> Seen);

/// <summary>A random scene, and its noisy measurements along a path. Points that leave the view are replaced where the quadtree finds gaps.</summary>
internal sealed class Simulation
{
    private readonly Setting _setting;
    private readonly ViewField _field;
    private readonly int _count;
    private readonly double _noise;
    private readonly Random _random;
    private readonly List<Vector3d> _points = [];
    private List<int> _inView = [];

    /// <summary>Starts with the frames that do not depend on M: the first, and for one eye the two before it.</summary>
    public Simulation(Setting setting, Camera camera, int points, int seed, double noise = Setting.Noise)
        : this(setting, new ViewField(camera), points, seed, noise)
    {
        Pose[] start = [.. camera.IsStereo ? [] : Setting.Bootstrap, Pose.Identity];
        Poses.Add(start[0]);
        _inView = Draw(points, [.. start, .. setting.SeesAllAlways ? (Pose[])[setting.PoseAt(1)] : []]);
        First = Measure(_inView, start[0]);
        Array.ForEach(start[1..], Move);
    }

    private Simulation(Setting setting, ViewField field, int points, int seed, double noise) =>
        (_setting, _field, _count, _random, _noise) = (setting, field, points, new(seed), noise);

    /// <summary>The measurements of the very first frame.</summary>
    public List<Measurement> First { get; private init; } = [];

    /// <summary>One for each later frame.</summary>
    public List<Step> Steps { get; private init; } = [];

    public List<Pose> Poses { get; private init; } = [];

    /// <summary>The same start, continued to the end in this many frames.</summary>
    public Simulation Continued(int frames, int seed)
    {
        var whole = new Simulation(_setting, _field, _count, seed, _noise)
        {
            First = First,
            Steps = [.. Steps],
            Poses = [.. Poses],
            _inView = _inView,
        };
        whole._points.AddRange(_points);
        for (var frame = 1; frame <= frames; frame++)
        {
            whole.Move(_setting.PoseAt((double)frame / frames));
        }

        return whole;
    }

    /// <summary>The Cramér-Rao bound on the covariance of the last position, seen from frame <paramref name="start"/>: the inverse Fisher information at the truth. Null where there is none.</summary>
    public Matrix3d? Bound(int start)
    {
        var charts = Array.ConvertAll([.. _points], _ => Estimators.ChartAt(Pose.Identity));
        var (sightings, coordinates) = (new List<Sighting>(), new Vector3d[_points.Count]);
        foreach (
            var (frame, measurements) in Steps
                .SelectMany((step, i) => ((int, List<Measurement>)[])[(i, step.Introduced), (i + 1, step.Seen)])
                .Prepend((0, First))
        )
        {
            foreach (
                var point in measurements
                    .Select(measurement => (int)measurement.Id)
                    .Where(point => coordinates[point] == default)
            )
            {
                var inFirst = Poses[frame].Inverse() * _points[point];
                (charts[point], coordinates[point]) = (
                    Estimators.ChartAt(Poses[frame]),
                    (inFirst with { Z = 1 }) / inFirst.Z
                );
            }

            sightings.AddRange(measurements.Select(measurement => measurement.ToSighting(frame, (int)measurement.Id)));
        }

        // One eye's scale is held by one point's depth, on which the direction of the position does not depend.
        charts[0] = charts[0] with { PriorWeight = _field.Camera.IsStereo ? 0 : 1e3 };
        var problem = new BundleProblem<PosedCamera>(
            [.. Poses.Select(pose => new PosedCamera(_field.Camera, pose.Inverse(), charts))],
            coordinates,
            sightings
        )
        {
            IsCameraFixed = i => i == start,
        };
        var turn = Poses[^1].Rotation.ToMatrix();
        return new BundleCovariance<PosedCamera>(problem, new() { Threads = 1 }).OfCamera(Poses.Count - 1) is { } pose
            ? Setting.Noise * Setting.Noise * turn * pose.Get(0, 0) * turn.Transposed()
            : null;
    }

    private void Move(Pose next)
    {
        _inView = _inView.FindAll(point => IsVisible(_points[point], next));
        var added = Draw(_count - _inView.Count, [Poses[^1], next]);
        _inView = [.. _inView, .. added];
        Steps.Add(new(Measure(added, Poses[^1]), Measure(_inView, next)));
        Poses.Add(next);
    }

    private bool IsVisible(Vector3d point, Pose worldFromCamera) =>
        worldFromCamera.Inverse() * point is var seen
        && _field.Left(seen) is not null
        && _field.Right(seen, 1) is not null;

    /// <summary>Adds points that all the poses see, picked from more candidates so as to spread them over the last one's image.</summary>
    private List<int> Draw(int count, Pose[] poses)
    {
        var (camera, candidates, last) = (_field.Camera, new List<Vector3d>(), poses[^1].Inverse());
        for (
            var (share, tries) = (_random.NextDouble(), 0);
            count > 0 && candidates.Count < count + _count + 20;
            tries++
        )
        {
            var direction = (
                poses[0].Rotation
                * camera.Unproject(
                    new(camera.Width * _random.NextDouble() - 0.5, camera.Height * _random.NextDouble() - 0.5)
                )
            ).Normalized();
            var point = poses[0].Translation + _setting.Reach(poses[0].Translation, direction, share) * direction;

            // The depth is kept until it has found a place, or the far ones, which more frames see, would be too many.
            if (Array.TrueForAll(poses, pose => IsVisible(point, pose)))
            {
                candidates.Add(point);
                (share, tries) = (_random.NextDouble(), 0);
            }
            else if (tries > 10_000)
            {
                throw new InvalidOperationException("Neighbouring frames share no part of the scene.");
            }
        }

        var first = _points.Count;
        _points.AddRange(
            count == 0
                ? []
                : Quadtree
                    .Spread(camera, _inView.Select(point => camera.Project(last * _points[point])), candidates, point =>
                        camera.Project(last * point)
                    )
                    .Take(count)
        );
        return [.. Enumerable.Range(first, count)];
    }

    private List<Measurement> Measure(List<int> points, Pose worldFromCamera)
    {
        var (camera, cameraFromWorld) = (_field.Camera, worldFromCamera.Inverse());
        return points.ConvertAll(point =>
            cameraFromWorld * _points[point] is var seen && camera.Project(seen) is var (u, v)
                ? new Measurement(
                    point,
                    new(u + _random.Normal(_noise), v + _random.Normal(_noise)),
                    camera.IsStereo
                        ? camera.Project(seen with { X = seen.X - camera.Baseline }).U + _random.Normal(_noise)
                        : null
                )
                : default
        );
    }
}
