using System.Text.RegularExpressions;
using System.Xml;

namespace VslamEval.Files.Xml;

/// <summary>
/// Reads one of our XML files. It hands out the root's children one at a time, so that memory does not grow with the
/// length of the file, and it can read the log of a system that crashed while writing it.
/// </summary>
internal sealed partial class XmlInput : IDisposable
{
    /// <summary>The highest version of our file formats that this release reads.</summary>
    public const int FormatVersion = 1;

    /// <summary>The size of the largest file that <see cref="Load"/> reads into memory, in MiB.</summary>
    private const long MaxLoadedMebibytes = 512;

    private readonly string _path;
    private readonly EndTrackingReader _text;
    private readonly ElementParser _parser;

    /// <summary>Opens a file, and reads the start tag of its root.</summary>
    /// <param name="path">The file.</param>
    /// <param name="rootName">The name that the root must have, or null to accept any root of any version.</param>
    public XmlInput(string path, string? rootName)
    {
        _path = path;
        _text = new EndTrackingReader(TextFile.Open(path));
        try
        {
            // The parser would refuse an XML declaration that follows blank lines.
            var skippedLines = _text.SkipBlankLines();
            _parser = new ElementParser(_text, path, skippedLines);
            Root = _parser.ReadRootTag();
            if (rootName is not null)
            {
                CheckRoot(rootName);
            }
        }
        catch (XmlException e)
        {
            _text.Dispose();
            throw Malformed(e);
        }
        catch
        {
            _text.Dispose();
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
        using var input = new XmlInput(path, rootName);
        var file = new FileInfo(Paths.FollowLinks(path));
        if (file.Length > MaxLoadedMebibytes * 1024 * 1024)
        {
            throw new Place(path).Error(
                $"the file is larger than the limit of {MaxLoadedMebibytes} MiB. Split or thin it."
            );
        }

        return input.Root.WithChildren(input.Children());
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
        if (version > FormatVersion)
        {
            throw element.Error(
                $"this <{element.Name}> is of version {version}, and VslamEval {Product.Version} "
                    + $"reads up to version {FormatVersion}. Update VslamEval.",
                "version"
            );
        }
    }

    /// <summary>Reads the root's children one at a time, each with all that it contains.</summary>
    /// <param name="mayBeCutOff">
    /// Whether a file that just stops is accepted. It then ends after its last whole child.
    /// </param>
    public IEnumerable<Element> Children(bool mayBeCutOff = false)
    {
        while (NextChild(mayBeCutOff) is { } child)
        {
            yield return child;
        }
    }

    public void Dispose()
    {
        _parser.Dispose();
        _text.Dispose();
    }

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

    private Element? NextChild(bool mayBeCutOff)
    {
        var isInsideRoot = true;
        try
        {
            if (_parser.ReadChildOfRoot(IgnoredElementName) is { } child)
            {
                return child;
            }

            // Reading on makes the parser refuse a second root, which two concatenated files would have.
            isInsideRoot = false;
            _parser.SkipToEndOfFile();
            return null;
        }
        catch (XmlException e)
        {
            WasCutOff = mayBeCutOff && isInsideRoot && HasEndedWithoutClosingRoot();
            if (WasCutOff)
            {
                return null;
            }

            throw Malformed(e);
        }
    }

    /// <summary>Tells a file that was cut off from a complete one with a mistake, such as an unclosed quote.</summary>
    private bool HasEndedWithoutClosingRoot() =>
        _text.HasEnded && !_text.Tail.Contains($"</{Root.Name}>", StringComparison.Ordinal);

    private InputException Malformed(XmlException e)
    {
        var place = new Place(_path, e.LineNumber);
        var cause = PositionSuffix().Replace(e.Message, "");
        return new InputException($"{place}: this is not well-formed XML. {cause} Correct the markup there.", e);
    }

    /// <summary>Matches the position at the end of the parser's messages. Ours have it at their start.</summary>
    [GeneratedRegex(@"\s*Line \d+, position \d+\.$")]
    private static partial Regex PositionSuffix();
}
