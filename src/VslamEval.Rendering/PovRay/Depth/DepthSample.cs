using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Depth;

/// <summary>
/// The confirmed depth of random pixels in some frames, against which depth by fog is checked. That needs a rewritten
/// scene, which can glow or be clear in ways that the rewriting does not know.
/// </summary>
internal sealed class DepthSample
{
    /// <summary>Frames with no more pixels than this between them are checked whole.</summary>
    private const int Size = 4000;

    private const int Seed = 1;

    // The tolerance has a fixed part in metres, and a share of the depth, which has doubled at the given depth.
    private const double AbsoluteTolerance = 5e-4;
    private const double RelativeTolerance = 2e-4;
    private const double DoublingDepth = 100;

    private readonly PixelRays _pixelRays;
    private readonly List<PixelRay> _pixels;
    private readonly CastRays _cast;

    private DepthSample(PixelRays pixelRays, List<PixelRay> pixels, CastRays cast)
    {
        _pixelRays = pixelRays;
        _pixels = pixels;
        _cast = cast;
    }

    public int Count => _pixels.Count;

    public static async Task<DepthSample> CastAsync(
        PixelRays pixelRays,
        IReadOnlyList<FramePlan> frames,
        IRayCaster caster,
        CancellationToken cancellation
    )
    {
        var random = new Random(Seed);
        var pixelsPerFrame = Size / frames.Count;
        var pixels = new List<PixelRay>();
        foreach (var frame in frames)
        {
            pixels.AddRange(pixelRays.Of(frame, DrawPixels(pixelsPerFrame, pixelRays.PixelCount, random)));
        }

        var cast = await caster.CastAsync(pixels.ConvertAll(pixel => pixel.Ray), cancellation);
        return new DepthSample(pixelRays, pixels, cast);
    }

    /// <summary>How many of the pixels have a depth that is not confirmed.</summary>
    public int CountUnconfirmed(IReadOnlyDictionary<int, float[]> depthOfFrame, DepthByFog fog)
    {
        var unconfirmed = 0;
        foreach (var (index, pixel) in _pixels.Index())
        {
            var expected = fog.DepthOf(pixel.Index, _cast.Hits[index]);
            if (_cast.IsUnconfirmed[index] || !Agrees(depthOfFrame[pixel.Frame], pixel.Index, expected))
            {
                unconfirmed++;
            }
        }

        return unconfirmed;
    }

    private static int[] DrawPixels(int wanted, int pixelCount, Random random)
    {
        if (wanted >= pixelCount)
        {
            return [.. Enumerable.Range(0, pixelCount)];
        }

        var drawn = new int[wanted];
        for (var draw = 0; draw < wanted; draw++)
        {
            drawn[draw] = random.Next(pixelCount);
        }

        return drawn;
    }

    /// <summary>
    /// At an edge or a grazing angle, the smallest difference between two rays changes the depth much. So it is enough
    /// for the expected depth to lie among those of the pixel and its four neighbours.
    /// </summary>
    private bool Agrees(float[] depth, int pixel, double expected)
    {
        var width = _pixelRays.Width;
        int[] neighbours = [pixel, pixel - 1, pixel + 1, pixel - width, pixel + width];
        var nearbyDepths = Array.ConvertAll(neighbours, index => depth[Math.Clamp(index, 0, depth.Length - 1)]);

        var tolerance = AbsoluteTolerance + RelativeTolerance * expected * (1 + expected / DoublingDepth);
        return expected >= nearbyDepths.Min() - tolerance && expected <= nearbyDepths.Max() + tolerance;
    }
}
