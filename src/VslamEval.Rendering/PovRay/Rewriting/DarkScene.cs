using System.Text.RegularExpressions;
using VslamEval.Rendering.PovRay.Cameras;
using VslamEval.Rendering.PovRay.Depth;
using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>
/// Makes a scene black, so that the only light in a picture is what we add: the fog of <see cref="DepthByFog"/>, or the
/// sphere of <see cref="SceneCameraProbe"/>.
/// </summary>
/// <remarks>
/// A ray of depth goes on through a surface only if that passes nearly all light. Glass and mirrors can do that too, so
/// they are made to pass less. These rules read the scene's text and can be wrong, which is why depth is checked.
/// </remarks>
internal static partial class DarkScene
{
    /// <summary>Goes before the scene, since POV-Ray heeds only the first gamma.</summary>
    public const string Begin = " global_settings { assumed_gamma 1 } ";

    /// <summary>Takes away every source of light, and makes hollow what the world's own flag would not.</summary>
    public static void Rewrite(SceneText source, SceneToken token)
    {
        if (token.Text == "hollow")
        {
            var end = ObjectFlags.EndOfValue(source, token) ?? token.End;
            source.Replace(token.Start, end, "hollow on ");
            return;
        }

        if (token.Text == "ior" && !LiteralOne().IsMatch(source.Text, source.SkipSpace(token.End)))
        {
            // This is a factor on the light that passes.
            source.Insert(token.Start, " refraction 0 ");
            return;
        }

        if (token.ClosedBlock is not { } block)
        {
            return;
        }

        if (block.Keyword is "radiosity" or "photons")
        {
            source.Insert(block.Start, " #if (0) ");
            source.Insert(token.End, " #end ");
        }
        else if (block.Keyword == "finish" && Reflection().IsMatch(source.Text.AsSpan(block.Start..token.End)))
        {
            // Half of the light is reflected and half passes, and neither is enough to be followed.
            source.Insert(token.Start, " emission 0 reflection 0.5 conserve_energy ");
        }
        else if (LastSettingFor(block.Keyword) is { } setting)
        {
            source.Insert(token.Start, setting);
        }
    }

    /// <summary>What goes at the end of a block, where it overrides the block's own settings.</summary>
    private static string? LastSettingFor(string keyword)
    {
        return keyword switch
        {
            "finish" => " emission 0 ",
            "media" => " density { rgb 0 } ",
            "looks_like" => " hollow ",
            "light_source" => " fade_distance 1e-6 fade_power 9 ",
            _ => null,
        };
    }

    [GeneratedRegex(@"\G1(\.0*)?\s*[a-z}]")]
    private static partial Regex LiteralOne();

    /// <summary>The keyword, unless its value is a plain 0.</summary>
    [GeneratedRegex(@"\breflection\b(?!\s*0(\.0*)?\s*[a-z}])")]
    private static partial Regex Reflection();
}
