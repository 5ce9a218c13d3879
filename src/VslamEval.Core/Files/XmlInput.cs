using System.Text.RegularExpressions;
using System.Xml;

namespace VslamEval;

/// <summary>Reads an XML file one child of the root at a time, so that memory does not follow its length.</summary>
internal sealed partial class XmlInput : IDisposable
{
    public const int FormatVersion = 1;

    private const int MaxDepth = 16;
    private const long MaxLoadedBytes = 512L << 20;

    private readonly string _path;
    private readonly Source _text;
    private readonly XmlReader _reader;
    private readonly List<Field> _fields = [];

    /// <summary>Reads the root's start tag. With no <paramref name="rootName"/>, any root of any version will do.</summary>
    public XmlInput(string path, string? rootName)
    {
        _path = path;
        _text = new(TextFile.Open(path));
        try
        {
            _reader = XmlReader.Create(
                _text,
                new()
                {
                    IgnoreComments = true,
                    IgnoreWhitespace = true,
                    IgnoreProcessingInstructions = true,
                    DtdProcessing = DtdProcessing.Ignore,
                    LineNumberOffset = _text.SkipBlankLines(),
                }
            );
            _reader.MoveToContent();
            Root = new(_reader.Name, Here, ReadFields(), []);
            if (rootName is not null)
            {
                CheckRoot(rootName);
            }
        }
        catch (Exception e)
        {
            _text.Dispose();
            if (e is XmlException malformed)
            {
                throw Malformed(malformed);
            }

            throw;
        }
    }

    /// <summary>The root's attributes, without its children.</summary>
    public Element Root { get; }

    /// <summary>Whether <see cref="Children"/> met the end of the file inside the root.</summary>
    public bool WasCutOff { get; private set; }

    /// <summary>The name of empty elements that are passed over unread.</summary>
    public string? Ignored { get; set; }

    private Place Here => new(_path, ((IXmlLineInfo)_reader).LineNumber);

    public static Element Load(string path, string rootName)
    {
        using var input = new XmlInput(path, rootName);
        return new FileInfo(Paths.Real(path)).Length <= MaxLoadedBytes
            ? new Element(rootName, input.Root.Place, [], [.. input.Children()]).Over(input.Root)
            : throw new Place(path).Error(
                $"the file is larger than the limit of {MaxLoadedBytes >> 20} MiB. Split or thin it."
            );
    }

    /// <summary>The root without its children, or null where the file does not start as XML.</summary>
    public static Element? RootOf(string path)
    {
        try
        {
            using var input = new XmlInput(path, null);
            return input.Root;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The root's children. With <paramref name="mayBeCutOff"/>, a file that just stops ends after its last whole child.</summary>
    public IEnumerable<Element> Children(bool mayBeCutOff = false)
    {
        while (NextChild(mayBeCutOff) is { } child)
        {
            yield return child;
        }
    }

    public void Dispose()
    {
        _reader.Dispose();
        _text.Dispose();
    }

    private void CheckRoot(string rootName)
    {
        if (Root.Name != rootName)
        {
            throw Root.Error(
                $"this file holds a <{Root.Name}>, where a <{rootName}> is needed. Name another file, or correct its root element."
            );
        }

        CheckVersion(Root);
    }

    public static void CheckVersion(Element element)
    {
        if (element.Integer("version", 1, int.MaxValue, 1) is > FormatVersion and var version)
        {
            throw element.Error(
                $"this <{element.Name}> is of version {version}, and VslamEval {Product.Version} reads up to version {FormatVersion}. Update VslamEval.",
                "version"
            );
        }
    }

    private Element? NextChild(bool mayBeCutOff)
    {
        try
        {
            var emptyRoot = _reader is { Depth: 0, IsEmptyElement: true };
            if (!emptyRoot && NextIsElement())
            {
                return ReadElement();
            }

            // Reading on makes the parser refuse a second root, as two files joined would have.
            mayBeCutOff = false;
            while (_reader.Read()) { }

            return null;
        }
        catch (XmlException e)
        {
            WasCutOff = mayBeCutOff && _text.Ended && !_text.Tail.Contains($"</{Root.Name}>", StringComparison.Ordinal);
            return WasCutOff ? null : throw Malformed(e);
        }
    }

    private bool NextIsElement()
    {
        while (_reader.Read() && _reader.NodeType is not (XmlNodeType.Element or XmlNodeType.EndElement))
        {
            if (_reader.Value.Trim() is { Length: > 0 } text)
            {
                var line = Here.Line + _reader.Value.TakeWhile(char.IsWhiteSpace).Count(c => c == '\n');
                throw new Place(_path, line).Error(
                    $"stray text \"{text[..Math.Min(text.Length, 40)].ReplaceLineEndings(" ")}\". Values go in attributes, and remarks in <!-- -->."
                );
            }
        }

        return _reader.NodeType == XmlNodeType.Element;
    }

    private Element ReadElement()
    {
        var (name, place, fields) = (_reader.Name, Here, ReadFields());
        if (_reader.Depth > MaxDepth)
        {
            throw place.Error(
                $"elements are nested more than {MaxDepth} deep. End each one with \"/>\" or its closing tag."
            );
        }

        List<Element>? children = null;
        for (var open = !_reader.IsEmptyElement; open && NextIsElement(); )
        {
            if (_reader.Name != Ignored || !_reader.IsEmptyElement)
            {
                (children ??= []).Add(ReadElement());
            }
        }

        return new(name, place, fields, children ?? (IReadOnlyList<Element>)[]);
    }

    private Field[] ReadFields()
    {
        _fields.Clear();
        while (_reader.MoveToNextAttribute())
        {
            // Namespace declarations and schema locations are for editors.
            if (_reader.NamespaceURI.Length == 0)
            {
                _fields.Add(new(_reader.Name, _reader.Value, Here));
            }
        }

        _reader.MoveToElement();
        return [.. _fields];
    }

    private InputException Malformed(XmlException e) =>
        new(
            $"{new Place(_path, e.LineNumber)}: this is not well-formed XML. {PositionSuffix().Replace(e.Message, "")} Correct the markup there.",
            e
        );

    [GeneratedRegex(@"\s*Line \d+, position \d+\.$")]
    private static partial Regex PositionSuffix();

    /// <summary>Notes where the text ends. The zeros that a power cut leaves at the end of a file count as its end.</summary>
    private sealed class Source(StreamReader inner) : TextReader
    {
        public bool Ended { get; private set; }

        public string Tail { get; private set; } = "";

        public int SkipBlankLines()
        {
            var lines = 0;
            while (inner.Peek() is >= 0 and var next && (char.IsWhiteSpace((char)next) || next == '\uFEFF'))
            {
                lines += inner.Read() == '\n' ? 1 : 0;
            }

            return lines;
        }

        public override int Read(char[] buffer, int index, int count)
        {
            var text = buffer.AsSpan(index, inner.Read(buffer, index, count));
            if (text is [.., '\0'] && OnlyZerosFollow())
            {
                text = text.TrimEnd('\0');
            }

            Ended = text.IsEmpty;
            Tail =
                text.Length >= 256
                    ? new(text[^256..])
                    : string.Concat(Tail.AsSpan(Math.Max(0, Tail.Length - 256)), text);
            return text.Length;
        }

        protected override void Dispose(bool disposing)
        {
            inner.Dispose();
            base.Dispose(disposing);
        }

        private bool OnlyZerosFollow()
        {
            while (inner.Peek() == 0)
            {
                inner.Read();
            }

            return inner.Peek() < 0;
        }
    }
}
