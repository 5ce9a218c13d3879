using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>
/// Gathers all objects of a scene into one, since <c>trace()</c> takes one object. The scene is parsed inside a union,
/// which may hold nothing but objects and lights, so other statements become unused declarations.
/// <c>global_settings</c> cannot be declared, and its noise and character set shape objects. So the union closes before
/// it and a new one opens after it, and at the end these parts are joined. No object is changed, so the union
/// also holds those that no camera sees.
/// </summary>
internal static class ObjectGatherer
{
    /// <summary>Goes before the scene. The scene's own camera will be left in <c>VSLAMEVAL_Camera</c>.</summary>
    public const string Begin =
        " #declare VSLAMEVAL_Camera = camera {} #declare VSLAMEVAL_Parts = array[1000]; #declare VSLAMEVAL_Count = -1;"
        + OpenPart;

    /// <summary>Goes after the scene, and leaves all its objects in <c>VSLAMEVAL_World</c>.</summary>
    public const string End = $$"""
        }
        #version 3.7;
        #declare VSLAMEVAL_World = union { {{Speck}} {{AllParts}} }

        """;

    /// <summary>An object that is too small and too far away for any ray to hit.</summary>
    private const string Speck = "sphere { <9e5, 8e5, 7e5>, 1e-9 }";

    /// <summary>Opens the next union. Two specks keep it from being empty.</summary>
    private const string OpenPart =
        " #declare VSLAMEVAL_Count = VSLAMEVAL_Count + 1;"
        + $" #declare VSLAMEVAL_Parts[VSLAMEVAL_Count] = union {{ {Speck} {Speck} ";

    private const string AllParts =
        "#for (VSLAMEVAL_Part, 0, VSLAMEVAL_Count) object { VSLAMEVAL_Parts[VSLAMEVAL_Part] } #end";

    public static void Rewrite(SceneText source, SceneToken token)
    {
        var isTopLevelStatement = token is { IsStatement: true, Parent: null };
        switch (token.Text)
        {
            case "}" when token.ClosedBlock is { Keyword: "global_settings" }:
                source.Insert(token.End, OpenPart);
                break;
            case "global_settings":
                source.Insert(token.Start, " } ");
                break;
            case "camera" when isTopLevelStatement:
                source.Insert(token.Start, " #declare VSLAMEVAL_Camera = ");
                break;
            case "fog" or "sky_sphere" or "rainbow" or "media" when isTopLevelStatement:
                source.Insert(token.Start, " #declare VSLAMEVAL_Unused = ");
                break;
            case "background":
                // A background cannot be declared, but what it holds makes a valid pigment.
                source.Replace(token, " #declare VSLAMEVAL_Unused = pigment");
                break;
            case "default" when token.IsStatement:
                // Only as a directive can this stand inside a union.
                source.Insert(token.Start, "#");
                break;
        }
    }
}
