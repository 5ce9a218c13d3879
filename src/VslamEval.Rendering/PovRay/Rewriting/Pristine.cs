namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>
/// Keeps what we add to a scene from inheriting anything of it. A new camera or texture starts as a copy of the scene's
/// <c>#default</c>, and before version 3.5 a camera even goes on from the scene's own, with its blur and its bumps. So
/// POV-Ray's first defaults are saved before the scene, and brought back after it.
/// </summary>
internal static class Pristine
{
    /// <summary>The name of a black texture with POV-Ray's own finish and no normal.</summary>
    public const string Texture = "VSLAMEVAL_Plain";

    /// <summary>Goes before the scene.</summary>
    public const string Begin =
        $" #declare {Camera} = camera {{}} #declare {Texture} = texture {{ pigment {{ rgb 0 }} }} ";

    private const string Camera = "VSLAMEVAL_FreshCamera";
    private const string ScenesVersion = "VSLAMEVAL_Version";

    /// <summary>
    /// Wraps source that ends a scene with a camera. The last <c>#version</c> chooses the noise and the gamma of the
    /// whole scene, so it is changed only where it must be, and changed back.
    /// </summary>
    public static string WithFreshCamera(string source)
    {
        return $$"""
            #declare {{ScenesVersion}} = version;
            #if ({{ScenesVersion}} < 3.5) #version 3.5; #end
            #default { camera { {{Camera}} } }
            {{source}}
            #if ({{ScenesVersion}} < 3.5) #version {{ScenesVersion}}; #end
            """;
    }
}
