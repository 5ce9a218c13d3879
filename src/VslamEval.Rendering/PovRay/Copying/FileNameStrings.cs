using System.Text.RegularExpressions;
using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Rendering.PovRay.Copying;

/// <summary>Finds the strings in POV-Ray source that may name a file.</summary>
internal static partial class FileNameStrings
{
    /// <summary>A longer string is taken for data.</summary>
    private const int MaxNameLength = 999;

    /// <summary>
    /// Every string that may be a name or the start of one. A call such as <c>concat("wall", ..., ".png")</c> also
    /// gives a pattern, made of its first and its last string.
    /// </summary>
    public static IEnumerable<FileNameString> In(SceneText source)
    {
        var openCalls = new Stack<Call>();
        Lexeme previous = default;
        foreach (var lexeme in source.Lexemes())
        {
            var first = source.Text[lexeme.Start];
            if (lexeme.Kind == LexemeKind.String && !IsLaterPieceOfConcat(lexeme, openCalls))
            {
                if (lexeme.Before == '(' && openCalls.TryPop(out var call))
                {
                    openCalls.Push(call with { FirstString = lexeme });
                }

                var wordBefore = previous.Kind == LexemeKind.Word ? source[previous] : null;
                yield return new FileNameString(lexeme, source.ContentOf(lexeme), PatternEnding: null)
                {
                    WordBefore = wordBefore,
                };
            }
            else if (first == '(')
            {
                openCalls.Push(new Call(IsConcat: source[previous] == "concat", FirstString: null));
            }
            else if (first == ')' && openCalls.TryPop(out var call))
            {
                var endsInString = lexeme.Before == '"';
                if (endsInString && PatternOf(source, call, lastString: previous) is { } pattern)
                {
                    yield return pattern;
                }
            }

            previous = lexeme;
        }
    }

    public static bool IsPlausible(string name) => name.Length is > 0 and <= MaxNameLength && !name.Any(char.IsControl);

    /// <summary>
    /// Whether a name starts at the root, and it or its folder exists. "/" and "/wood.png" are more often pieces of a
    /// name than places at the root.
    /// </summary>
    public static bool IsRealAbsolute(string name)
    {
        if (!IsPlausible(name) || !name.StartsWith('/'))
        {
            return false;
        }

        var lastSlash = name.LastIndexOf('/');
        return File.Exists(name) || (lastSlash > 0 && Directory.Exists(name[..lastSlash]));
    }

    private static bool IsLaterPieceOfConcat(Lexeme literal, Stack<Call> openCalls) =>
        literal.Before == ',' && openCalls.TryPeek(out var call) && call.IsConcat;

    private static FileNameString? PatternOf(SceneText source, Call call, Lexeme lastString)
    {
        if (!call.IsConcat || call.FirstString is not { } firstString || firstString == lastString)
        {
            return null;
        }

        var ending = source.ContentOf(lastString);
        return FileEnding().IsMatch(ending)
            ? new FileNameString(firstString, source.ContentOf(firstString), ending)
            : null;
    }

    [GeneratedRegex(@"\A[\w-]*\.[A-Za-z]\w{1,3}\z")]
    private static partial Regex FileEnding();

    /// <summary>An open round bracket, and the string with which its content starts, if it does.</summary>
    private readonly record struct Call(bool IsConcat, Lexeme? FirstString);
}

/// <summary>A string of a scene that may name files.</summary>
/// <param name="Literal">Where it stands.</param>
/// <param name="Name">What it says.</param>
/// <param name="PatternEnding">If not null, it stands for all files that start with the name and end with this.</param>
internal readonly record struct FileNameString(Lexeme Literal, string Name, string? PatternEnding)
{
    /// <summary>The word just before the string, such as <c>png</c>, which may tell the kind of the file.</summary>
    public string? WordBefore { get; init; }
}
