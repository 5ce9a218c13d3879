namespace VslamEval.Rendering.PovRay.Language;

/// <summary>
/// Goes through a file of POV-Ray source, and keeps track of the blocks that are open. It evaluates nothing, so it
/// visits every branch of a conditional, and starts each from the blocks that were open at the <c>#if</c>.
/// </summary>
internal sealed class SceneWalker
{
    private readonly SceneText _source;
    private readonly Stack<Directive> _openDirectives = new();
    private Stack<SceneBlock> _openBlocks = new();

    /// <summary>The block that would open if the next token were a brace.</summary>
    private SceneBlock _nextBlock = new(Keyword: "", Start: 0);

    private SceneWalker(SceneText source)
    {
        _source = source;
    }

    public static IEnumerable<SceneToken> Walk(SceneText source)
    {
        var walker = new SceneWalker(source);
        foreach (var lexeme in source.Lexemes())
        {
            var token = walker.Enter(lexeme);
            yield return token;
            walker.Leave(token);
        }
    }

    /// <summary>Both braces of a block count as outside it, so a block closes before its brace is seen.</summary>
    private SceneToken Enter(Lexeme lexeme)
    {
        var text = lexeme.Kind == LexemeKind.String ? "" : _source[lexeme];
        var isInsideValue = _openDirectives.TryPeek(out var directive) && directive.IsValue;
        var isStatement = lexeme.Before is not ('=' or '(' or ',' or '#') && !isInsideValue;

        SceneBlock? closedBlock = null;
        if (text == "}" && _openBlocks.Count > 0)
        {
            closedBlock = _openBlocks.Pop();
        }

        return new SceneToken(lexeme, text, isStatement, _openBlocks, closedBlock);
    }

    private void Leave(SceneToken token)
    {
        if (token.Text == "{")
        {
            _openBlocks.Push(_nextBlock);
        }
        else if (token.Before == '#')
        {
            FollowDirective(token);
        }

        _nextBlock = new SceneBlock(token.Text, token.Start);
    }

    private void FollowDirective(SceneToken token)
    {
        if (SceneLexer.OpensDirective(token.Text))
        {
            var textBefore = _source.Text.AsSpan(0, token.Start).TrimEnd("# \t\r\n");
            _openDirectives.Push(new Directive([.. _openBlocks.Reverse()], IsValue: textBefore.EndsWith('=')));
        }
        else if (SceneLexer.StartsBranch(token.Text) && _openDirectives.Count > 0)
        {
            _openBlocks = new Stack<SceneBlock>(_openDirectives.Peek().BlocksAtStart);
        }
        else if (token.Text == "end" && _openDirectives.Count > 0)
        {
            _openDirectives.Pop();
        }
    }

    /// <summary>A directive that reaches to an <c>#end</c>.</summary>
    /// <param name="BlocksAtStart">The blocks that were open where it began, the outermost first.</param>
    /// <param name="IsValue">Whether it follows an equals sign, which makes a value of all that it holds.</param>
    private readonly record struct Directive(SceneBlock[] BlocksAtStart, bool IsValue);
}
