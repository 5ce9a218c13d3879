using System.Xml;

namespace VslamEval.Files.Xml;

/// <summary>
/// Builds an <see cref="Element"/> from the nodes of an <see cref="XmlReader"/>, and notes the line of each element and
/// attribute. Our formats keep all values in attributes, so text between tags is refused.
/// </summary>
internal sealed class ElementParser : IDisposable
{
    /// <summary>
    /// The deepest nesting that is read. It bounds the recursion, and none of our formats comes near it.
    /// </summary>
    private const int MaxDepth = 16;

    /// <summary>The number of characters of stray text that its error quotes.</summary>
    private const int MaxQuotedLength = 40;

    private readonly string _path;
    private readonly XmlReader _reader;

    /// <summary>Collects the attributes of one element after another, to save a list for each.</summary>
    private readonly List<Field> _fieldBuffer = [];

    /// <summary>Creates a parser at the start of a file's text.</summary>
    /// <param name="text">The text, which stays the caller's to dispose.</param>
    /// <param name="path">The file to name in errors.</param>
    /// <param name="skippedLines">The number of lines that have already been taken from the text.</param>
    public ElementParser(TextReader text, string path, int skippedLines)
    {
        var settings = new XmlReaderSettings
        {
            IgnoreComments = true,
            IgnoreWhitespace = true,
            IgnoreProcessingInstructions = true,
            DtdProcessing = DtdProcessing.Ignore,
            LineNumberOffset = skippedLines,
        };
        _path = path;
        _reader = XmlReader.Create(text, settings);
    }

    private Place CurrentPlace => new(_path, ((IXmlLineInfo)_reader).LineNumber);

    /// <summary>Reads the root's start tag, and returns the root without children.</summary>
    public Element ReadRootTag()
    {
        _reader.MoveToContent();
        var name = _reader.Name;
        var place = CurrentPlace;
        var fields = ReadAttributes();
        return new Element(name, place, fields, children: []);
    }

    /// <summary>
    /// Reads the root's next child with all that it contains, or returns null at the end of the root.
    /// </summary>
    /// <param name="ignoredName">The name of empty elements within the child that are skipped.</param>
    public Element? ReadChildOfRoot(string? ignoredName)
    {
        var isRootEmpty = _reader is { Depth: 0, IsEmptyElement: true };
        if (isRootEmpty || !MoveToNextChild())
        {
            return null;
        }

        return ReadElement(ignoredName);
    }

    /// <summary>Reads the rest of the file, only to check that it is well-formed.</summary>
    public void SkipToEndOfFile()
    {
        while (_reader.ReadState == ReadState.Interactive)
        {
            _reader.Read();
        }
    }

    public void Dispose() => _reader.Dispose();

    /// <summary>Moves to the next tag. Returns true for a start tag, and false for the parent's end tag.</summary>
    private bool MoveToNextChild()
    {
        while (_reader.Read() && _reader.NodeType is not (XmlNodeType.Element or XmlNodeType.EndElement))
        {
            RefuseStrayText(_reader.Value);
        }

        return _reader.NodeType == XmlNodeType.Element;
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
        var place = new Place(_path, CurrentPlace.Line + leadingLineBreaks);
        var excerpt = text[..Math.Min(text.Length, MaxQuotedLength)].ReplaceLineEndings(" ");
        throw place.Error($"stray text \"{excerpt}\". Values go in attributes, and remarks in <!-- -->.");
    }

    /// <summary>Reads the element at whose start tag the reader stands, up to its end.</summary>
    private Element ReadElement(string? ignoredName)
    {
        var name = _reader.Name;
        var place = CurrentPlace;
        var fields = ReadAttributes();
        if (_reader.Depth > MaxDepth)
        {
            throw place.Error(
                $"elements are nested more than {MaxDepth} deep. End each one with \"/>\" or its closing tag."
            );
        }

        if (_reader.IsEmptyElement)
        {
            return new Element(name, place, fields, children: []);
        }

        return new Element(name, place, fields, ReadChildren(ignoredName));
    }

    private List<Element> ReadChildren(string? ignoredName)
    {
        var children = new List<Element>();
        while (MoveToNextChild())
        {
            var isIgnored = _reader.Name == ignoredName && _reader.IsEmptyElement;
            if (!isIgnored)
            {
                children.Add(ReadElement(ignoredName));
            }
        }

        return children;
    }

    private Field[] ReadAttributes()
    {
        _fieldBuffer.Clear();
        while (_reader.MoveToNextAttribute())
        {
            // Attributes with a namespace, such as its declaration or a schema location, are meant for editors.
            if (_reader.NamespaceURI.Length == 0)
            {
                _fieldBuffer.Add(new Field(_reader.Name, _reader.Value, CurrentPlace));
            }
        }

        _reader.MoveToElement();
        return [.. _fieldBuffer];
    }
}
