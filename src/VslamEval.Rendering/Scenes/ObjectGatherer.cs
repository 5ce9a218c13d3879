using System.Text.RegularExpressions;

namespace VslamEval.Rendering;

/// <summary>
/// <c>trace()</c> takes one object, so the scene is parsed inside a union, which holds nothing but objects and lights.
/// Other statements become unused declarations. <c>global_settings</c> cannot be declared, and its noise and character
/// set shape objects, so the union closes before it and a new one opens after it.
/// </summary>
internal static partial class ObjectGatherer
{
    /// <summary>Goes before the scene.</summary>
    public const string Begin =
        " #declare VSLAMEVAL_Camera = camera {} #declare VSLAMEVAL_Parts = array[1000]; #declare VSLAMEVAL_Count = -1;"
        + OpenPart;

    /// <summary>Goes after it, and leaves all its objects in <c>VSLAMEVAL_World</c>.</summary>
    public const string End = $$"""
        }
        #version 3.7;
        #declare VSLAMEVAL_World = union { {{Speck}} #for (VSLAMEVAL_Part, 0, VSLAMEVAL_Count) object { VSLAMEVAL_Parts[VSLAMEVAL_Part] } #end }

        """;

    // Two specks far away keep a union from being empty.
    private const string OpenPart =
        $" #declare VSLAMEVAL_Count = VSLAMEVAL_Count + 1; #declare VSLAMEVAL_Parts[VSLAMEVAL_Count] = union {{ {Speck} {Speck} ";
    private const string Speck = "sphere { <9e5, 8e5, 7e5>, 1e-9 }";

    // trace() would hit what no camera sees.
    private const string Vanish = $" clipped_by {{ {Speck} }} ";

    public static void Rewrite(SceneText source, Spot spot)
    {
        var (start, end) = (spot.Token.Start, spot.Token.End);
        switch (spot.Text)
        {
            case "}" when spot.Closed.Word == "global_settings":
                source.Insert(end, OpenPart);
                break;
            case "}"
                when spot.Closed.Word is "box" or "sphere" or "cylinder" or "cone" or "torus"
                    && !IsPartOfAShape(spot.Open)
                    && IsHaze(source.Text.AsSpan(spot.Closed.Start..end)):
                source.Insert(start, Vanish);
                break;
            case "global_settings":
                source.Insert(start, " } ");
                break;
            case "camera"
            or "fog"
            or "sky_sphere"
            or "rainbow"
            or "media" when spot is { IsStatement: true, Parent: null }:
                source.Insert(start, $" #declare VSLAMEVAL_{(spot.Text == "camera" ? "Camera" : "Unused")} = ");
                break;
            case "background":
                source.Replace(start, end, " #declare VSLAMEVAL_Unused = pigment");
                break;
            case "default" when spot.IsStatement:
                source.Insert(start, "#");
                break;
            case "no_image" when !IsPartOfAShape(spot.Open.Skip(1)):
                var flagEnd = FlagEnd(source, end);
                source.Replace(start, end, flagEnd is null ? "#if (on" : "#if (");
                source.Insert(flagEnd ?? end, $"){Vanish}#end ");
                break;
        }
    }

    /// <summary>Where the value ends that follows a flag such as <c>no_image</c>; null if it has none.</summary>
    public static int? FlagEnd(SceneText source, int offset) =>
        Switch().Match(source.Text, source.SkipSpace(offset)) is { Success: true } flag
            ? flag.Index + flag.Length
            : null;

    public static bool IsSeeThrough(string word) => SeeThrough().IsMatch(word);

    /// <summary>POV-Ray ignores <c>no_image</c> on the operands of these, and clipping one would change the shape.</summary>
    public static bool IsPartOfAShape(IEnumerable<(string Word, int)> open) =>
        open.Any(brace => brace.Word is "difference" or "intersection");

    // The usual container of a medium: a shape that is wholly clear, and neither bends nor reflects light.
    private static bool IsHaze(ReadOnlySpan<char> shape) =>
        shape.Contains("media", StringComparison.Ordinal)
        && Clear().IsMatch(shape)
        && !shape.Contains("reflection", StringComparison.Ordinal)
        && !Refraction().IsMatch(shape);

    [GeneratedRegex(
        @"pigment\s*\{\s*(colou?r\s+)?(Clear|s?rgb(t|f|ft)\s*(1(\.0*)?|<[^>]*,\s*1(\.0*)?\s*>)|[^{}]*\btransmit\s+1(\.0*)?)\s*\}"
    )]
    private static partial Regex Clear();

    [GeneratedRegex(@"\bior\b")]
    private static partial Regex Refraction();

    [GeneratedRegex(@"\A(s?rgb(f|t|ft)|filter|transmit|ior|Clear|\w*Glass\w*)\z")]
    private static partial Regex SeeThrough();

    // What may follow a flag as its value: a number, a bracket, or a word that neither modifies the object nor opens a block or a call.
    [GeneratedRegex(
        @"\G([\d.]+|\((?>[^()]+|(?<open>\()|(?<-open>\)))*(?(open)(?!))\)"
            + @"|(?!(translate|rotate|scale|matrix|transform|hollow|inverse|no_\w+|double_illuminate|sturm|open|smooth|hierarchy|uv_mapping|split_union|cutaway_textures)\b)[A-Za-z]\w*\b(?!\s*[({]))"
    )]
    private static partial Regex Switch();
}
