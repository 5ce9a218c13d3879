using System.Text.RegularExpressions;

namespace VslamEval.Rendering;

/// <summary>The changes that make an ordinary scene stand still and show its files. They go into a scratch copy, never the user's files.</summary>
internal static partial class SceneRewriter
{
    /// <summary>The ending of the job's file that lists what <see cref="NoteQuestions"/> noted.</summary>
    public const string Questions = "asked";

    public const string GammaMark = "VSLAMEVAL_Gamma";

    /// <summary>Goes before a scene whose questions are noted.</summary>
    public const string BeginNoting = $" #macro VSLAMEVAL_Exists(VSLAMEVAL_Name) #fopen VSLAMEVAL_Asked concat(\"vslameval-\", str(VSLAMEVAL_Job, 0, 0), \".{Questions}\") append"
        + " #write (VSLAMEVAL_Asked, VSLAMEVAL_Name, \"\\n\") #fclose VSLAMEVAL_Asked file_exists(VSLAMEVAL_Name) #end ";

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
    /// A file that is missing from the copy would make <c>file_exists</c> say no without an error, and so change the scene.
    /// Whether <c>assumed_gamma</c> is reached is noted too.
    /// </summary>
    public static void NoteQuestions(SceneText source)
    {
        foreach (var token in source.Tokens().Where(token => token.Kind == TokenKind.Word && source[token] is "file_exists" or "assumed_gamma"))
        {
            source.Replace(token.Start, token.End, source[token] == "file_exists" ? "VSLAMEVAL_Exists" : $"#declare {GammaMark} = 1; assumed_gamma");
        }
    }

    [GeneratedRegex(@"\G#\s*version\s+(version|[\d.]+)[ \t]*;?")]
    private static partial Regex VersionDirective();
}
