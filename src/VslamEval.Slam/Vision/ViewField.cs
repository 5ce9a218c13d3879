using VslamEval.Numerics.Cameras;

namespace VslamEval.Slam.Vision;

/// <summary>
/// What a camera sees of a point. Points are homogeneous, (p, w) for p / w in the left camera's frame, so that they
/// may lie at infinity.
/// </summary>
internal sealed class ViewField(Camera camera)
{
    private const int NewtonIterationsWithLens = 8;

    // In pixels. A pixel has a ray if that ray projects back to within this distance.
    private const double MaxRoundTripError = 1e-3;

    // The field of view is probed in half degrees from the optical axis, up to 85 degrees. It ends where the pixels
    // per radian have fallen to this share of the focal length.
    private const int HalfDegreesProbed = 170;
    private const double MinRelativeResolution = 0.2;

    private readonly double _maxSquaredSlope = MaxSquaredSlope(camera);

    public Camera Camera => camera;

    /// <summary>Without distortion, a point lies on the same row of both images.</summary>
    public bool HasCurvedEpipolarLines => camera.Distortion is not null;

    /// <summary>A point's pixel in the left image. It is null out of view, or within the margin of the edge.</summary>
    public Pixel? Left(Vector3d point, double margin = 0)
    {
        var isInField = point.Z > 0 && SquaredSlope(point) < _maxSquaredSlope;
        if (!isInField)
        {
            return null;
        }

        var pixel = camera.Project(point);
        return camera.Contains(pixel, margin) ? pixel : null;
    }

    /// <summary>A point's pixel in the right image. It is null out of view, or within the margin of the edge.</summary>
    public Pixel? Right(Vector3d point, double weight, double margin = 0)
    {
        var inRight = point with { X = point.X - weight * camera.Baseline };
        return Left(inRight, margin);
    }

    /// <summary>
    /// The inverse depth at which a left ray with z = 1 appears in a column of the right image. The right camera sees
    /// the ray with x less the inverse depth times the baseline, and Newton's method finds that x. Without distortion
    /// its first step is exact.
    /// </summary>
    public double InverseDepthAt(Vector3d ray, double uRight)
    {
        var iterations = camera.Distortion is null ? 1 : NewtonIterationsWithLens;
        var inRight = ray;
        for (var iteration = 0; iteration < iterations; iteration++)
        {
            var columnError = uRight - camera.Project(inRight).U;
            var columnByX = camera.ProjectionJacobian(inRight).U.X;
            inRight = inRight with { X = inRight.X + columnError / columnByX };
        }

        return (ray.X - inRight.X) / camera.Baseline;
    }

    /// <summary>The row at which a left ray's epipolar curve crosses a right column, or NaN out of view.</summary>
    public double EpipolarRowAt(Vector3d ray, double uRight)
    {
        var inRight = Right(ray, InverseDepthAt(ray, uRight));
        return inRight?.V ?? double.NaN;
    }

    /// <summary>
    /// How the surroundings of a point change from one view to another, on a surface that faces the first. Two
    /// directions span that surface. The warp goes from the first image to them, and from them to the second image.
    /// </summary>
    public Warp WarpBetween(Pose secondFromFirst, Vector3d pointInFirst, double weight)
    {
        var across = Vector3d.UnitY.Cross(pointInFirst).Normalized();
        var down = pointInFirst.Cross(across).Normalized();
        var firstFromSurface = ImageFromSurface(pointInFirst, across, down);

        var rotation = secondFromFirst.Rotation;
        var pointInSecond = rotation * pointInFirst + weight * secondFromFirst.Translation;
        var secondFromSurface = ImageFromSurface(pointInSecond, rotation * across, rotation * down);
        return secondFromSurface * firstFromSurface.Inverse();
    }

    /// <summary>Whether a pixel has a ray. A lens's polynomial may turn back short of the image's corners.</summary>
    public bool HasRay(Pixel pixel)
    {
        if (Left(camera.Unproject(pixel)) is not { } projected)
        {
            return false;
        }

        return double.Hypot(projected.U - pixel.U, projected.V - pixel.V) < MaxRoundTripError;
    }

    /// <summary>
    /// The squared tangent of the widest usable angle from the optical axis. Beyond the angle at which it turns back,
    /// a lens's polynomial folds rays from outside the view onto the image.
    /// </summary>
    private static double MaxSquaredSlope(Camera camera)
    {
        var widestAngle = 0.0;
        for (var halfDegrees = 1; halfDegrees <= HalfDegreesProbed; halfDegrees++)
        {
            var angle = double.DegreesToRadians(halfDegrees / 2.0);
            var ray = new Vector3d(Math.Tan(angle), 0, 1);
            var pixelsPerRadian = camera.ProjectionJacobian(ray).U.X / Math.Pow(Math.Cos(angle), 2);
            var isUsable = pixelsPerRadian > MinRelativeResolution * camera.Fx;
            if (!isUsable)
            {
                break;
            }

            widestAngle = angle;
        }

        return Math.Pow(Math.Tan(widestAngle), 2);
    }

    private static double SquaredSlope(Vector3d ray) => (ray.X * ray.X + ray.Y * ray.Y) / (ray.Z * ray.Z);

    /// <summary>The derivative of a point's pixel by steps along two directions.</summary>
    private Warp ImageFromSurface(Vector3d point, Vector3d across, Vector3d down)
    {
        var (uByPoint, vByPoint) = camera.ProjectionJacobian(point);
        return new Warp(
            (float)uByPoint.Dot(across),
            (float)uByPoint.Dot(down),
            (float)vByPoint.Dot(across),
            (float)vByPoint.Dot(down)
        );
    }
}
