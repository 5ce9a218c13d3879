using System.Text.RegularExpressions;
using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>Recognises the blocks that switch radiosity or photons on for a whole scene.</summary>
internal static partial class GlobalLighting
{
    /// <summary>The kind of such a block if the token closes one, and else null.</summary>
    public static LightingKind? BlockClosedBy(SceneText source, SceneToken token)
    {
        if (token.ClosedBlock is not { Keyword: "radiosity" or "photons" } block)
        {
            return null;
        }

        // A scene that keeps its lighting in a file of its own is left to it.
        var text = source.Text.AsSpan(block.Start..token.End);
        if (OwnFile().IsMatch(text))
        {
            return null;
        }

        // Objects have blocks of the same names. One that stands alone, as in a macro, is told by its settings.
        var isGlobal = token.Parent == "global_settings" || (token.Parent is null && GlobalSetting().IsMatch(text));
        if (!isGlobal)
        {
            return null;
        }

        return block.Keyword == "photons" ? LightingKind.Photons : LightingKind.Radiosity;
    }

    /// <summary>Matches <c>load_file</c> or <c>save_file</c>, unless a comment starts before it on its line.</summary>
    [GeneratedRegex(@"^[^/]*\b(load|save)_file\b", RegexOptions.Multiline)]
    private static partial Regex OwnFile();

    [GeneratedRegex(@"\b(count|spacing|Rad_Settings)\b")]
    private static partial Regex GlobalSetting();
}

/// <summary>The two kinds of light that POV-Ray gathers before it renders.</summary>
internal enum LightingKind
{
    Photons,
    Radiosity,
}
