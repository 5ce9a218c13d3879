using System.Text;
using VslamEval.Files;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.PovRay.Language;

/// <summary>Writes a floor plan as a POV-Ray scene.</summary>
internal static class FloorPlanSource
{
    private const int Decimals = 6;

    // Everything glows in its own colour, so that no room is dark and no light is traced.
    private const string Settings =
        "// A floor plan, 2.6 m high. Every surface has a pattern that never repeats, "
        + "and every landmark a tag made from its id.\n"
        + """
            #version 3.7;
            global_settings { assumed_gamma 1 }
            #default { finish { ambient 0 diffuse 0 emission 1 } }
            """;

    private const string PatternMacros = """
        #macro Tiles(Size, Hue, Turn)
          cells color_map { [0 srgb 0.15 * Hue] [0.5 srgb 0.7 * Hue] [1 srgb 0.5 * Hue + 0.5] } scale Size rotate Turn
        #end

        // Coarse tiles for a far camera, and fine ones for a near one.
        #macro Pattern(Hue, Turn)
          pigment { average pigment_map { [3 Tiles(0.55, Hue, Turn)] [2 Tiles(0.16, Hue, 2 * Turn)] } }
        #end
        """;

    private const string WallMacro = """
        #macro Wall(From, To, Thickness)
          #local Half = Thickness / 2;
          box {
            <-Half, 0, -Half>, <vlength(To - From) + Half, 2.6, Half>
            rotate -degrees(atan2(To.z - From.z, To.x - From.x)) * y translate From
            Pattern(<0.9, 0.8, 0.62>, <23, 37, 11>)
          }
        #end
        """;

    /// <summary>Six by six black or white cells, cut from an endless random pattern where the id says.</summary>
    private const string TagPigment =
        "pigment { cells color_map { [0.55 rgb 0] [0.55 rgb 1] } "
        + "translate <mod(Id, 997) * 7, floor(Id / 997) * 7, 0.5> scale 0.16 / 6 }";

    private const string TagMacro = $$"""
        #macro Tag(Place, Normal, Id)
          union {
            box { <-0.1, -0.1, 0>, <0.1, 0.1, 0.002> pigment { rgb 1 } }
            box { <-0.08, -0.08, 0>, <0.08, 0.08, 0.003> {{TagPigment}} }
            rotate degrees(atan2(Normal.x, Normal.z)) * y translate Place
          }
        #end
        """;

    private const string FloorAndCeiling = """
        plane { y, 0 Pattern(<0.55, 0.62, 0.72>, <17, 29, 41>) }
        plane { -y, -2.6 Pattern(<0.85, 0.85, 0.85>, <43, 13, 31>) }
        """;

    public static string Of(IEnumerable<SceneWall> walls, IEnumerable<SceneTag> tags)
    {
        var source = new StringBuilder();
        string[] paragraphs = [Settings, PatternMacros, WallMacro, TagMacro, FloorAndCeiling];
        foreach (var paragraph in paragraphs)
        {
            source.Append(paragraph).Append("\n\n");
        }

        foreach (var wall in walls)
        {
            source.Append(Statement(wall));
        }

        foreach (var tag in tags)
        {
            source.Append(Statement(tag));
        }

        return source.ToString();
    }

    private static string Statement(SceneWall wall) =>
        $"Wall({Vector(wall.From)}, {Vector(wall.To)}, {Number.Format(wall.Thickness)})\n";

    private static string Statement(SceneTag tag) =>
        $"Tag({Vector(tag.Position)}, {Vector(tag.Normal)}, {Number.Format(tag.Id)})\n";

    private static string Vector(Vector3d inWorld)
    {
        var (x, y, z) = inWorld;
        var rounded = new Vector3d(Math.Round(x, Decimals), Math.Round(y, Decimals), Math.Round(z, Decimals));
        return PovSource.Vector(PovAxes.Swap(rounded));
    }
}
