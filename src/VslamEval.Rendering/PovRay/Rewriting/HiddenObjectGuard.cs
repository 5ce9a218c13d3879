using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>
/// For tracing, a <c>no_image</c> object is clipped away where it is written. If it is declared, and then used for its
/// shape or shown after all, the traced scene would not be the rendered one. This guard ends the parse at such a use,
/// so that there is no truth rather than a wrong one.
/// </summary>
/// <param name="hiddenNames">What <see cref="HiddenNames.Find"/> has given for the scene.</param>
internal sealed class HiddenObjectGuard(IReadOnlySet<string> hiddenNames)
{
    /// <summary>The token before the current one. Round brackets are skipped, to get at a function's name.</summary>
    private string _previous = "";

    /// <summary>Must get the tokens of a file in their order.</summary>
    public void Rewrite(SceneText source, SceneToken token)
    {
        if (MisusedName(source, token) is { } name)
        {
            var message =
                $"{name} is declared with no_image, and is used here for its shape or shown again. "
                + "Declare it without, and add no_image where it is placed.";
            source.Insert(token.Start, $" #error \"{message}\" ");
        }

        if (token.Text != "(")
        {
            _previous = token.Text;
        }
    }

    /// <summary>The name after <c>object {</c> in the block that holds a flag.</summary>
    private static string? NameOfPlacedObject(SceneText source, SceneToken flag)
    {
        var blockSoFar = source.Text[flag.OpenBlocks.Peek().Start..flag.Start];
        var words = blockSoFar.Split([' ', '\t', '\r', '\n', '{'], count: 3, StringSplitOptions.RemoveEmptyEntries);
        return words.ElementAtOrDefault(1);
    }

    private string? MisusedName(SceneText source, SceneToken token)
    {
        if (hiddenNames.Contains(token.Text) && IsUsedForItsShape(token))
        {
            return token.Text;
        }

        var showsObject = token is { Text: HiddenNames.Flag, Parent: "object" } && ObjectFlags.IsOff(source, token);
        if (showsObject && NameOfPlacedObject(source, token) is { } name && hiddenNames.Contains(name))
        {
            return name;
        }

        return null;
    }

    private bool IsUsedForItsShape(SceneToken name)
    {
        if (name.Before == '(' && _previous is "trace" or "inside" or "min_extent" or "max_extent")
        {
            return true;
        }

        if (_previous != "{")
        {
            return false;
        }

        var isBoundary = name.OpenBlocks.Any(block => block.Keyword is "clipped_by" or "bounded_by");
        return isBoundary || ObjectGatherer.IsOperandOfShape(name.OpenBlocks);
    }
}
