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
/// A projection does not tell whether the image shows the point. So a ray is cast from the camera's centre towards it.
/// The point is occluded if that ray meets a surface sooner, or if it arrives from behind the point's own surface, as
/// at a sheet that has no thickness.
/// </para>
/// </remarks>
/// <param name="Id">The feature's id.</param>
/// <param name="Feature">Its true point.</param>
/// <param name="Pixel">The projection of that point. Null if it lies behind the camera.</param>
/// <param name="CameraCentre">Where the camera was when it exposed the row of that pixel.</param>
internal readonly record struct TrueObservation(long Id, TrueFeature Feature, Pixel? Pixel, Vector3d CameraCentre)
{
    // A renderer finds some surfaces by iteration. So a hit counts as another surface only if it is nearer than the
    // point by more than this many metres, and by more than this share of the distance.
    private const double MinOccluderLead = 1e-3;
    private const double MinOccluderLeadShare = 1e-4;

    /// <summary>
    /// The normals of a smooth mesh are bent. So a point counts as seen from behind only if the cosine between its
    /// normal and the viewing ray is above this.
    /// </summary>
    private const double MinBackFacingCosine = 0.05;

    /// <summary>With a shorter exposure, the image's velocity is taken over this many seconds instead.</summary>
    private const double MinVelocityInterval = 1e-3;

    /// <summary>Velocities and angles are written with this many decimals.</summary>
    private const int Decimals = 3;

    public Ray ViewingRay => new(CameraCentre, (Feature.Point - CameraCentre).Normalized());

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

    /// <summary>Completes the truth of an observation that has a pixel.</summary>
    /// <param name="camera">The camera on its true path.</param>
    /// <param name="time">The frame's time.</param>
    /// <param name="firstHit">What the <see cref="ViewingRay"/> meets first, if anything.</param>
    public IdealMeasurement ToIdeal(MovingCamera camera, Timestamp time, Hit? firstHit)
    {
        var cosineToNormal = Feature.Normal.Dot(ViewingRay.Direction);
        var isSeenFromBehind = cosineToNormal > MinBackFacingCosine;

        // The normal of a visible surface points against the ray.
        var viewingAngle = Math.Acos(Math.Clamp(-cosineToNormal, -1, 1));
        return new IdealMeasurement(
            Pixel: Pixel!.Value,
            URight: camera.URightOf(time, Feature.Point),
            Occluded: isSeenFromBehind || LiesBeyond(firstHit),
            Velocity: ImageVelocity(camera, time),
            ViewingAngle: Math.Round(double.RadiansToDegrees(viewingAngle), Decimals)
        );
    }

    /// <summary>A point that has no projection at one end of the interval gets a rate of 0.</summary>
    private static double Rate(double? pixelsMoved, double seconds) =>
        pixelsMoved is { } moved && double.IsFinite(moved) ? Math.Round(moved / seconds, Decimals) : 0;

    private bool LiesBeyond(Hit? hit)
    {
        var distance = (Feature.Point - CameraCentre).Length;
        var allowance = Math.Max(MinOccluderLead, MinOccluderLeadShare * distance);
        return hit?.Distance < distance - allowance;
    }

    /// <summary>The mean velocity over the exposure, which is the motion that blurs the feature.</summary>
    private Pixel ImageVelocity(MovingCamera camera, Timestamp time)
    {
        var interval = Math.Max(camera.Camera.Shutter, MinVelocityInterval);
        var start = camera.Project(time.Plus(-interval / 2), Feature.Point);
        var end = camera.Project(time.Plus(interval / 2), Feature.Point);
        return new Pixel(Rate(end?.U - start?.U, interval), Rate(end?.V - start?.V, interval));
    }
}
