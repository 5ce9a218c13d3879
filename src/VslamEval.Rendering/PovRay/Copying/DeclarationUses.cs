using VslamEval.Files;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.PovRay.Copying;

/// <summary>
/// Checks that a scene heeds the values that its setup declares. One that it ignores would give a sweep over that value
/// the same sequence every time.
/// </summary>
internal sealed class DeclarationUses
{
    private readonly HashSet<Use> _uses = [];

    /// <summary>Takes in the words of one of the scene's files.</summary>
    public void Add(SceneText source)
    {
        var wordBefore = "";
        foreach (var word in source.Words())
        {
            _uses.Add(new Use(wordBefore, word));
            wordBefore = word;
        }
    }

    /// <summary>Fails if no file mentions the declaration, or if one would overwrite it.</summary>
    public void Check(Declaration declaration)
    {
        var name = declaration.Name;
        var wordsBefore = _uses.Where(use => use.Word == name).Select(use => use.WordBefore).ToList();
        if (wordsBefore.Count == 0)
        {
            // POV-Ray's keywords are all in lower case, so a capital marks one of the scene's own names.
            var identifiers = _uses.Select(use => use.Word).Where(word => char.IsUpper(word[0]));
            var hint = Spelling.DidYouMean(name, identifiers);
            throw declaration.Place.Error($"the scene never uses \"{name}\".{hint} Declare only what it reads.");
        }

        var isGuarded = wordsBefore.Exists(word => word is "ifndef" or "ifdef" or "defined");
        if (wordsBefore.Contains("declare") && !isGuarded)
        {
            throw declaration.Place.Error(
                $"the scene declares \"{name}\" itself, which would replace this value. "
                    + $"Put its declaration inside #ifndef ({name}) ... #end."
            );
        }
    }

    private readonly record struct Use(string WordBefore, string Word);
}
