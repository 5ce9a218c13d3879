using System.Xml;

namespace VslamEval.Files.Xml;

/// <summary>Steps through the nodes of an XML file, and holds each to the <see cref="Limits"/>.</summary>
internal sealed class NodeReader : IDisposable
{
    private readonly string _path;
    private readonly NameMeter _names;
    private readonly IXmlLineInfo _lineInfo;

    /// <summary>The latest element at <see cref="WholeDepth"/>, and the number of elements met in it so far.</summary>
    private string _wholeName = "";
    private Place _wholePlace;
    private int _elementsInWhole;

    /// <summary>Opens a file before its first node.</summary>
    /// <param name="path">The file.</param>
    /// <param name="wholeDepth">The <see cref="WholeDepth"/>.</param>
    public NodeReader(string path, int wholeDepth)
    {
        _path = path;
        _names = new NameMeter(() => Place);
        WholeDepth = wholeDepth;
        Text = new EndTrackingReader(path);
        try
        {
            var settings = new XmlReaderSettings
            {
                IgnoreComments = true,
                IgnoreWhitespace = true,
                IgnoreProcessingInstructions = true,
                DtdProcessing = DtdProcessing.Ignore,
                NameTable = _names,

                // The parser would refuse an XML declaration that follows blank lines.
                LineNumberOffset = Text.SkipBlankLines(),
            };
            Node = XmlReader.Create(Text, settings);
            _lineInfo = (IXmlLineInfo)Node;
        }
        catch
        {
            Text.Dispose();
            throw;
        }
    }

    /// <summary>The file's text, which knows how it has ended.</summary>
    public EndTrackingReader Text { get; }

    /// <summary>The current node and its attributes. Only <see cref="Read"/> moves on to the next.</summary>
    public XmlReader Node { get; }

    public Place Place => new(_path, _lineInfo.LineNumber);

    /// <summary>
    /// The depth of the elements that are held in memory as a whole, and so can contain only so many others: 0 for the
    /// root, and 1 where its children are read one at a time.
    /// </summary>
    public int WholeDepth { get; }

    /// <summary>Moves to the next node, or returns false at the end of the file.</summary>
    public bool Read()
    {
        _names.StartTag();
        if (!Node.Read())
        {
            return false;
        }

        if (Node.NodeType == XmlNodeType.Element)
        {
            CheckElement();
        }

        return true;
    }

    /// <summary>Reads the rest of the file, only to check it.</summary>
    public void SkipToEndOfFile()
    {
        while (Node.ReadState is ReadState.Initial or ReadState.Interactive)
        {
            Read();
        }
    }

    /// <summary>Holds the whole file to the limits in a pass of its own, which keeps nothing in memory.</summary>
    public void CheckAhead()
    {
        try
        {
            using var scout = new NodeReader(_path, WholeDepth);
            scout.SkipToEndOfFile();
        }
        catch (XmlException)
        {
            // This reader will come to the same spot, and knows whether the file may be cut off there.
        }
    }

    public void Dispose()
    {
        Node.Dispose();
        Text.Dispose();
    }

    private void CheckElement()
    {
        if (Node.AttributeCount > Limits.Attributes)
        {
            throw NameMeter.TooManyAttributes(Place);
        }

        var depth = Node.Depth;
        if (depth > Limits.XmlDepth)
        {
            throw Place.Error(
                $"elements are nested more than {Limits.XmlDepth} deep, which is the limit. "
                    + "End each one with \"/>\" or its closing tag."
            );
        }

        if (depth <= WholeDepth)
        {
            _wholeName = Node.Name;
            _wholePlace = Place;
            _elementsInWhole = 0;
            return;
        }

        _elementsInWhole++;
        if (_elementsInWhole > Limits.Elements)
        {
            throw Limits.Error(_wholePlace, $"this <{_wholeName}>", Limits.Elements, "elements", "Split or thin it.");
        }
    }
}
