using System.Text.RegularExpressions;

namespace VslamEval.Rendering;

/// <summary>The changes that make an ordinary scene stand still and answer rays. They go into a scratch copy, never the user's files.</summary>
internal static partial class SceneRewriter
{
    /// <summary>Opens a union. Two specks far away keep it from being empty.</summary>
    private const string OpenPart = $" #declare VSLAMEVAL_Count = VSLAMEVAL_Count + 1; #declare VSLAMEVAL_Parts[VSLAMEVAL_Count] = union {{ {Speck} {Speck} ";

    private const string Speck = "sphere { <9e5, 8e5, 7e5>, 1e-9 }";

    /// <summary>Goes before the scene when it is traced.</summary>
    public const string BeginGathering = " #declare VSLAMEVAL_Parts = array[1000]; #declare VSLAMEVAL_Count = -1;" + OpenPart;

    /// <summary>Goes after it, and leaves all its objects in <c>VSLAMEVAL_World</c>.</summary>
    public const string EndGathering = $$"""
        }
        #version 3.7;
        #declare VSLAMEVAL_World = union { {{Speck}} #for (VSLAMEVAL_Part, 0, VSLAMEVAL_Count) object { VSLAMEVAL_Parts[VSLAMEVAL_Part] } #end }

        """;

    /// <summary>Where the first statement may go: POV-Ray wants <c>#version</c> before any other.</summary>
    public static int Start(SceneText source) => VersionDirective().Match(source.Text, source.SkipSpace(0)) is { Success: true } match ? match.Index + match.Length : 0;

    /// <summary>We render poses as frames of an animation; the scene must see a still picture, the same in every process.</summary>
    public static void Freeze(SceneText source)
    {
        foreach (var token in source.Tokens().Where(token => token.Kind == TokenKind.Word))
        {
            if (source[token] is "frame_number" or "initial_frame" or "final_frame" or "clock_on" or "clock_delta" or "now")
            {
                source.Replace(token.Start, token.End, "(0)");
            }
        }
    }

    /// <summary>
    /// <c>trace()</c> takes one object, so the scene is parsed inside a union, which holds nothing but objects and lights.
    /// Other statements become unused declarations. <c>global_settings</c> cannot be declared, and its noise and character
    /// set shape objects, so the union closes before it and a new one opens after it.
    /// </summary>
    public static void Gather(SceneText source)
    {
        // The word before each open brace. A conditional's branches each start from the braces that were open at its #if.
        var open = new Stack<string>();
        var conditionals = new Stack<string[]>();
        var word = "";
        foreach (var token in source.Tokens())
        {
            var text = token.Kind == TokenKind.String ? "" : source[token];
            var isStatement = token.Before is not ('=' or '(' or ',' or '#');
            switch (text)
            {
                case "{":
                    open.Push(word);
                    break;
                case "}" when open.TryPop(out var closed) && closed == "global_settings":
                    source.Insert(token.End, OpenPart);
                    break;
                case "if" or "ifdef" or "ifndef" or "while" or "for" or "switch" or "macro" when token.Before == '#':
                    conditionals.Push([.. open.Reverse()]);
                    break;
                case "else" or "elseif" or "case" or "range" when token.Before == '#' && conditionals.TryPeek(out var before):
                    open = new(before);
                    break;
                case "end" when token.Before == '#':
                    conditionals.TryPop(out _);
                    break;
                case "global_settings":
                    source.Insert(token.Start, " } ");
                    break;
                case "camera" or "fog" or "sky_sphere" or "rainbow" or "media" when isStatement && open.Count == 0:
                    source.Insert(token.Start, " #declare VSLAMEVAL_Unused = ");
                    break;
                case "background":
                    source.Replace(token.Start, token.End, " #declare VSLAMEVAL_Unused = pigment");
                    break;
                case "default" when isStatement:
                    source.Insert(token.Start, "#");
                    break;
                case "no_image":
                    // trace() would hit what no camera sees.
                    var flag = Switch().Match(source.Text, source.SkipSpace(token.End));
                    source.Replace(token.Start, token.End, flag.Success ? "#if (" : "#if (on");
                    source.Insert(flag.Success ? flag.Index + flag.Length : token.End, $") clipped_by {{ {Speck} }} #end ");
                    break;
            }

            word = text;
        }
    }

    [GeneratedRegex(@"\G#\s*version\s+(version|[\d.]+)[ \t]*;?")]
    private static partial Regex VersionDirective();

    // What may follow a flag as its value. Keywords are lower case, and by custom identifiers are not.
    [GeneratedRegex(@"\G((on|off|yes|no|true|false)\b|[\d.]+|[A-Z]\w*\b(?!\s*\()|\((?>[^()]+|(?<open>\()|(?<-open>\)))*(?(open)(?!))\))")]
    private static partial Regex Switch();
}
