using VslamEval.Rendering.PovRay.Cameras;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Depth;

/// <summary>The rays through the centres of the left image's pixels.</summary>
/// <param name="setup">The camera and its path.</param>
/// <param name="grid">
/// The grid of the mesh camera, if there is one. A pixel outside it is black, and has no ray.
/// </param>
internal sealed class PixelRays(Setup setup, RayGrid? grid)
{
    public int Width => setup.Camera.Width;

    public int PixelCount => setup.Camera.Width * setup.Camera.Height;

    /// <summary>The rays of those of the given pixels that have one. Pixels are counted row by row.</summary>
    public IEnumerable<PixelRay> Of(FramePlan frame, IEnumerable<int> pixelIndices)
    {
        var camera = setup.MovingCamera;
        foreach (var index in pixelIndices)
        {
            var (v, u) = Math.DivRem(index, Width);
            var pixel = new Pixel(u, v);
            var isRendered = grid is null || grid.Covers(pixel);
            if (isRendered && CameraRays.Through(camera, frame.Time, pixel) is { } ray)
            {
                yield return new PixelRay(frame.Index, index, ray);
            }
        }
    }
}

/// <summary>The ray of one pixel of one frame.</summary>
internal readonly record struct PixelRay(int Frame, int Index, Ray Ray);
