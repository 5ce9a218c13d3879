using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;
using VslamEval.Slam.TwoViews;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Estimation;

/// <summary>A measurement in a new frame, with what is known of its point.</summary>
/// <param name="Measurement">Where the point was found.</param>
/// <param name="Chart">The point's anchor.</param>
/// <param name="Coordinates">Its (a, b, ρ) there.</param>
/// <param name="HasDepth">Whether ρ is more than a guess.</param>
internal readonly record struct MeasuredPoint(
    Measurement Measurement,
    InverseDepthChart Chart,
    Vector3d Coordinates,
    bool HasDepth
);

/// <summary>The steps that both back ends take alike.</summary>
internal static class Estimators
{
    /// <summary>One more than the three points that determine a pose.</summary>
    private const int MinPointsWithDepth = 4;

    /// <summary>A triangulated inverse depth that is off its guess by this factor or more is not believed.</summary>
    private const double MaxTriangulationFactor = 10;

    /// <summary>The measurement as the bundle adjuster takes it, with the indices of its camera and point.</summary>
    public static BundleObservation ToBundleObservation(this Measurement measurement, int camera, int point) =>
        new(camera, point, measurement.Pixel.U, measurement.Pixel.V, measurement.URight ?? double.NaN);

    /// <summary>
    /// A new point's (a, b, ρ) in the frame that measured it. That is equation 16 of Strasdat et al. for a stereo
    /// measurement, and for a monocular one it is equation 19 with a guess for ρ.
    /// </summary>
    public static Vector3d FirstCoordinates(ViewField field, Measurement measurement, double guessedInverseDepth)
    {
        var ray = field.Camera.Unproject(measurement.Pixel);
        var inverseDepth = measurement.URight is { } uRight ? field.InverseDepthAt(ray, uRight) : guessedInverseDepth;
        return ray with { Z = inverseDepth };
    }

    public static InverseDepthChart ChartAt(Pose worldFromAnchor) =>
        new(worldFromAnchor.Rotation.ToMatrix(), worldFromAnchor.Translation);

    /// <summary>
    /// Motion-only bundle adjustment, equation 6, from a first guess of camera-from-world. It uses the points that have
    /// a depth, or all if those are too few.
    /// </summary>
    public static Pose MotionOnly(
        Camera camera,
        Pose cameraFromWorld,
        IReadOnlyList<MeasuredPoint> points,
        EstimatorOptions options
    )
    {
        List<MeasuredPoint> withDepth = [.. points.Where(point => point.HasDepth)];
        var used = withDepth.Count >= MinPointsWithDepth ? withDepth : points;

        InverseDepthChart[] charts = [.. used.Select(point => point.Chart)];
        Vector3d[] coordinates = [.. used.Select(point => point.Coordinates)];
        BundleObservation[] observations =
        [
            .. used.Select((point, index) => point.Measurement.ToBundleObservation(camera: 0, index)),
        ];
        PosedCamera[] cameras = [new PosedCamera(camera, cameraFromWorld, charts)];

        var problem = new BundleProblem<PosedCamera>(cameras, coordinates, observations);
        problem.MotionOnly.Solve(options.ForSolver);
        return cameras[0].CameraFromWorld;
    }

    /// <summary>
    /// The point with the inverse depth that a second view gives it. Without parallax that value is wild, and the point
    /// keeps its guess.
    /// </summary>
    public static Vector3d Triangulated(
        Camera camera,
        Vector3d coordinates,
        Pose cameraFromAnchor,
        Measurement measurement
    )
    {
        var rays = new Correspondence(coordinates with { Z = 1 }, camera.Unproject(measurement.Pixel));
        var inverseDepth = Motions.InverseDepth(cameraFromAnchor, rays);

        var guess = coordinates.Z;
        var isPlausible =
            inverseDepth > guess / MaxTriangulationFactor && inverseDepth < MaxTriangulationFactor * guess;
        return isPlausible ? coordinates with { Z = inverseDepth } : coordinates;
    }

    /// <summary>The median ρ of some points, or 1 if there are none or it is not positive.</summary>
    public static double MedianInverseDepth(IEnumerable<Vector3d> coordinates)
    {
        var median = UpperMedian.Of(coordinates.Select(point => point.Z));
        return median > 0 ? median : 1;
    }
}
