using System.Text.RegularExpressions;

namespace VslamEval.Tests.Manual;

/// <summary>A page of the manual, read as far as its tests need: its links, its anchors and its code.</summary>
internal sealed partial class MarkdownPage(string path)
{
    private readonly string _text = File.ReadAllText(path);

    /// <summary>The targets of its links and images, but for those that name another site.</summary>
    public IEnumerable<string> RelativeLinks =>
        Link()
            .Matches(InlineCode().Replace(Prose, ""))
            .Select(link => link.Groups["target"].Value)
            .Where(target => !target.Contains("://", StringComparison.Ordinal));

    /// <summary>Its fenced blocks, in the order of the page.</summary>
    public IEnumerable<CodeBlock> CodeBlocks => FencedBlock().Matches(_text).Select(ToCodeBlock);

    private string Prose => FencedBlock().Replace(_text, "");

    /// <summary>The anchor that GitHub gives a heading.</summary>
    public static string AnchorOf(string heading) =>
        Punctuation().Replace(heading.Trim().ToLowerInvariant(), "").Replace(' ', '-');

    /// <summary>The anchors of its headings, where a repeated one is numbered from 1, and those set in HTML.</summary>
    public HashSet<string> FindAnchors()
    {
        var anchors = HtmlAnchor().Matches(Prose).Select(match => match.Groups["name"].Value).ToHashSet();
        foreach (Match heading in Heading().Matches(Prose))
        {
            var plainAnchor = AnchorOf(heading.Groups["title"].Value);
            var anchor = plainAnchor;
            for (var repeat = 1; anchors.Contains(anchor); repeat++)
            {
                anchor = $"{plainAnchor}-{repeat}";
            }

            anchors.Add(anchor);
        }

        return anchors;
    }

    private CodeBlock ToCodeBlock(Match block)
    {
        var lineBefore = _text[..block.Index].TrimEnd().Split('\n')[^1];
        return new CodeBlock(block.Groups["language"].Value, block.Groups["code"].Value, lineBefore);
    }

    [GeneratedRegex(@"^```(?<language>\w*)\n(?<code>.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex FencedBlock();

    [GeneratedRegex("`[^`\n]*`")]
    private static partial Regex InlineCode();

    [GeneratedRegex(@"(?<!\\)\]\((?<target>(?:[^()\s]|\([^()\s]*\))+)|\b(?:src|href)=""(?<target>[^""]+)""")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (?<title>.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex("""<a (?:id|name)=["'](?<name>[^"']+)""")]
    private static partial Regex HtmlAnchor();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}

/// <summary>A fenced block of a page, with the line of prose that introduces it.</summary>
internal sealed record CodeBlock(string Language, string Code, string LineBefore);
