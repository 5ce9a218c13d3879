using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>Follows features with no map, until two views have enough parallax and just one motion explains the frames between them.</summary>
internal sealed class MonoBootstrap(Camera camera, FeatureFinder finder, List<Track> tracks)
{
    private const double Tolerance = 1;
    private const int MaxFrames = 90;
    private const int MinPoints = 12;

    // The median angle between a point's two rays. Beyond the second, a rival motion is not going to be ruled out.
    private const double MinParallax = Math.PI / 180;
    private const double AmpleParallax = 10 * Math.PI / 180;

    private readonly List<MapFrame> _frames = [];

    /// <summary>What the latest frame showed.</summary>
    public TwoViewKind Kind { get; private set; }

    public MapFrame Follow(int index)
    {
        var frame = Follow(index, track =>
            _frames.Count > 1
            && _frames[^2].Sights.TryGetValue(track.Point, out var before)
            && track.Last.Sight.Pixel is var (u, v)
                ? new(u - before.Pixel.U, v - before.Pixel.V)
                : default
        );
        if (
            2 * frame.Sights.Count < tracks.Count
            && finder.Shift is { } shift
            && Follow(index, _ => shift) is var other
            && other.Sights.Count > frame.Sights.Count
        )
        {
            frame = other;
        }

        tracks.RemoveAll(track => !frame.Sights.ContainsKey(track.Point));
        tracks.ForEach(track => track.Last = (frame, frame.Sights[track.Point]));
        if (_frames.Count == MaxFrames)
        {
            _frames.RemoveAt(1);
        }

        _frames.Add(frame);
        return frame;
    }

    /// <summary>Fills an empty map with the first and the latest frame as keyframes, at a median depth of 1, if it is time.</summary>
    public bool TryStart(KeyframeMap map)
    {
        var last = _frames[^1];
        List<MapPoint> Shared() => [.. last.Sights.Keys.Where(_frames[0].Sights.ContainsKey)];
        while (_frames.Count > 1 && Shared().Count < Math.Max(MinPoints, 0.4 * last.Sights.Count))
        {
            _frames.RemoveAt(0);
        }

        var (first, shared) = (_frames[0], Shared());
        var geometry = TwoViewGeometry.Of(
            camera,
            shared.ConvertAll(point => (first.Sights[point].Pixel, last.Sights[point].Pixel)),
            Tolerance
        );
        Kind = geometry.Kind;
        if (Kind is TwoViewKind.Unrelated or TwoViewKind.Rotation || geometry.Inliers.Length < MinPoints)
        {
            return false;
        }

        var points = Array.ConvertAll(geometry.Inliers, i => shared[i]);
        var solutions = geometry
            .Motions.Select(motion => Refine(points, motion))
            .OrderBy(solution => solution.Cost)
            .ToList();
        if (
            solutions is not [{ Parallax: >= MinParallax } best, ..]
            || (
                best.Parallax < AmpleParallax
                && solutions.Exists(rival => rival.Cost < 1.5 * best.Cost && rival.Direction.Dot(best.Direction) < 0.98)
            )
        )
        {
            return false;
        }

        var scale = best.Points.Select(point => point.Z).Order().ElementAt(points.Length / 2);
        last.WorldFromCamera = best.LastFromFirst.Inverse() is var (rotation, translation)
            ? new(rotation, scale * translation)
            : default;
        var kept = points.ToHashSet();
        foreach (var point in first.Sights.Keys.Where(point => !kept.Contains(point)).ToList())
        {
            first.Sights.Remove(point);
        }

        map.AddKeyframe(first);
        foreach (var (point, coordinates) in points.Zip(best.Points))
        {
            point.Coordinates = coordinates with { Z = coordinates.Z / scale };
        }

        foreach (var frame in _frames[1..^1])
        {
            frame.WorldFromCamera = Between(last.WorldFromCamera, frame);
            map.AddBetween(frame);
        }

        map.AddKeyframe(last);
        return true;
    }

    private MapFrame Follow(int index, Func<Track, Pixel> motion)
    {
        var frame = new MapFrame(index, Pose.Identity);
        foreach (var track in tracks)
        {
            var (last, by) = (track.Last.Sight, motion(track));
            if (
                finder.Follow(
                    track.Aligner,
                    last.Pixel,
                    last with
                    {
                        Pixel = new(last.Pixel.U + by.U, last.Pixel.V + by.V),
                    }
                ) is
                { } sight
            )
            {
                frame.Sights.Add(track.Point, sight);
            }
        }

        return frame;
    }

    private Pose Between(Pose whole, MapFrame frame) =>
        (whole.Log(), (double)(frame.Index - _frames[0].Index) / (_frames[^1].Index - _frames[0].Index))
            is var ((translation, rotation), share)
            ? Pose.Exp(share * translation, share * rotation)
            : default;

    /// <summary>Adjusts up to five views from one start. Two views of a plane fit both its motions, and the views between fit the true one better.</summary>
    private Solution Refine(MapPoint[] points, Pose lastFromFirst)
    {
        MapFrame[] views = [.. Enumerable.Range(0, 5).Select(i => _frames[i * (_frames.Count - 1) / 4]).Distinct()];
        var charts = Array.ConvertAll(points, _ => new InverseDepthChart(Matrix3d.Identity, default));
        Correspondence Rays(MapPoint point) =>
            new(camera.Unproject(views[0].Sights[point].Pixel), camera.Unproject(views[^1].Sights[point].Pixel));
        var problem = new BundleProblem<PosedCamera>(
            Array.ConvertAll(views, view => new PosedCamera(camera, Between(lastFromFirst, view), charts)),
            Array.ConvertAll(points, point =>
                Rays(point) is var rays
                    ? rays.First with
                    {
                        Z = Motions.InverseDepth(lastFromFirst, rays) is > 0 and < 1 and var found ? found : 0,
                    }
                    : default
            ),
            [
                .. views.SelectMany(
                    (view, i) =>
                        points.Select(
                            (point, j) => new Sighting(i, j, view.Sights[point].Pixel.U, view.Sights[point].Pixel.V)
                        )
                ),
            ]
        );
        var options = new BundleOptions
        {
            Loss = new(LossKind.Huber, Tolerance / 2),
            MaxIterations = 15,
            Tolerance = 1e-3,
            Threads = 1,
        };
        problem.MotionOnly.Solve(options);
        (problem with { IsCameraFixed = i => i == 0 }).Solve(options);

        // A point cannot lie beyond infinity, so it is judged as if it lay there.
        Vector3d[] solved = [.. problem.Points.Select(point => point with { Z = Math.Max(point.Z, 0) })];
        var (cost, pose) = (
            (problem with { Points = solved })
                .Solve(options with { Loss = new(LossKind.Cauchy, Tolerance / 2), MaxIterations = 0 })
                .FinalCost,
            problem.Cameras[^1].CameraFromWorld
        );
        var way = pose.Inverse().Translation;
        return new(
            cost,
            pose,
            way.Normalized(),
            solved,
            solved
                .Select(point => point.Z * way.Cross((point with { Z = 1 }).Normalized()).Length)
                .Order()
                .ElementAt(solved.Length / 2)
        );
    }

    private sealed record Solution(
        double Cost,
        Pose LastFromFirst,
        Vector3d Direction,
        Vector3d[] Points,
        double Parallax
    );
}
