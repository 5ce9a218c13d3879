using VslamEval.Files;

namespace VslamEval.Rendering.PovRay.Language;

/// <summary>
/// Holds POV-Ray source to the <see cref="Limits"/> as it is split, and so bounds all that later readers keep for a
/// token or for an open bracket. A line may be of any length, as exporters write whole meshes on one.
/// </summary>
internal sealed class SceneLimits(string text, string file)
{
    /// <summary>What was open at the start of each open directive. Each of its branches starts from there.</summary>
    private readonly Stack<(int Braces, int Parentheses)> _directives = new();

    private int _braces;
    private int _parentheses;

    /// <summary>Refuses a word, a number or a string that is too long.</summary>
    public void CheckLength(int start, int end)
    {
        if (end - start > Limits.ValueLength)
        {
            const string Remedy = "Shorten it, or add the quote that should end it.";
            throw Limits.Error(PlaceOf(start), "a word or a string here", Limits.ValueLength, "characters", Remedy);
        }
    }

    /// <summary>Follows the brackets and directives, and refuses the one that is nested too deep.</summary>
    public void CheckNesting(Lexeme lexeme)
    {
        if (lexeme.Kind == LexemeKind.Bracket)
        {
            FollowBracket(text[lexeme.Start]);
        }
        else if (lexeme.Before == '#')
        {
            FollowDirective(text.AsSpan(lexeme.Start..lexeme.End));
        }

        if (_braces > Limits.SceneDepth || _parentheses > Limits.SceneDepth || _directives.Count > Limits.SceneDepth)
        {
            const string Remedy = "Add each missing }, ) or #end, or declare the inner parts first.";
            throw Limits.Error(PlaceOf(lexeme.Start), "the nesting here", Limits.SceneDepth, "levels", Remedy);
        }
    }

    /// <summary>A bracket may close what another file has opened, so no count falls below zero.</summary>
    private void FollowBracket(char bracket)
    {
        switch (bracket)
        {
            case '{':
                _braces++;
                break;
            case '}':
                _braces = Math.Max(0, _braces - 1);
                break;
            case '(':
                _parentheses++;
                break;
            case ')':
                _parentheses = Math.Max(0, _parentheses - 1);
                break;
        }
    }

    private void FollowDirective(ReadOnlySpan<char> word)
    {
        if (SceneLexer.OpensDirective(word))
        {
            _directives.Push((_braces, _parentheses));
        }
        else if (SceneLexer.StartsBranch(word) && _directives.Count > 0)
        {
            (_braces, _parentheses) = _directives.Peek();
        }
        else if (word is "end" && _directives.Count > 0)
        {
            _directives.Pop();
        }
    }

    private Place PlaceOf(int offset) => new(file, text.AsSpan(0, offset).Count('\n') + 1);
}
