using VslamEval.Slam.Vision;
using VslamEval.Studies.Sampling;

namespace VslamEval.Studies.WhyFilter;

/// <summary>What the estimators get for one frame.</summary>
/// <param name="Introduced">The points that are new in this frame, as the frame before saw them.</param>
/// <param name="Seen">All N points, as this frame sees them.</param>
internal sealed record Step(List<Measurement> Introduced, List<Measurement> Seen);

/// <summary>A random scene, and its noisy measurements along the path of a setting.</summary>
/// <remarks>
/// Every frame sees N points. Those that leave the view are replaced, and a quadtree puts the new ones where the image
/// has gaps, as in section 5.3 of Strasdat et al. A measurement is the true projection plus independent Gaussian noise
/// in u, v and the right camera's u (section 5.2), and no match is wrong. A measurement's id is the index of its point.
/// </remarks>
internal sealed class Simulation
{
    // New points are picked from so many more candidates, beyond a whole frame's worth, than are needed.
    private const int SpareCandidates = 20;
    private const int MaxTriesPerCandidate = 10_000;

    private readonly Setting _setting;
    private readonly ViewField _viewField;
    private readonly int _pointsPerFrame;
    private readonly double _noise;
    private readonly Random _random;
    private readonly List<Vector3d> _points = [];
    private List<int> _pointsInView = [];

    /// <summary>
    /// Simulates the frames that do not depend on M: the first frame of the path, and for a monocular camera the two
    /// frames of the bootstrap before it.
    /// </summary>
    public Simulation(Setting setting, Camera camera, int points, int seed, double noise = Setting.Noise)
    {
        _setting = setting;
        _viewField = new ViewField(camera);
        _pointsPerFrame = points;
        _noise = noise;
        _random = new Random(seed);

        Pose[] startPoses = camera.IsStereo ? [Pose.Identity] : [.. Setting.BootstrapPoses, Pose.Identity];
        Pose[] posesThatSeeAll = setting.KeepsAllPointsInView ? [.. startPoses, setting.PoseAt(1)] : startPoses;
        _pointsInView = AddPoints(points, posesThatSeeAll);

        Poses.Add(startPoses[0]);
        First = Measure(_pointsInView, startPoses[0]);
        foreach (var pose in startPoses.Skip(1))
        {
            AddFrame(pose);
        }
    }

    /// <summary>Copies a simulation, with new random numbers for whatever is added to the copy.</summary>
    private Simulation(Simulation start, int seed)
    {
        _setting = start._setting;
        _viewField = start._viewField;
        _pointsPerFrame = start._pointsPerFrame;
        _noise = start._noise;
        _random = new Random(seed);
        _points = [.. start._points];
        _pointsInView = [.. start._pointsInView];
        First = start.First;
        Steps = [.. start.Steps];
        Poses = [.. start.Poses];
    }

    public Camera Camera => _viewField.Camera;

    /// <summary>The true position of every point that has been in view.</summary>
    public IReadOnlyList<Vector3d> Points => _points;

    /// <summary>The true world-from-camera of each frame.</summary>
    public List<Pose> Poses { get; } = [];

    /// <summary>The measurements of frame 0.</summary>
    public List<Measurement> First { get; }

    /// <summary>The measurements of each later frame. Step i leads from frame i to frame i + 1.</summary>
    public List<Step> Steps { get; } = [];

    /// <summary>A copy of this start, continued to the end of the path in so many evenly spaced frames.</summary>
    public Simulation Continued(int frames, int seed)
    {
        var whole = new Simulation(this, seed);
        for (var frame = 1; frame <= frames; frame++)
        {
            whole.AddFrame(_setting.PoseAt((double)frame / frames));
        }

        return whole;
    }

    /// <inheritdoc cref="CramerRaoBound.OfLastPosition"/>
    public Matrix3d? Bound(int start) => CramerRaoBound.OfLastPosition(this, start);

    private void AddFrame(Pose pose)
    {
        var previousPose = Poses[^1];
        _pointsInView = _pointsInView.FindAll(point => IsVisible(_points[point], pose));
        var newPoints = AddPoints(_pointsPerFrame - _pointsInView.Count, [previousPose, pose]);
        _pointsInView.AddRange(newPoints);

        var introduced = Measure(newPoints, previousPose);
        var seen = Measure(_pointsInView, pose);
        Steps.Add(new Step(introduced, seen));
        Poses.Add(pose);
    }

    private bool IsVisible(Vector3d point, Pose worldFromCamera)
    {
        var pointInCamera = worldFromCamera.Inverse() * point;
        return _viewField.Left(pointInCamera) is not null && _viewField.Right(pointInCamera, 1) is not null;
    }

    /// <summary>
    /// Adds points that all the poses see, spread over the last one's image, and returns their indices.
    /// </summary>
    private List<int> AddPoints(int count, Pose[] poses)
    {
        // This draw is made even if no point is needed. It is part of the sequence that a seed stands for.
        var depthFraction = _random.NextDouble();
        if (count == 0)
        {
            return [];
        }

        var candidates = new List<Vector3d>();
        while (candidates.Count < count + _pointsPerFrame + SpareCandidates)
        {
            candidates.Add(DrawVisiblePoint(depthFraction, poses));
            depthFraction = _random.NextDouble();
        }

        var lastCameraFromWorld = poses[^1].Inverse();
        Pixel Project(Vector3d point) => Camera.Project(lastCameraFromWorld * point);
        var occupiedPixels = _pointsInView.Select(point => Project(_points[point]));
        var chosen = Quadtree.Spread(Camera, occupiedPixels, candidates, Project).Take(count).ToList();

        var firstIndex = _points.Count;
        _points.AddRange(chosen);
        return [.. Enumerable.Range(firstIndex, count)];
    }

    /// <summary>
    /// Tries random pixels of the first pose until all poses see the point there. The depth stays the same throughout.
    /// Otherwise there would be too many far points, which more frames see.
    /// </summary>
    private Vector3d DrawVisiblePoint(double depthFraction, Pose[] poses)
    {
        var origin = poses[0].Translation;
        for (var attempt = 0; attempt <= MaxTriesPerCandidate; attempt++)
        {
            // The centre of the first pixel is (0, 0), so the image starts at -0.5.
            var u = Camera.Width * _random.NextDouble() - 0.5;
            var v = Camera.Height * _random.NextDouble() - 0.5;
            var direction = (poses[0].Rotation * Camera.Unproject(new Pixel(u, v))).Normalized();
            var point = origin + _setting.DistanceToScene(origin, direction, depthFraction) * direction;
            if (Array.TrueForAll(poses, pose => IsVisible(point, pose)))
            {
                return point;
            }
        }

        throw new InvalidOperationException("Neighbouring frames share no part of the scene.");
    }

    private List<Measurement> Measure(List<int> points, Pose worldFromCamera)
    {
        var cameraFromWorld = worldFromCamera.Inverse();
        var measurements = new List<Measurement>(points.Count);
        foreach (var point in points)
        {
            var pointInLeft = cameraFromWorld * _points[point];
            var truePixel = Camera.Project(pointInLeft);
            var u = truePixel.U + _random.NextGaussian(_noise);
            var v = truePixel.V + _random.NextGaussian(_noise);

            double? uRight = null;
            if (Camera.IsStereo)
            {
                var pointInRight = pointInLeft with { X = pointInLeft.X - Camera.Baseline };
                uRight = Camera.Project(pointInRight).U + _random.NextGaussian(_noise);
            }

            measurements.Add(new Measurement(point, new Pixel(u, v), uRight));
        }

        return measurements;
    }
}
