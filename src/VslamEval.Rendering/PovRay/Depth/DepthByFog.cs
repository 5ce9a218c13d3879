using System.Runtime.CompilerServices;
using VslamEval.Files;
using VslamEval.Rendering.PovRay.Confirming;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Rewriting;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.PovRay.Depth;

/// <summary>
/// Gets depth at the speed of a render, where <c>trace()</c> would go through the parser for each ray. The scene is
/// made black and put in fog. A surface at the distance d then shows the colour c = C (1 - exp(-d / D)), where C is the
/// fog's colour and D its distance, so d = -D ln(1 - c / C). The three channels of C are ever less bright, and each
/// takes over where the one before it saturates. That gives 16 bits three ranges.
/// </summary>
internal sealed class DepthByFog(Camera camera)
{
    /// <summary>The distance D of the fog.</summary>
    private const double FogMetres = 1000;

    /// <summary>Beyond this, the fog is all that shows of a surface.</summary>
    private const double MaxMetres = 10 * FogMetres;

    private const int LastChannel = PpmReader.Channels - 1;

    /// <summary>Red reaches 8 m in steps of 0.12 mm, green 64 m in steps of 1 mm, and blue the horizon.</summary>
    private static readonly Vector3d FogColour = new(128, 16, 1);

    /// <summary>For each pixel, the z-depth of a point a metre along its ray, or 0 where it has no ray.</summary>
    private readonly float[] _cosines = CosinesOf(camera);

    /// <summary>The options with which each pixel is the exact, linear colour of its one ray.</summary>
    public static string[] Options =>
        [
            PovRayOptions.Quality(PovRayOptions.FullQuality),
            PovRayOptions.NoAlphaChannel,
            PovRayOptions.KeepBounds,
            PovRayOptions.NoDither,
            PovRayOptions.NoAntialiasing,
            PovRayOptions.LinearOutput,
        ];

    /// <summary>
    /// The source that follows a <see cref="DarkScene"/>. The world is hollow, since fog needs the camera to be in no
    /// solid object. A ray goes on only through what is wholly clear, since any other is worth less than the bailout.
    /// The fog of its two parts then adds up to that of its whole length.
    /// </summary>
    /// <param name="axes">The scene's axes.</param>
    /// <param name="quality">The quality level of the images. At a low one, nothing in them is clear.</param>
    public static string Ending(PovAxes axes, int quality)
    {
        var traceLevels = quality >= PovRayOptions.TransparencyQuality ? 2 : 1;
        var bailout = Number.Format(1 - ProbeLight.ClearTolerance);
        return $$"""
            {{ObjectGatherer.End}}
            object { VSLAMEVAL_World hollow }
            global_settings { ambient_light 0 max_trace_level {{traceLevels}} adc_bailout {{bailout}} }
            fog { distance {{Number.Format(FogMetres / axes.MetresPerUnit)}} rgb {{PovSource.Vector(FogColour)}} }

            """;
    }

    /// <summary>The z-depth of each pixel in metres, with 0 where nothing is hit.</summary>
    public float[] Decode(ReadOnlySpan<byte> view)
    {
        var depth = new float[_cosines.Length];
        for (var pixel = 0; pixel < depth.Length; pixel++)
        {
            var channel = FinestUnsaturatedChannel(view, pixel);
            var code = PpmReader.Code(view, PpmReader.Channels * pixel + channel);

            // A black pixel has had no ray, and one that is all fog has met no surface.
            if (code is 0 or PpmReader.MaxCode)
            {
                continue;
            }

            var shareOfFog = code / (double)PpmReader.MaxCode / FogColour[channel];
            var distance = -FogMetres * Math.Log(1 - shareOfFog);
            depth[pixel] = (float)(distance * _cosines[pixel]);
        }

        return depth;
    }

    /// <summary>What <see cref="Decode"/> should give for a pixel whose ray has this hit.</summary>
    public double DepthOf(int pixel, Hit? hit) =>
        hit is { Distance: < MaxMetres } surface ? surface.Distance * _cosines[pixel] : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FinestUnsaturatedChannel(ReadOnlySpan<byte> view, int pixel)
    {
        var channel = 0;
        while (channel < LastChannel && PpmReader.Code(view, PpmReader.Channels * pixel + channel) == PpmReader.MaxCode)
        {
            channel++;
        }

        return channel;
    }

    private static float[] CosinesOf(Camera camera)
    {
        var cosines = new float[camera.Width * camera.Height];
        for (var pixel = 0; pixel < cosines.Length; pixel++)
        {
            var (v, u) = Math.DivRem(pixel, camera.Width);

            // The ray has z = 1.
            if (camera.RayOf(new Pixel(u, v)) is { } ray)
            {
                cosines[pixel] = (float)(1 / ray.Length);
            }
        }

        return cosines;
    }
}
