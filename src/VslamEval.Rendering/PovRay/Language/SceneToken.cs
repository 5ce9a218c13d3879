namespace VslamEval.Rendering.PovRay.Language;

/// <summary>A lexeme together with where it stands among the blocks of its file.</summary>
/// <param name="Lexeme">Its place in the text.</param>
/// <param name="Text">The word or the bracket. It is empty for a string.</param>
/// <param name="IsStatement">Whether it could begin a statement, rather than being a value.</param>
/// <param name="OpenBlocks">The blocks around it, the innermost first. This holds only until the next token.</param>
/// <param name="ClosedBlock">The block that it closes, if it is a closing brace.</param>
internal readonly record struct SceneToken(
    Lexeme Lexeme,
    string Text,
    bool IsStatement,
    Stack<SceneBlock> OpenBlocks,
    SceneBlock? ClosedBlock
)
{
    public int Start => Lexeme.Start;

    public int End => Lexeme.End;

    /// <summary>The last character before it that is neither space nor comment.</summary>
    public char Before => Lexeme.Before;

    /// <summary>The keyword of the innermost block around it, or null outside all blocks.</summary>
    public string? Parent => OpenBlocks.TryPeek(out var innermost) ? innermost.Keyword : null;
}

/// <summary>A block such as <c>sphere { ... }</c>: the word before its brace, and where that word starts.</summary>
internal readonly record struct SceneBlock(string Keyword, int Start);
