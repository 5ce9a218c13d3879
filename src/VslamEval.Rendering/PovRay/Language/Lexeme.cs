namespace VslamEval.Rendering.PovRay.Language;

/// <summary>The place of a word, a string or a bracket in POV-Ray source.</summary>
/// <param name="Kind">Which of these it is.</param>
/// <param name="Start">Its offset. A string starts at its opening quote.</param>
/// <param name="End">The offset after it.</param>
/// <param name="Before">The last character before it that is neither space nor comment.</param>
internal readonly record struct Lexeme(LexemeKind Kind, int Start, int End, char Before);

/// <summary>The kinds of <see cref="Lexeme"/>.</summary>
internal enum LexemeKind
{
    Word,
    String,
    Bracket,
}
