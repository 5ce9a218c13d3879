using VslamEval.Cameras;
using VslamEval.Rendering.Rays;

namespace VslamEval.Evaluation.Truth;

/// <summary>A feature's true point as the left camera sees it in one frame.</summary>
/// <remarks>
/// <para>
/// The truth of a measurement is the projection of the feature's true point from the camera's true pose (Funke and
/// Pietzsch, section 2.4.1). With a rolling shutter, that is the pose at which the point's own row was exposed, which
/// <see cref="MovingCamera"/> solves for.
/// </para>
/// <para>
/// A projection does not tell whether the image shows the point, so its line of sight is tested. That line ends just
/// before the point, on the ray along which the feature was first seen, where space is known to be free. Seen from the
/// other side of a sheet that has no thickness, the line then passes through the sheet. So no normal is needed, which
/// on a smooth mesh would be bent.
/// </para>
/// </remarks>
/// <param name="Id">The feature's id.</param>
/// <param name="Feature">Its true point.</param>
/// <param name="Pixel">The projection of that point. Null behind the camera, or beyond its lens's fold.</param>
/// <param name="CameraCentre">Where the camera was when it exposed the row of that pixel.</param>
internal readonly record struct TrueObservation(long Id, TrueFeature Feature, Pixel? Pixel, Vector3d CameraCentre)
{
    /// <summary>With a shorter exposure, the image's velocity is taken over this many seconds instead.</summary>
    private const double MinVelocityInterval = 1e-3;

    /// <summary>Velocities and angles are written with this many decimals.</summary>
    private const int Decimals = 3;

    public static TrueObservation Of(MovingCamera camera, Timestamp time, long id, TrueFeature feature)
    {
        if (camera.Project(time, feature.Point) is not { } pixel)
        {
            return new TrueObservation(id, feature, Pixel: null, CameraCentre: default);
        }

        // A point can project outside the image, where no row is exposed.
        var row = Math.Clamp(pixel.V, 0, camera.Camera.Height);
        return new TrueObservation(id, feature, pixel, camera.WorldFromCamera(time, row).Translation);
    }

    /// <summary>The line that must be free for the image to show the point.</summary>
    /// <param name="camera">The camera on its true path.</param>
    /// <param name="firstTime">The time of the frame in which the feature was initialised.</param>
    public LineOfSight LineOfSight(MovingCamera camera, Timestamp firstTime)
    {
        var firstCentre = camera.WorldFromCamera(firstTime, Feature.FirstRow).Translation;
        var backToCamera = new LineOfSight(Feature.Point, firstCentre);
        var lift = Math.Min(SurfaceTolerance.At(backToCamera.Length), backToCamera.Length / 2);
        return new LineOfSight(CameraCentre, backToCamera.Ray.PointAt(lift));
    }

    /// <summary>Completes the truth of an observation that has a pixel.</summary>
    /// <param name="camera">The camera on its true path.</param>
    /// <param name="time">The frame's time.</param>
    /// <param name="isOccluded">Whether its line of sight is blocked.</param>
    public IdealMeasurement ToIdeal(MovingCamera camera, Timestamp time, bool isOccluded)
    {
        // The normal of a visible surface points against the ray.
        var cosineToNormal = Feature.Normal.Dot((Feature.Point - CameraCentre).Normalized());
        var viewingAngle = Math.Acos(Math.Clamp(-cosineToNormal, -1, 1));
        return new IdealMeasurement(
            Pixel: Pixel!.Value,
            URight: camera.URightOf(time, Feature.Point),
            Occluded: isOccluded,
            Velocity: ImageVelocity(camera, time),
            ViewingAngle: Math.Round(double.RadiansToDegrees(viewingAngle), Decimals)
        );
    }

    /// <summary>A point that has no projection at one end of the interval gets a rate of 0.</summary>
    private static double Rate(double? pixelsMoved, double seconds) =>
        pixelsMoved is { } moved && double.IsFinite(moved) ? Math.Round(moved / seconds, Decimals) : 0;

    /// <summary>The mean velocity over the exposure, which is the motion that blurs the feature.</summary>
    private Pixel ImageVelocity(MovingCamera camera, Timestamp time)
    {
        var interval = Math.Max(camera.Camera.Shutter, MinVelocityInterval);
        var start = camera.Project(time.Plus(-interval / 2), Feature.Point);
        var end = camera.Project(time.Plus(interval / 2), Feature.Point);
        return new Pixel(Rate(end?.U - start?.U, interval), Rate(end?.V - start?.V, interval));
    }
}
