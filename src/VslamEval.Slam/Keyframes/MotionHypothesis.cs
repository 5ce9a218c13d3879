using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;
using VslamEval.Slam.Estimation;
using VslamEval.Slam.TwoViews;

namespace VslamEval.Slam.Keyframes;

/// <summary>One of the motions that the two views of a monocular start allow, after bundle adjustment.</summary>
/// <param name="LastFromFirst">The motion, whose translation has a length of about 1.</param>
/// <param name="Coordinates">Each point's (a, b, ρ) in the first frame, with no ρ below 0.</param>
/// <param name="Cost">How badly it explains the frames.</param>
internal sealed record MotionHypothesis(Pose LastFromFirst, Vector3d[] Coordinates, double Cost)
{
    /// <summary>Two views of a plane fit both of its motions, but the views between fit the true one better.</summary>
    private const int MaxViews = 5;

    /// <summary>The direction of travel, in the first frame.</summary>
    public Vector3d Direction => Baseline.Normalized();

    /// <summary>The median angle between a point's two rays, in radians.</summary>
    public double Parallax => UpperMedian.Of(Coordinates.Select(ParallaxOf));

    private Vector3d Baseline => LastFromFirst.Inverse().Translation;

    /// <summary>Adjusts a few evenly spaced frames and the points together, starting from one motion.</summary>
    /// <param name="camera">The calibration.</param>
    /// <param name="frames">All frames from the first view to the last.</param>
    /// <param name="points">Points that all of those observe.</param>
    /// <param name="lastFromFirst">The motion that the two views suggest.</param>
    /// <param name="inlierTolerance">The largest error of an inlier, in pixels.</param>
    public static MotionHypothesis Refine(
        Camera camera,
        List<MapFrame> frames,
        MapPoint[] points,
        Pose lastFromFirst,
        double inlierTolerance
    )
    {
        var problem = ProblemOf(camera, EvenlySpaced(frames), points, lastFromFirst);
        var lossScale = inlierTolerance / 2;
        var options = new BundleOptions
        {
            Loss = new Loss(LossKind.Huber, lossScale),
            MaxIterations = 15,
            Tolerance = 1e-3,
            Threads = 1,
        };
        problem.MotionOnly.Solve(options);

        var withFirstViewFixed = problem with { IsCameraFixed = view => view == 0 };
        withFirstViewFixed.Solve(options);

        // A point cannot lie beyond infinity, so one with a negative inverse depth is judged as if it lay there.
        Vector3d[] coordinates = [.. problem.Points.Select(point => point with { Z = Math.Max(point.Z, 0) })];
        var judged = problem with { Points = coordinates };
        var evaluateOnly = options with { Loss = new Loss(LossKind.Cauchy, lossScale), MaxIterations = 0 };
        var cost = judged.Solve(evaluateOnly).FinalCost;
        return new MotionHypothesis(problem.Cameras[^1].CameraFromWorld, coordinates, cost);
    }

    /// <summary>The part of the motion over some frames that a constant velocity has made by one of them.</summary>
    public static Pose MotionUntil(MapFrame frame, IReadOnlyList<MapFrame> frames, Pose wholeMotion)
    {
        var share = (double)(frame.Index - frames[0].Index) / (frames[^1].Index - frames[0].Index);
        var (translation, rotation) = wholeMotion.Log();
        return Pose.Exp(share * translation, share * rotation);
    }

    private static MapFrame[] EvenlySpaced(List<MapFrame> frames)
    {
        var positions = Enumerable.Range(0, MaxViews).Select(i => i * (frames.Count - 1) / (MaxViews - 1));
        return [.. positions.Distinct().Select(position => frames[position])];
    }

    private static BundleProblem<PosedCamera> ProblemOf(
        Camera camera,
        MapFrame[] views,
        MapPoint[] points,
        Pose lastFromFirst
    )
    {
        var charts = Array.ConvertAll(points, _ => new InverseDepthChart(Matrix3d.Identity, Origin: Vector3d.Zero));
        var cameras = Array.ConvertAll(views, view => new PosedCamera(
            camera,
            MotionUntil(view, views, lastFromFirst),
            charts
        ));

        var coordinates = new Vector3d[points.Length];
        var observations = new List<BundleObservation>();
        foreach (var (pointIndex, point) in points.Index())
        {
            var firstRay = camera.Unproject(views[0].Observations[point].Pixel);
            var lastRay = camera.Unproject(views[^1].Observations[point].Pixel);
            coordinates[pointIndex] = Triangulate(lastFromFirst, new Correspondence(firstRay, lastRay));
            foreach (var (viewIndex, view) in views.Index())
            {
                var (u, v) = view.Observations[point].Pixel;
                observations.Add(new BundleObservation(viewIndex, pointIndex, u, v));
            }
        }

        return new BundleProblem<PosedCamera>(cameras, coordinates, observations);
    }

    /// <summary>
    /// A point that comes out behind the camera, or nearer than the baseline is long, starts at infinity.
    /// </summary>
    private static Vector3d Triangulate(Pose lastFromFirst, Correspondence rays)
    {
        var inverseDepth = Motions.InverseDepth(lastFromFirst, rays);
        var isPlausible = inverseDepth is > 0 and < 1;
        return rays.First with { Z = isPlausible ? inverseDepth : 0 };
    }

    private double ParallaxOf(Vector3d point)
    {
        var ray = point with { Z = 1 };
        var baselineAcrossRay = Baseline.Cross(ray.Normalized()).Length;
        return point.Z * baselineAcrossRay;
    }
}
