using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>A back end of Strasdat, Montiel and Davison's comparison. It takes measurements, and knows nothing of where they came from. The first pose is the origin.</summary>
internal interface IEstimator
{
    /// <summary>Adds points by their measurements in the latest frame. Without a right eye, a point has no depth until the next.</summary>
    void Introduce(IEnumerable<Measurement> measurements);

    /// <summary>Takes the next frame's measurements of points that it knows, and returns that frame's world-from-camera.</summary>
    Pose Update(IReadOnlyList<Measurement> measurements);
}

/// <summary>How the filter places a new frame before its joint update.</summary>
internal enum PoseEstimation
{
    /// <summary>As if the map were exact.</summary>
    Motion,

    /// <summary>With the map's uncertainty, projected once.</summary>
    Approximate,

    /// <summary>With the map's uncertainty, projected anew for each step.</summary>
    Exact,
}

internal sealed record EstimatorOptions
{
    /// <summary>The deviation of a measurement along each axis, in pixels.</summary>
    public double Noise { get; init; } = 0.5;

    /// <summary>The most steps of each optimisation.</summary>
    public int Iterations { get; init; } = 3;

    public Loss Loss { get; init; }

    public PoseEstimation PoseEstimation { get; init; }

    /// <summary>Whether the filter makes up for its <see cref="LinearisationBias"/>, which the paper's does not.</summary>
    public bool RemovesBias { get; init; } = true;

    /// <summary>Nearly Gauss-Newton: with more damping, a few steps would not get far along the valley between turning and sliding.</summary>
    public BundleOptions ForSolver =>
        new()
        {
            Loss = Loss,
            MaxIterations = Iterations,
            FirstDamping = 1e-8,
            Tolerance = 1e-4,
            Threads = 1,
        };
}

/// <summary>What both back ends do alike.</summary>
internal static class Estimators
{
    public static Sighting ToSighting(this Measurement measurement, int camera, int point) =>
        new(camera, point, measurement.Pixel.U, measurement.Pixel.V, measurement.URight ?? double.NaN);

    /// <summary>(a, b, ρ) in the frame that measured it: equation 16, or 19 with a guess for ρ.</summary>
    public static Vector3d FirstCoordinates(ViewField field, Measurement measurement, double guess) =>
        field.Camera.Unproject(measurement.Pixel) is var ray
            ? ray with
            {
                Z = measurement.URight is { } uRight ? field.InverseDepthAt(ray, uRight) : guess,
            }
            : default;

    public static InverseDepthChart ChartAt(Pose worldFromAnchor) =>
        new(worldFromAnchor.Rotation.ToMatrix(), worldFromAnchor.Translation);

    /// <summary>Equation 6, over the points that have a depth, or over all where those are too few.</summary>
    public static Pose MotionOnly(
        Camera camera,
        Pose cameraFromWorld,
        List<(InverseDepthChart Chart, Vector3d Coordinates, bool HasDepth, Measurement Seen)> points,
        EstimatorOptions options
    )
    {
        points = points.FindAll(point => point.HasDepth) is { Count: > 3 } known ? known : points;
        var problem = new BundleProblem<PosedCamera>(
            [new(camera, cameraFromWorld, [.. points.Select(point => point.Chart)])],
            [.. points.Select(point => point.Coordinates)],
            [.. points.Select((point, i) => point.Seen.ToSighting(0, i))]
        );
        problem.MotionOnly.Solve(options.ForSolver);
        return problem.Cameras[0].CameraFromWorld;
    }

    /// <summary>The point with the inverse depth that a second view gives it, unless that is wild, as it is without parallax.</summary>
    public static Vector3d Triangulated(Camera camera, Vector3d coordinates, Pose cameraFromAnchor, Measurement seen) =>
        Motions.InverseDepth(cameraFromAnchor, new(coordinates with { Z = 1 }, camera.Unproject(seen.Pixel)))
            is var found
        && found > coordinates.Z / 10
        && found < 10 * coordinates.Z
            ? coordinates with
            {
                Z = found,
            }
            : coordinates;

    public static double MedianInverseDepth(IEnumerable<Vector3d> coordinates) =>
        coordinates.Select(point => point.Z).Order().ToList() is [_, ..] sorted
        && sorted[sorted.Count / 2] is > 0 and var median
            ? median
            : 1;
}
