using VslamEval.Files;
using VslamEval.Rendering.PovRay.Cameras;
using VslamEval.Rendering.PovRay.Rewriting;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Depth;

/// <summary>
/// Compares one depth image with <c>trace()</c> at random pixels. A scene can glow in ways that
/// <see cref="DarkScene"/> does not know, and its light would be taken for fog.
/// </summary>
internal sealed class DepthCheck
{
    private const int CheckedPixels = 400;
    private const int MaxWrongPixels = CheckedPixels / 50;
    private const int Seed = 1;

    // The tolerance has a fixed part in metres, and a share of the depth, which has doubled at the given depth.
    private const double AbsoluteTolerance = 5e-4;
    private const double RelativeTolerance = 2e-4;
    private const double DoublingDepth = 100;

    private readonly Setup _setup;
    private readonly List<int> _pixels;
    private readonly Hit?[] _hits;

    private DepthCheck(Setup setup, int frame, List<int> pixels, Hit?[] hits)
    {
        _setup = setup;
        _pixels = pixels;
        _hits = hits;
        Frame = frame;
    }

    /// <summary>The index of the frame that is checked.</summary>
    public int Frame { get; }

    /// <summary>Traces the rays of random pixels of a frame.</summary>
    /// <param name="setup">The setup of the frame.</param>
    /// <param name="frame">The frame to check.</param>
    /// <param name="grid">The grid of the mesh camera, if there is one. Pixels outside it are not checked.</param>
    /// <param name="caster">Casts rays against the same scene.</param>
    /// <param name="cancellation">Ends the tracing.</param>
    public static async Task<DepthCheck> TraceAsync(
        Setup setup,
        FramePlan frame,
        RayGrid? grid,
        IRayCaster caster,
        CancellationToken cancellation
    )
    {
        var random = new Random(Seed);
        var pixelIndices = new List<int>();
        var rays = new List<Ray>();
        for (var draw = 0; draw < CheckedPixels; draw++)
        {
            var pixelIndex = random.Next(setup.Camera.Width * setup.Camera.Height);
            var (v, u) = Math.DivRem(pixelIndex, setup.Camera.Width);
            var pixel = new Pixel(u, v);
            var isRendered = grid is null || grid.Covers(pixel);
            if (isRendered && CameraRays.Through(setup.MovingCamera, frame.Time, pixel) is { } ray)
            {
                pixelIndices.Add(pixelIndex);
                rays.Add(ray);
            }
        }

        var hits = await caster.CastAsync(rays, cancellation);
        return new DepthCheck(setup, frame.Index, pixelIndices, hits);
    }

    /// <summary>Fails if too many pixels of the frame's depth image differ from their traced rays.</summary>
    public void Verify(float[] depth, DepthByFog fog)
    {
        var wrongPixels = 0;
        foreach (var (pixel, hit) in _pixels.Zip(_hits))
        {
            if (!Agrees(depth, pixel, expected: fog.DepthOf(pixel, hit)))
            {
                wrongPixels++;
            }
        }

        if (wrongPixels > MaxWrongPixels)
        {
            throw new Place(_setup.Scene.File).Error(
                $"the depth of frame {Frame} differs from trace() at {wrongPixels} of {_pixels.Count} pixels, "
                    + "so none is written. Something in the scene glows or takes light without a finish, media or "
                    + "light_source block; or render without depth."
            );
        }
    }

    /// <summary>
    /// At an edge or a grazing angle, the smallest difference between two rays changes the depth much. So it is enough
    /// for the expected depth to lie among those of the pixel and its four neighbours.
    /// </summary>
    private bool Agrees(float[] depth, int pixel, double expected)
    {
        var width = _setup.Camera.Width;
        int[] neighbours = [pixel, pixel - 1, pixel + 1, pixel - width, pixel + width];
        var nearbyDepths = Array.ConvertAll(neighbours, index => depth[Math.Clamp(index, 0, depth.Length - 1)]);

        var tolerance = AbsoluteTolerance + RelativeTolerance * expected * (1 + expected / DoublingDepth);
        return expected >= nearbyDepths.Min() - tolerance && expected <= nearbyDepths.Max() + tolerance;
    }
}
