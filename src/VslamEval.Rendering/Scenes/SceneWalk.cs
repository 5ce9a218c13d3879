namespace VslamEval.Rendering;

/// <summary>A token, and where it stands in its file.</summary>
/// <param name="Token">Its place.</param>
/// <param name="Text">Empty for a string.</param>
/// <param name="IsStatement">Whether it could begin a statement, and is no value.</param>
/// <param name="Open">The word before each brace that is open around it, the innermost first. It holds until the next token.</param>
/// <param name="Closed">For a closing brace, the word before its opening one, and where that word starts.</param>
internal readonly record struct Spot(
    Token Token,
    string Text,
    bool IsStatement,
    Stack<(string Word, int Start)> Open,
    (string? Word, int Start) Closed
)
{
    public string? Parent => Open.TryPeek(out var inner) ? inner.Word : null;
}

internal static class SceneWalk
{
    /// <summary>A conditional's branches each start from the braces that were open at its #if.</summary>
    public static IEnumerable<Spot> Walk(this SceneText source)
    {
        var open = new Stack<(string Word, int Start)>();
        var conditionals = new Stack<((string, int)[] Open, bool IsValue)>();
        var before = (Word: "", Start: 0);
        foreach (var token in source.Tokens())
        {
            var text = token.Kind == TokenKind.String ? "" : source[token];
            var isStatement =
                token.Before is not ('=' or '(' or ',' or '#')
                && !(conditionals.TryPeek(out var inner) && inner.IsValue);
            yield return new(
                token,
                text,
                isStatement,
                open,
                text == "}" && open.TryPop(out var closed) ? closed : default
            );
            switch (text)
            {
                case "{":
                    open.Push(before);
                    break;
                case "if" or "ifdef" or "ifndef" or "while" or "for" or "switch" or "macro" when token.Before == '#':
                    conditionals.Push(
                        ([.. open.Reverse()], source.Text.AsSpan(0, token.Start).TrimEnd("# \t\r\n").EndsWith('='))
                    );
                    break;
                case "else"
                or "elseif"
                or "case"
                or "range" when token.Before == '#' && conditionals.TryPeek(out var branch):
                    open = new(branch.Open);
                    break;
                case "end" when token.Before == '#':
                    conditionals.TryPop(out _);
                    break;
            }

            before = (text, token.Start);
        }
    }
}
