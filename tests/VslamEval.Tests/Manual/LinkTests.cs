namespace VslamEval.Tests.Manual;

public sealed class LinkTests
{
    private static readonly string Readme = Path.Combine(Sandbox.Checkout, "README.md");

    private static readonly string[] Docs = Directory.GetFiles(
        Path.Combine(Sandbox.Checkout, "docs"),
        "*.md",
        SearchOption.AllDirectories
    );

    [Fact]
    public void Every_relative_link_leads_to_a_file_and_a_heading_that_exist()
    {
        string[] pages = [Readme, Path.Combine(Sandbox.Checkout, "CONTRIBUTING.md"), .. Docs];

        var broken = pages.SelectMany(page => BrokenLinks(page).Select(link => $"{page}: {link}")).ToList();

        Assert.True(broken.Count == 0, string.Join('\n', broken));
    }

    [Fact]
    public void The_README_lists_every_page()
    {
        var listed = new MarkdownPage(Readme).RelativeLinks.Select(link => FileOf(Readme, link));

        // The C# reference has a page for each type, and an index of its own.
        var pages = Docs.Where(page => Path.GetFileName(Path.GetDirectoryName(page)) != "csharp");
        Assert.Empty(pages.Except(listed));
    }

    [Fact]
    public void A_missing_file_or_heading_is_found_and_code_is_not_taken_for_a_link()
    {
        using var box = new Sandbox();
        box.Write("other.md", "# The `run` command's log\n\n```sh\n# comment\n```\n");
        var page = box.Write(
            "page.md",
            """
            # Twice
            # Twice
            [a](other.md#the-run-commands-log) [b](#twice-1) `x[i](y)`
            [c](gone.md) [d](other.md#comment) <img src="gone.png">
            """
        );

        Assert.Equal(["gone.md", "other.md#comment", "gone.png"], BrokenLinks(page));
    }

    private static IEnumerable<string> BrokenLinks(string page) =>
        new MarkdownPage(page).RelativeLinks.Where(link => !Resolves(page, link));

    private static bool Resolves(string page, string link)
    {
        var file = FileOf(page, link);
        if (!Path.Exists(file))
        {
            return false;
        }

        return link.Split('#') is not [_, var anchor] || new MarkdownPage(file).FindAnchors().Contains(anchor);
    }

    private static string FileOf(string page, string link)
    {
        var name = link.Split('#')[0];
        return name.Length == 0 ? page : Path.GetFullPath(name, Path.GetDirectoryName(page)!);
    }
}
