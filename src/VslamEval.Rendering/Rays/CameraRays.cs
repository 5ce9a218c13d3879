using VslamEval.Cameras;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.Rays;

/// <summary>The rays along which a moving camera sees the world.</summary>
internal static class CameraRays
{
    /// <summary>
    /// The ray through a pixel of the left camera, or null where the lens has none. It starts where the camera is when
    /// the pixel's row is read out, and <paramref name="time"/> is that of the frame's middle row.
    /// </summary>
    public static Ray? Through(MovingCamera camera, Timestamp time, Pixel pixel)
    {
        if (camera.Camera.RayOf(pixel) is not { } rayInCamera)
        {
            return null;
        }

        var worldFromCamera = camera.WorldFromCamera(time, pixel.V);
        return new View(time).RayFromPupil(worldFromCamera, camera.Camera, rayInCamera);
    }
}
