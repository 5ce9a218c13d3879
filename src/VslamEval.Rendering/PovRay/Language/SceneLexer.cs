namespace VslamEval.Rendering.PovRay.Language;

/// <summary>Splits POV-Ray source into the pieces that matter for finding its files and rewriting it.</summary>
internal static class SceneLexer
{
    /// <summary>The words, strings, and round and curly brackets outside comments. All else is passed over.</summary>
    /// <param name="text">The source.</param>
    /// <param name="file">The file to name if the source passes a limit.</param>
    public static IEnumerable<Lexeme> Split(string text, string file = "the scene")
    {
        var limits = new SceneLimits(text, file);
        var before = '\0';
        var start = SkipSpace(text, 0);
        while (start < text.Length)
        {
            var end = EndOfPiece(text, start);
            limits.CheckLength(start, end);
            if (KindOf(text[start]) is { } kind)
            {
                var lexeme = new Lexeme(kind, start, end, before);
                limits.CheckNesting(lexeme);
                yield return lexeme;
            }

            before = text[end - 1];
            start = SkipSpace(text, end);
        }
    }

    /// <summary>The offset of the next character that is neither space nor comment. Block comments nest.</summary>
    public static int SkipSpace(string text, int offset)
    {
        var commentDepth = 0;
        while (offset < text.Length)
        {
            var rest = text.AsSpan(offset);
            if (rest.StartsWith("/*"))
            {
                commentDepth++;
                offset += 2;
            }
            else if (commentDepth > 0 && rest.StartsWith("*/"))
            {
                commentDepth--;
                offset += 2;
            }
            else if (commentDepth == 0 && rest.StartsWith("//"))
            {
                var lineEnd = rest.IndexOfAny('\n', '\r');
                offset += lineEnd >= 0 ? lineEnd : rest.Length;
            }
            else if (commentDepth > 0 || rest[0] <= ' ')
            {
                offset++;
            }
            else
            {
                break;
            }
        }

        return offset;
    }

    /// <summary>Whether the word after a # starts a directive that reaches to an <c>#end</c>.</summary>
    public static bool OpensDirective(ReadOnlySpan<char> word) =>
        word is "if" or "ifdef" or "ifndef" or "while" or "for" or "switch" or "macro";

    /// <summary>Whether the word after a # starts another branch of the directive that is open.</summary>
    public static bool StartsBranch(ReadOnlySpan<char> word) => word is "else" or "elseif" or "case" or "range";

    /// <summary>The kind of piece that starts with a character, or null for a number or an operator.</summary>
    private static LexemeKind? KindOf(char first)
    {
        return first switch
        {
            '"' => LexemeKind.String,
            '{' or '}' or '(' or ')' => LexemeKind.Bracket,
            _ when char.IsAsciiLetter(first) || first == '_' => LexemeKind.Word,
            _ => null,
        };
    }

    private static int EndOfPiece(string text, int start)
    {
        if (text[start] == '"')
        {
            return EndOfString(text, start);
        }

        var end = start + 1;
        if (IsWordPart(text[start]))
        {
            while (end < text.Length && IsWordPart(text[end]))
            {
                end++;
            }
        }

        return end;
    }

    /// <summary>The offset after the closing quote. A string that is never closed ends with the text.</summary>
    private static int EndOfString(string text, int start)
    {
        var offset = start + 1;
        while (offset < text.Length && text[offset] != '"')
        {
            var isEscape = text[offset] == '\\';
            offset += isEscape ? 2 : 1;
        }

        return Math.Min(offset + 1, text.Length);
    }

    private static bool IsWordPart(char character) => char.IsAsciiLetterOrDigit(character) || character == '_';
}
