using System.Text.RegularExpressions;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>Guesses from a scene's text what a camera sees through.</summary>
internal static partial class Transparency
{
    private const string One = @"1(\.0*)?";

    /// <summary>A colour with a filter or transmit channel that is 1, or whose last component is.</summary>
    private const string ClearRgb = @"s?rgb(t|f|ft)\s*(" + One + @"|<[^>]*,\s*" + One + @"\s*>)";

    private const string FullTransmit = @"[^{}]*\btransmit\s+" + One;

    /// <summary>Whether a word of a scene suggests that it has transparent surfaces.</summary>
    public static bool IsSuggestedBy(string word) => TransparentWord().IsMatch(word);

    /// <summary>
    /// Whether the source of a shape is that of the usual container of a medium, which is wholly clear, and neither
    /// bends nor reflects light.
    /// </summary>
    public static bool IsClearContainerOfMedia(ReadOnlySpan<char> shape) =>
        shape.Contains("media", StringComparison.Ordinal)
        && ClearPigment().IsMatch(shape)
        && !shape.Contains("reflection", StringComparison.Ordinal)
        && !Refraction().IsMatch(shape);

    [GeneratedRegex(@"pigment\s*\{\s*(colou?r\s+)?(Clear|" + ClearRgb + "|" + FullTransmit + @")\s*\}")]
    private static partial Regex ClearPigment();

    [GeneratedRegex(@"\bior\b")]
    private static partial Regex Refraction();

    [GeneratedRegex(@"\A(s?rgb(f|t|ft)|filter|transmit|ior|Clear|\w*Glass\w*)\z")]
    private static partial Regex TransparentWord();
}
