using System.Xml;

namespace VslamEval.Files.Xml;

/// <summary>
/// Builds an <see cref="Element"/> from the nodes of a <see cref="NodeReader"/>, and notes the line of each element and
/// attribute. Our formats keep all values in attributes, so text between tags is refused.
/// </summary>
internal sealed class ElementParser(NodeReader nodes)
{
    /// <summary>
    /// The number of elements in a whole at which the file is first counted through. Building them up to the limit
    /// could fill the memory, only for the file to be refused after all.
    /// </summary>
    private const int ElementsBeforeCheckingAhead = 250_000;

    /// <summary>The number of characters of stray text that its error quotes.</summary>
    private const int MaxQuotedLength = 40;

    private readonly XmlReader _reader = nodes.Node;

    /// <summary>Collects the attributes of one element after another, to save a list for each.</summary>
    private readonly List<Field> _fieldBuffer = [];

    private int _elementsBuiltInWhole;
    private bool _hasCheckedAhead;

    /// <summary>Reads the root's start tag, and returns the root without children.</summary>
    public Element ReadRootTag()
    {
        // Only the declaration and blanks come before it. The parser refuses a file that has no root.
        var hasNode = true;
        while (hasNode && _reader.NodeType != XmlNodeType.Element)
        {
            hasNode = nodes.Read();
        }

        return ReadTag();
    }

    /// <summary>
    /// Reads the root's next child with all that it contains, or returns null at the end of the root.
    /// </summary>
    /// <param name="ignoredName">The name of empty elements within the child that are skipped.</param>
    /// <param name="streamedNames">The children whose content is left for <see cref="ReadEntry"/>.</param>
    public Element? ReadChildOfRoot(string? ignoredName, ReadOnlySpan<string> streamedNames)
    {
        var isRootEmpty = _reader is { Depth: 0, IsEmptyElement: true };
        if (isRootEmpty || !MoveToNextChild(ignoredName: null))
        {
            return null;
        }

        if (nodes.WholeDepth > 0)
        {
            _elementsBuiltInWhole = 0;
        }

        return streamedNames.Contains(_reader.Name) ? ReadTag() : ReadElement(ignoredName);
    }

    /// <summary>Reads the next element in a streamed child of the root, or returns null at that child's end.</summary>
    public Element? ReadEntry(string? ignoredName)
    {
        var isChildEmpty = _reader is { Depth: 1, IsEmptyElement: true };
        if (isChildEmpty || !MoveToNextChild(ignoredName))
        {
            return null;
        }

        return ReadElement(ignoredName);
    }

    /// <summary>Moves to the next tag. Returns true for a start tag, and false for the parent's end tag.</summary>
    private bool MoveToNextChild(string? ignoredName)
    {
        while (nodes.Read() && _reader.NodeType != XmlNodeType.EndElement)
        {
            if (_reader.NodeType != XmlNodeType.Element)
            {
                RefuseStrayText(_reader.Value);
                continue;
            }

            var isIgnored = _reader.Name == ignoredName && _reader.IsEmptyElement;
            if (!isIgnored)
            {
                return true;
            }
        }

        return false;
    }

    private void RefuseStrayText(string nodeText)
    {
        var text = nodeText.Trim();
        if (text.Length == 0)
        {
            return;
        }

        // The node starts right after the tag before it, which may be some lines above its first word.
        var leadingLineBreaks = nodeText.TakeWhile(char.IsWhiteSpace).Count(character => character == '\n');
        var place = nodes.Place with { Line = nodes.Place.Line + leadingLineBreaks };
        var excerpt = text[..Math.Min(text.Length, MaxQuotedLength)].ReplaceLineEndings(" ");
        throw place.Error($"stray text \"{excerpt}\". Values go in attributes, and remarks in <!-- -->.");
    }

    /// <summary>Reads the start tag at which the reader stands, as an element without children.</summary>
    private Element ReadTag() => new(_reader.Name, nodes.Place, ReadAttributes(), children: []);

    /// <summary>Reads the element at whose start tag the reader stands, up to its end.</summary>
    private Element ReadElement(string? ignoredName)
    {
        _elementsBuiltInWhole++;
        if (_elementsBuiltInWhole > ElementsBeforeCheckingAhead && !_hasCheckedAhead)
        {
            _hasCheckedAhead = true;
            nodes.CheckAhead();
        }

        var tag = ReadTag();
        return _reader.IsEmptyElement ? tag : tag.WithChildren(ReadChildren(ignoredName));
    }

    private IEnumerable<Element> ReadChildren(string? ignoredName)
    {
        while (MoveToNextChild(ignoredName))
        {
            yield return ReadElement(ignoredName);
        }
    }

    private Field[] ReadAttributes()
    {
        _fieldBuffer.Clear();
        while (_reader.MoveToNextAttribute())
        {
            // Attributes with a namespace, such as its declaration or a schema location, are meant for editors.
            if (_reader.NamespaceURI.Length == 0)
            {
                _fieldBuffer.Add(ReadAttribute());
            }
        }

        _reader.MoveToElement();
        return [.. _fieldBuffer];
    }

    private Field ReadAttribute()
    {
        var field = new Field(_reader.Name, _reader.Value, nodes.Place);
        if (field.Value.Length > Limits.ValueLength)
        {
            var subject = $"the value of {field.Name}";
            throw Limits.Error(field.Place, subject, Limits.ValueLength, "characters", "Shorten it.");
        }

        return field;
    }
}
