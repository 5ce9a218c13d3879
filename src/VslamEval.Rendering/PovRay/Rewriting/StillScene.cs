using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>
/// Makes a scene stand still. We render views as the frames of an animation, or as the tiles of one large image, but
/// the scene must see a still picture of the camera's size.
/// </summary>
internal static class StillScene
{
    /// <summary>Replaces the built-in variables that would tell the scene otherwise by constants.</summary>
    public static void Rewrite(SceneText source, SceneToken token, Camera camera)
    {
        int? constant = token.Text switch
        {
            "frame_number" or "initial_frame" or "final_frame" or "clock_on" or "clock_delta" or "now" => 0,
            "image_width" => camera.Width,
            "image_height" => camera.Height,
            _ => null,
        };
        if (constant is not null)
        {
            source.Replace(token, $"({constant})");
        }
    }
}
