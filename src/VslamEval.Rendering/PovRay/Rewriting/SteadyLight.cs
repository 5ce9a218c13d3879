using VslamEval.Rendering.PovRay.Images;
using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>
/// Keeps light from flickering between views. It takes out what POV-Ray draws at random for each ray, and adds the
/// switches with which <see cref="SharedLighting"/> carries photons and radiosity from one view to the next.
/// </summary>
internal static class SteadyLight
{
    public const string PhotonFile = "vslameval.ph";

    // The switches, each of which is on if the command line declares it.
    public const string SavePhotons = "VSLAMEVAL_SavePhotons";
    public const string LoadPhotons = "VSLAMEVAL_LoadPhotons";
    public const string LoadRadiosity = "VSLAMEVAL_LoadRadiosity";

    private const string PhotonSwitches =
        $" #ifdef ({SavePhotons}) save_file \"{PhotonFile}\" #end"
        + $" #ifdef ({LoadPhotons}) load_file \"{PhotonFile}\" #end ";

    /// <summary>A view that loads radiosity samples takes as few new ones as it can.</summary>
    private const string RadiositySwitch =
        $" #ifdef ({LoadRadiosity}) always_sample off pretrace_start 1 pretrace_end 1 #end ";

    public static void Rewrite(SceneText source, SceneToken token)
    {
        if (token is { Text: "jitter", Parent: "light_source" })
        {
            source.Replace(token, "");
        }
        else if (token is { Text: "crand" } or { Text: "jitter", Parent: "media" })
        {
            // An amount follows, which may be any expression.
            source.Insert(token.End, " 0 * ");
        }
        else if (token is { Text: "method", Parent: "media" } && IsFollowedByOne(source, token))
        {
            // Method 1 samples a medium at random places, and method 2 at even distances.
            source.Insert(token.End, " 2 * ");
        }
        else if (GlobalLighting.BlockClosedBy(source, token) is { } lighting)
        {
            source.Insert(token.Start, lighting == LightingKind.Photons ? PhotonSwitches : RadiositySwitch);
        }
    }

    private static bool IsFollowedByOne(SceneText source, SceneToken token)
    {
        var rest = source.Text.AsSpan(source.SkipSpace(token.End));
        return rest is ['1', var next, ..] && !char.IsAsciiDigit(next);
    }
}
