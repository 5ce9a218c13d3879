using VslamEval.Rendering.PovRay.Cameras;
using VslamEval.Rendering.PovRay.Depth;
using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>
/// Makes a scene black, so that the only light in a picture is what we add: the fog of <see cref="DepthByFog"/>, or the
/// sphere of <see cref="SceneCameraProbe"/>.
/// </summary>
internal static class DarkScene
{
    /// <summary>
    /// Goes before the scene, since POV-Ray heeds only the first gamma, and since the scene may change the default
    /// texture. <c>VSLAMEVAL_Plain</c> keeps the one that POV-Ray starts with.
    /// </summary>
    public const string Begin =
        " global_settings { assumed_gamma 1 } #declare VSLAMEVAL_Plain = texture { pigment { rgb 0 } } ";

    /// <summary>Takes away every source of light, and makes hollow what the world's own flag would not.</summary>
    public static void Rewrite(SceneText source, SceneToken token)
    {
        if (token.Text == "hollow")
        {
            var end = ObjectFlags.EndOfValue(source, token) ?? token.End;
            source.Replace(token.Start, end, "hollow on ");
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
}
