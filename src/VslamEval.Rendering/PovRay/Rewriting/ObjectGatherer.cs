using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>
/// Gathers all objects of a scene into one, since <c>trace()</c> takes one object. The scene is parsed inside a union,
/// which may hold nothing but objects and lights, so other statements become unused declarations.
/// <c>global_settings</c> cannot be declared, and its noise and character set shape objects. So the union closes before
/// it and a new one opens after it, and at the end these parts are joined.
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

    /// <summary>Clips away an object that no camera sees, and that <c>trace()</c> would hit all the same.</summary>
    private const string Vanish = $" clipped_by {{ {Speck} }} ";

    public static void Rewrite(SceneText source, SceneToken token)
    {
        var isTopLevelStatement = token is { IsStatement: true, Parent: null };
        switch (token.Text)
        {
            case "}" when token.ClosedBlock is { } block:
                RewriteEndOfBlock(source, token, block);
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
            case "no_image" when HidesItsObject(token):
                ClipAwayIfSet(source, token);
                break;
        }
    }

    /// <summary>
    /// Whether a <c>no_image</c> has an effect. POV-Ray ignores it on an operand that shapes another object, and
    /// clipping the operand away would change that shape.
    /// </summary>
    public static bool HidesItsObject(SceneToken flag)
    {
        var blocksAroundObject = flag.OpenBlocks.Skip(1);
        return !IsOperandOfShape(blocksAroundObject);
    }

    /// <summary>Whether an object inside these blocks is cut from another, or intersected with it.</summary>
    public static bool IsOperandOfShape(IEnumerable<SceneBlock> blocksAround) =>
        blocksAround.Any(block => block.Keyword is "difference" or "intersection");

    private static void RewriteEndOfBlock(SceneText source, SceneToken brace, SceneBlock block)
    {
        if (block.Keyword == "global_settings")
        {
            source.Insert(brace.End, OpenPart);
            return;
        }

        var isSimpleShape = block.Keyword is "box" or "sphere" or "cylinder" or "cone" or "torus";
        if (!isSimpleShape || IsOperandOfShape(brace.OpenBlocks))
        {
            return;
        }

        if (Transparency.IsClearContainerOfMedia(source.Text.AsSpan(block.Start..brace.End)))
        {
            source.Insert(brace.Start, Vanish);
        }
    }

    /// <summary>The flag's value may be computed, so it becomes the condition of an <c>#if</c>.</summary>
    private static void ClipAwayIfSet(SceneText source, SceneToken flag)
    {
        var endOfValue = ObjectFlags.EndOfValue(source, flag);
        source.Replace(flag, endOfValue is null ? "#if (on" : "#if (");
        source.Insert(endOfValue ?? flag.End, $"){Vanish}#end ");
    }
}
