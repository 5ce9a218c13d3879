using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.Views;

/// <summary>One sharp picture. Motion blur and defocus are the mean of several, which together make a frame.</summary>
/// <param name="Time">When its middle row is exposed.</param>
/// <param name="CameraIndex">0 for the left camera, and 1 for the right.</param>
/// <param name="Pupil">The point of the aperture from which it is seen, in that camera's frame.</param>
internal readonly record struct View(Timestamp Time, int CameraIndex = 0, Vector3d Pupil = default)
{
    /// <summary>
    /// The thin lens's ray for a pixel whose pinhole ray, scaled to z = 1, is <paramref name="rayInCamera"/>. It leads
    /// from the pupil p to where the pinhole ray r meets the plane of focus at the distance F, so its direction is that
    /// of F r - p, or r - p / F.
    /// </summary>
    public Ray RayFromPupil(Pose worldFromCamera, Camera camera, Vector3d rayInCamera)
    {
        var origin = worldFromCamera * Pupil;
        var direction = worldFromCamera.Rotation * (rayInCamera - Shear(camera));
        return new Ray(origin, direction.Normalized());
    }

    /// <summary>The term p / F of <see cref="RayFromPupil"/>, which is the same for all rays of the view.</summary>
    public Vector3d Shear(Camera camera) => Pupil == default ? default : Pupil / camera.FocusDistance;
}
