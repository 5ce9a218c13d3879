using System.Text.RegularExpressions;

namespace VslamEval.Rendering.PovRay.Language;

/// <summary>Reads an object's flag, such as <c>hollow</c>, whose value may be left out.</summary>
internal static partial class ObjectFlags
{
    private const string NumberValue = @"[\d.]+";

    /// <summary>An expression in round brackets, which may nest.</summary>
    private const string BracketValue = @"\((?>[^()]+|(?<open>\()|(?<-open>\)))*(?(open)(?!))\)";

    private const string Modifiers =
        @"translate|rotate|scale|matrix|transform|hollow|inverse|no_\w+|double_illuminate|sturm|open|smooth|hierarchy"
        + "|uv_mapping|split_union|cutaway_textures";

    /// <summary>A word that neither modifies the object, nor opens a block or a call.</summary>
    private const string WordValue = "(?!(" + Modifiers + @")\b)[A-Za-z]\w*\b(?!\s*[({])";

    /// <summary>The offset after the value that follows a flag, or null if it has none.</summary>
    public static int? EndOfValue(SceneText source, SceneToken flag)
    {
        var value = Value().Match(source.Text, source.SkipSpace(flag.End));
        return value.Success ? value.Index + value.Length : null;
    }

    [GeneratedRegex(@"\G(" + NumberValue + "|" + BracketValue + "|" + WordValue + ")")]
    private static partial Regex Value();
}
