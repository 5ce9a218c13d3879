using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>What a camera sees of a point. Points are homogeneous, (p, w) for p / w in the left eye's frame, so that they may lie at infinity.</summary>
internal sealed class ViewField(Camera camera)
{
    private readonly double _widest = WidestSlope(camera);

    public Camera Camera => camera;

    /// <summary>Null outside the image, or within the margin of its edge.</summary>
    public Pixel? Left(Vector3d point, double margin = 0) =>
        point.Z > 0 && Slope(point) < _widest && camera.Project(point) is var pixel && camera.Contains(pixel, margin)
            ? pixel
            : null;

    /// <inheritdoc cref="Left"/>
    public Pixel? Right(Vector3d point, double weight, double margin = 0) =>
        Left(point with { X = point.X - weight * camera.Baseline }, margin);

    /// <summary>The inverse depth along a left ray with z = 1 that appears at a column of the right image, by Newton's method.</summary>
    public double InverseDepthAt(Vector3d ray, double uRight)
    {
        var inRight = ray;
        for (var iteration = 0; iteration < (camera.Distortion is null ? 1 : 8); iteration++)
        {
            inRight = inRight with
            {
                X = inRight.X + (uRight - camera.Project(inRight).U) / camera.ProjectionRows(inRight).U.X,
            };
        }

        return (ray.X - inRight.X) / camera.Baseline;
    }

    /// <summary>The row of the right image at which a left pixel's epipolar curve crosses a column; null without a lens, where it is the same row.</summary>
    public Func<double, double>? EpipolarCurve(Pixel pixel) =>
        camera.Distortion is not null && camera.Unproject(pixel) is var ray
            ? column => Right(ray, InverseDepthAt(ray, column))?.V ?? double.NaN
            : null;

    /// <summary>How the surroundings of a point change from one eye to another, on a surface that faces the first.</summary>
    public Warp WarpBetween(Pose secondFromFirst, Vector3d pointInFirst, double weight)
    {
        var across = Vector3d.UnitY.Cross(pointInFirst).Normalized();
        var down = pointInFirst.Cross(across).Normalized();
        var pointInSecond = secondFromFirst.Rotation * pointInFirst + weight * secondFromFirst.Translation;
        return Seen(pointInSecond, secondFromFirst.Rotation * across, secondFromFirst.Rotation * down)
            * Seen(pointInFirst, across, down).Inverse();
    }

    /// <summary>Whether a pixel has a ray. A lens's polynomial may turn back before it reaches the image's corners.</summary>
    public bool HasRay(Pixel pixel) =>
        Left(camera.Unproject(pixel)) is var (u, v) && double.Hypot(u - pixel.U, v - pixel.V) < 1e-3;

    // Beyond the angle at which it turns back, a lens's polynomial folds rays from outside the view onto the image.
    private static double WidestSlope(Camera camera)
    {
        var angle = Enumerable
            .Range(1, 170)
            .Select(step => double.DegreesToRadians(step / 2.0))
            .TakeWhile(angle =>
                camera.ProjectionRows(new(Math.Tan(angle), 0, 1)).U.X / Math.Pow(Math.Cos(angle), 2) > 0.2 * camera.Fx
            )
            .LastOrDefault();
        return Math.Pow(Math.Tan(angle), 2);
    }

    private static double Slope(Vector3d ray) => (ray.X * ray.X + ray.Y * ray.Y) / (ray.Z * ray.Z);

    private Warp Seen(Vector3d point, Vector3d across, Vector3d down) =>
        camera.ProjectionRows(point) is var (u, v)
            ? new((float)u.Dot(across), (float)u.Dot(down), (float)v.Dot(across), (float)v.Dot(down))
            : default;
}
