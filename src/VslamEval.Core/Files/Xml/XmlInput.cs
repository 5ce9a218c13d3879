using System.Text.RegularExpressions;
using System.Xml;

namespace VslamEval.Files.Xml;

/// <summary>
/// Reads one of our XML files. It hands out the root's children one at a time, so that memory does not grow with the
/// length of the file, and it can read the log of a system that crashed while writing it.
/// </summary>
internal sealed partial class XmlInput : IDisposable
{
    /// <summary>The parser's messages quote names in full, however long they are.</summary>
    private const int MaxCauseLength = 500;

    private readonly string _path;
    private readonly NodeReader _nodes;
    private readonly ElementParser _parser;

    private bool _mayBeCutOff;

    /// <summary>Opens a file, and reads the start tag of its root.</summary>
    /// <param name="path">The file.</param>
    /// <param name="rootName">The name that the root must have, or null to accept any root of any version.</param>
    public XmlInput(string path, string? rootName)
        : this(path, rootName, wholeDepth: 1) { }

    private XmlInput(string path, string? rootName, int wholeDepth)
    {
        _path = path;
        try
        {
            _nodes = new NodeReader(path, wholeDepth);
            _parser = new ElementParser(_nodes);
            Root = _parser.ReadRootTag();
            if (rootName is not null)
            {
                CheckRoot(rootName);
            }
        }
        catch (XmlException e)
        {
            _nodes?.Dispose();
            throw Malformed(e);
        }
        catch
        {
            _nodes?.Dispose();
            throw;
        }
    }

    /// <summary>The root with its attributes, but without its children.</summary>
    public Element Root { get; }

    /// <summary>Whether <see cref="Children"/> met the end of the file inside the root.</summary>
    public bool WasCutOff { get; private set; }

    /// <summary>The name of the empty elements to skip unread within the root's children, to save time.</summary>
    public string? IgnoredElementName { get; set; }

    /// <summary>Reads a whole file into memory, and returns its root with all children.</summary>
    public static Element Load(string path, string rootName)
    {
        using var input = new XmlInput(path, rootName, wholeDepth: 0);
        Limits.RequireFileSize(path, Limits.XmlFileMebibytes, "Split or thin it.");
        return Limits.WithinMemory(input.Root.Place, () => input.Root.WithChildren(input.Children()));
    }

    /// <summary>Returns the root without its children, or null if the file does not open or start as XML.</summary>
    public static Element? RootOf(string path)
    {
        try
        {
            using var input = new XmlInput(path, rootName: null);
            return input.Root;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Refuses an element of a later format version, which this release might misread.</summary>
    public static void CheckVersion(Element element)
    {
        var version = element.Integer("version", min: 1, max: int.MaxValue, fallback: 1);
        var highestVersion = HighestVersionOf(element.Name);
        if (version > highestVersion)
        {
            throw element.Error(
                $"this <{element.Name}> is of version {version}, and VslamEval {Product.Version} "
                    + $"reads up to version {highestVersion}. Update VslamEval.",
                "version"
            );
        }
    }

    /// <summary>Creates the error for what the XML parser has refused, for the caller to throw.</summary>
    public static InputException Malformed(string path, XmlException e)
    {
        var place = new Place(path, e.LineNumber);
        var cause = PositionSuffix().Replace(Excerpt.Of(e.Message, MaxCauseLength), "");
        return new InputException($"{place}: this is not well-formed XML. {cause} Correct the markup there.", e);
    }

    /// <summary>Reads the root's children one at a time, each with all that it contains.</summary>
    /// <param name="mayBeCutOff">
    /// Whether a file that just stops is accepted. It then ends after its last whole child.
    /// </param>
    /// <param name="streamedNames">
    /// The children that can be very large. They come without their content, and the caller must read that through
    /// <see cref="Entries"/> before it asks for the next child.
    /// </param>
    public IEnumerable<Element> Children(bool mayBeCutOff = false, string[]? streamedNames = null)
    {
        _mayBeCutOff = mayBeCutOff;
        while (!WasCutOff && NextChild(streamedNames) is { } child)
        {
            yield return child;
        }
    }

    /// <summary>
    /// Reads the elements in the latest streamed child, one at a time. That child is whole only if the file was not
    /// <see cref="WasCutOff">cut off</see> by their end.
    /// </summary>
    public IEnumerable<Element> Entries()
    {
        while (NextEntry() is { } entry)
        {
            yield return entry;
        }
    }

    public void Dispose() => _nodes.Dispose();

    private void CheckRoot(string rootName)
    {
        if (Root.Name != rootName)
        {
            throw Root.Error(
                $"this file holds a <{Root.Name}>, where a <{rootName}> is needed. "
                    + "Name another file, or correct its root element."
            );
        }

        CheckVersion(Root);
    }

    /// <summary>The highest version of a file format that this release reads.</summary>
    private static int HighestVersionOf(string rootName) => rootName == "sequence" ? 2 : 1;

    private Element? NextChild(string[]? streamedNames)
    {
        var isInsideRoot = true;
        try
        {
            if (_parser.ReadChildOfRoot(IgnoredElementName, streamedNames) is { } child)
            {
                return child;
            }

            // Reading on makes the parser refuse a second root, which two concatenated files would have.
            isInsideRoot = false;
            _nodes.SkipToEndOfFile();
            return null;
        }
        catch (XmlException) when (isInsideRoot && IsAcceptedCutOff())
        {
            WasCutOff = true;
            return null;
        }
        catch (XmlException e)
        {
            throw Malformed(e);
        }
        catch (OutOfMemoryException e)
        {
            throw Limits.OutOfMemory(_nodes.Place, e);
        }
    }

    private Element? NextEntry()
    {
        try
        {
            return _parser.ReadEntry(IgnoredElementName);
        }
        catch (XmlException) when (IsAcceptedCutOff())
        {
            WasCutOff = true;
            return null;
        }
        catch (XmlException e)
        {
            throw Malformed(e);
        }
    }

    /// <summary>Tells a file that was cut off from a complete one with a mistake, such as an unclosed quote.</summary>
    private bool IsAcceptedCutOff() =>
        _mayBeCutOff && _nodes.Text.HasEnded && !_nodes.Text.Tail.Contains($"</{Root.Name}>", StringComparison.Ordinal);

    private InputException Malformed(XmlException e) => Malformed(_path, e);

    /// <summary>Matches the position at the end of the parser's messages. Ours have it at their start.</summary>
    [GeneratedRegex(@"\s*Line \d+, position \d+\.$")]
    private static partial Regex PositionSuffix();
}
