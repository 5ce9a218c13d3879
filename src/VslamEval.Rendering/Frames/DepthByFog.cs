namespace VslamEval.Rendering;

/// <summary>
/// Depth at the speed of a render, where <c>trace()</c> goes through the parser. The scene is made black and put in fog, which adds
/// 1 - exp(-d / D) of its colour at the distance d. Its three channels are ever less bright, which gives 16 bits three ranges.
/// </summary>
internal sealed class DepthByFog(Camera camera)
{
    /// <summary>Goes before the scene, since POV-Ray heeds only the first gamma, and the scene may change the default texture.</summary>
    public const string Begin =
        " global_settings { assumed_gamma 1 } #declare VSLAMEVAL_Plain = texture { pigment { rgb 0 } } ";

    private const double FogMetres = 1000;

    // Red reaches 8 m in steps of 0.12 mm, green 64 m in steps of 1 mm, and blue the horizon.
    private static readonly Vector3d Colour = new(128, 16, 1);

    private readonly float[] _cosines =
    [
        .. Enumerable
            .Range(0, camera.Width * camera.Height)
            .Select(i => (float)(1 / camera.RayOf(new(i % camera.Width, i / camera.Width))?.Length ?? 0)),
    ];

    public static string[] Options => ["+Q9", "-UA", "-UR", "Dither=off", "-A", "File_Gamma=1.0"];

    /// <summary>Fog needs the camera to be in no solid object. No ray goes on from its first hit, since none is worth more than the bailout.</summary>
    public static string Ending(PovAxes axes) =>
        $$"""
            {{ObjectGatherer.End}}
            object { VSLAMEVAL_World hollow }
            global_settings { ambient_light 0 max_trace_level 1 adc_bailout 1 }
            fog { distance {{Number.Format(FogMetres / axes.MetresPerUnit)}} rgb {{PovSource.Vector(Colour)}} }

            """;

    /// <summary>Takes away every source of light, and makes hollow what the world's own flag would not reach.</summary>
    public static void Darken(SceneText source, Spot spot)
    {
        var (start, end) = (spot.Token.Start, spot.Token.End);
        if (spot.Text == "hollow")
        {
            source.Replace(start, ObjectGatherer.FlagEnd(source, end) ?? end, "hollow on ");
        }
        else if (spot.Closed.Word is "radiosity" or "photons")
        {
            source.Insert(spot.Closed.Start, " #if (0) ");
            source.Insert(end, " #end ");
        }
        else if (spot.Closed.Word is "finish" or "light_source" or "media" or "looks_like")
        {
            source.Insert(
                start,
                spot.Closed.Word switch
                {
                    "finish" => " emission 0 ",
                    "media" => " density { rgb 0 } ",
                    "looks_like" => " hollow ",
                    _ => " fade_distance 1e-6 fade_power 9 ",
                }
            );
        }
    }

    /// <summary>The z-depth in metres, and 0 where nothing is hit.</summary>
    public float[] Decode(ReadOnlySpan<byte> view)
    {
        var depth = new float[_cosines.Length];
        for (var i = 0; i < depth.Length; i++)
        {
            var channel =
                PpmReader.Code(view, 3 * i) < ushort.MaxValue ? 0
                : PpmReader.Code(view, 3 * i + 1) < ushort.MaxValue ? 1
                : 2;
            var code = PpmReader.Code(view, 3 * i + channel);
            depth[i] = code is 0 or ushort.MaxValue
                ? 0
                : (float)(-FogMetres * Math.Log(1 - code / 65535.0 / Colour[channel]) * _cosines[i]);
        }

        return depth;
    }

    /// <summary>Whether a pixel agrees with its traced ray. At an edge or a grazing angle, it is enough to lie among its neighbours.</summary>
    public bool Agrees(float[] depth, int at, Hit? hit)
    {
        var expected = hit?.Distance is { } distance && distance < 10 * FogMetres ? distance * _cosines[at] : 0;
        var (slack, near) = (
            5e-4 + 2e-4 * expected * (1 + expected / 100),
            ((int[])[0, -1, 1, -camera.Width, camera.Width])
                .Select(step => depth[Math.Clamp(at + step, 0, depth.Length - 1)])
                .ToList()
        );
        return expected >= near.Min() - slack && expected <= near.Max() + slack;
    }
}
