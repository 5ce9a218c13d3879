using System.Text;
using VslamEval.Files.Xml;

namespace VslamEval.Tests.Core;

/// <summary>The limits of all XML files, with the numbers that the manual states.</summary>
public sealed class XmlLimitTests : IDisposable
{
    private const int ValueLength = 2_097_152;
    private const int MarkupLength = 5_000_000;

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("<a b=\"", "x", "\"/>")]
    [InlineData("<a b=\"", "&amp;\n", "\"/>")]
    [InlineData("<a", "x", "/>")]
    [InlineData("<a", " ", "/>")]
    [InlineData("<a>", "x", "</a>")]
    [InlineData("<a>&", "x", ";</a>")]
    [InlineData("<a/>", "\n", "")]
    [InlineData("<!--", "x", "-->")]
    [InlineData("<?note ", "x", "?>")]
    [InlineData("<![CDATA[", "x", "]]>")]
    [InlineData("<![CDATA[", "<a/>", "]]>")]
    public void Markup_of_any_kind_that_is_too_long_is_refused_at_its_line(string start, string piece, string end)
    {
        var markup = start + Bulk.Repeat(piece, (MarkupLength + 100_000) / piece.Length) + end;
        var path = _box.Write("f.xml", $"\n<root>\n{markup}</root>");

        Bulk.IsRefused(() => XmlInput.Load(path, "root"), $"{path}:3", "limit of 5,000,000 characters");
    }

    [Theory]
    [InlineData("utf-8", "\r")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    public void The_limit_and_the_line_do_not_depend_on_how_the_file_was_saved(string encoding, string lineBreak)
    {
        var text = $"<root>{Bulk.Repeat($"<a/>{lineBreak}", 9999)}<a b=\"{new string('x', MarkupLength)}\"/></root>";
        File.WriteAllText(_box["f.xml"], text, Encoding.GetEncoding(encoding));

        Bulk.IsRefused(() => XmlInput.Load(_box["f.xml"], "root"), $"{_box["f.xml"]}:10000", "limit of 5,000,000");
    }

    [Fact]
    public void Two_values_at_the_limit_are_read_and_one_more_character_is_refused()
    {
        var value = new string('é', ValueLength);
        var atLimit = _box.Write("at.xml", $"<root a=\"{value}\" b=\"{value}\"/>");
        var beyond = _box.Write("beyond.xml", $"<root\na=\"{value}é\"/>");

        Assert.Equal(value, XmlInput.Load(atLimit, "root").Text("b"));
        Bulk.IsRefused(() => XmlInput.Load(beyond, "root"), $"{beyond}:2", "a has more than the limit of 2,097,152");
    }

    [Fact]
    public void An_error_quotes_only_the_ends_of_a_long_value()
    {
        var path = _box.Write("f.xml", $"<root a=\"first{new string('x', 1_000_000)}last\"/>");
        var root = XmlInput.Load(path, "root");

        Bulk.IsRefused(() => root.Real("a"), $"{path}:1", "xlast\" is not a finite number");
        Bulk.IsRefused(() => root.Choice("a", "left", "right"), $"{path}:1", "Choose from: left, right.");
    }

    [Fact]
    public void Any_number_of_elements_may_be_commented_out()
    {
        var path = _box.WriteRepeated(
            "f.xml",
            "<root><![CDATA[ ]]><!--",
            "<a b=\"[1]\"/>\n",
            500_000,
            "--><c/></root>"
        );

        Assert.Equal("c", XmlInput.Load(path, "root").Children.Single().Name);
    }

    [Theory]
    [InlineData(1001)]
    [InlineData(300_000)]
    public void Too_many_attributes_are_refused(int count)
    {
        var attributes = string.Concat(Enumerable.Range(0, count).Select(i => $" a{i}=\"\""));
        var path = _box.Write("f.xml", $"<root>\n<a{attributes}/></root>");

        Bulk.IsRefused(() => XmlInput.Load(path, "root"), $"{path}:2", "limit of 1,000 attributes");
    }

    [Theory]
    [InlineData("<NAME/>", "limit of 1,000 characters")]
    [InlineData("<a NAME=\"\"/>", "limit of 1,000 characters")]
    [InlineData("<a></NAME>", "not well-formed")]
    public void A_long_name_is_refused_without_being_quoted(string markup, string cause)
    {
        var withName = markup.Replace("NAME", new string('x', 100_000), StringComparison.Ordinal);
        var path = _box.Write("f.xml", $"<root>\n{withName}</root>");

        Bulk.IsRefused(() => XmlInput.Load(path, "root"), $"{path}:2", cause);
    }

    [Fact]
    public void Deep_nesting_is_refused_at_the_first_level_too_many()
    {
        var path = _box.WriteRepeated("f.xml", "<root>\n", "<a>\n", 100_000, "");

        Bulk.IsRefused(() => XmlInput.Load(path, "root"), $"{path}:18", "more than 16 deep");
    }

    [Fact]
    public void Declared_entities_are_never_expanded()
    {
        var path = _box.Write(
            "f.xml",
            """
            <!DOCTYPE root [<!ENTITY a "xxxx"><!ENTITY b "&a;&a;&a;&a;">]>
            <root name="&b;"/>
            """
        );

        Bulk.IsRefused(() => XmlInput.Load(path, "root"), $"{path}:2", "entity");
    }

    public void Dispose() => _box.Dispose();
}
