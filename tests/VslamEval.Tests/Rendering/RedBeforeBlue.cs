using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using VslamEval.Cameras;
using VslamEval.Files;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;

namespace VslamEval.Tests.Rendering;

/// <summary>
/// Scenes of red objects before a blue wall, in which the image itself is the oracle of the truth: a red pixel must be
/// nearer than the wall, and a blue one on it.
/// </summary>
internal static class RedBeforeBlue
{
    public const double WallDepth = 5;
    public const int Width = 64;
    public const int Height = 48;

    private const double MaxRedDepth = 4.5;

    public static string Scene(string objects, string version = "3.7") =>
        $$"""
            #version {{version}};
            global_settings { assumed_gamma 1 }
            #default { finish { ambient 1 diffuse 0 } }
            plane { -z, -{{WallDepth}} pigment { rgb <0, 0, 1> } }
            #declare Red = pigment { rgb <1, 0, 0> }
            {{objects}}
            """;

    /// <summary>Renders one frame with a ray through each pixel's centre.</summary>
    public static Task<RenderResult> RenderAsync(Sandbox box, string scene, string options = "", string lens = "")
    {
        WriteLeaf(box["leaf.png"]);
        box.Write("scene.pov", scene);
        return box.RenderAsync(
            camera: $"type=\"mono\" width=\"{Width}\" height=\"{Height}\" fieldOfView=\"60\"",
            options: $"antialiasing=\"off\" {options}",
            lens: lens
        );
    }

    /// <summary>Casts the ray of every pixel. The camera looks along +y, so a hit's y is its depth.</summary>
    public static async Task<CastRays> CastEveryPixelAsync(Sandbox box, RenderResult result)
    {
        var camera = Setup.Load(result.Sequence.SetupFile, new Repository([])).MovingCamera;
        var rays = Renders
            .AllPixels(Width, Height)
            .ConvertAll(pixel => CameraRays.Through(camera, default, pixel)!.Value);
        var caster = await box.OpenRayCasterAsync(result.Sequence);
        return await caster.CastAsync(rays, CancellationToken.None);
    }

    /// <summary>Checks the depth of every pixel against its colour, and returns how many are red.</summary>
    public static int AssertAgrees(RenderResult result, IReadOnlyList<double?> depths)
    {
        var redPixels = 0;
        foreach (var (colour, depth) in result.Colours().Chunk(3).Zip(depths))
        {
            Assert.NotNull(depth);
            if (colour is [> 200, _, < 100])
            {
                Assert.InRange(depth.Value, 0.1, MaxRedDepth);
                redPixels++;
            }
            else
            {
                Assert.True(colour is [< 100, _, > 200], $"({string.Join(", ", colour)}) is neither red nor blue.");
                Assert.Equal(WallDepth, depth.Value, tolerance: 1e-3);
            }
        }

        return redPixels;
    }

    /// <summary>A red diamond on a square whose alpha is 0 around it.</summary>
    private static void WriteLeaf(string path)
    {
        const int Side = 16;
        using var leaf = new Image<Rgba32>(Side, Side);
        foreach (var (u, v) in Renders.AllPixels(Side, Side))
        {
            var isOnLeaf = Math.Abs(u - 7.5) + Math.Abs(v - 7.5) < 6;
            leaf[(int)u, (int)v] = new Rgba32(255, 0, 0, isOnLeaf ? byte.MaxValue : byte.MinValue);
        }

        leaf.SaveAsPng(path);
    }
}
