using VslamEval.Files;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace VslamEval.Calibrations.Documents;

/// <summary>
/// Reads a YAML file, and so also a JSON file, into <see cref="Node"/>s. It takes YamlDotNet's events one at a time, so
/// that the <see cref="Limits"/> apply before anything deep or large is built. Tags such as <c>!!opencv-matrix</c> are
/// ignored, and no tag makes an object.
/// </summary>
internal sealed class YamlFile
{
    /// <summary>The key whose value is a map, or a list of maps, that supplies the keys that are left out.</summary>
    private const string MergeKey = "<<";

    /// <summary>The first key of a ROS message. A dump of a topic repeats the message in each document.</summary>
    private const string MessageStart = "header";

    private const string Remedy = "Keep only the calibration.";

    private readonly string _path;
    private readonly Parser _parser;
    private readonly Dictionary<AnchorName, Anchored> _anchors = [];

    /// <summary>The values and characters so far, with each alias counted as all that it stands for.</summary>
    private long _expandedSize;

    private int _latestLine = 1;

    private YamlFile(string path, string text)
    {
        _path = path;
        _parser = new Parser(new StringReader(YamlDialects.ToStandard(text)));
    }

    /// <summary>Returns one map with the keys of all documents, since OpenCV appends to a file in a new one.</summary>
    public static Node Load(string path)
    {
        Limits.RequireFileSize(path, Limits.CalibrationFileMebibytes, Remedy);
        using var reader = TextFile.Open(path);
        var file = new YamlFile(path, reader.ReadToEnd());
        try
        {
            return file.ReadDocuments();
        }
        catch (YamlException e)
        {
            throw file.Malformed((int)e.Start.Line, e.Message, e);
        }
        catch (Exception e) when (e is InvalidOperationException or ArgumentException or OverflowException)
        {
            // The scanner throws these for some unclosed brackets and broken escapes.
            throw file.Malformed(file._latestLine, "A bracket or a quote from this line on is not closed.", e);
        }
    }

    private Node ReadDocuments()
    {
        var entries = new List<Node>();
        _parser.Consume<StreamStart>();
        while (_parser.TryConsume<DocumentStart>(out _))
        {
            var document = ReadValue("the file", place: null, depth: 0);
            entries.AddRange(document.Entries ?? []);
            RequireFewKeys(entries);
            if (document.Has(MessageStart))
            {
                break;
            }

            _parser.Consume<DocumentEnd>();
        }

        return new Node("the file", new Place(_path)) { Entries = entries };
    }

    private Node ReadValue(string name, Place? place, int depth)
    {
        var start = _parser.Consume<ParsingEvent>();
        _latestLine = (int)start.Start.Line;
        var node = new Node(name, place ?? new Place(_path, _latestLine));
        if (depth > Limits.YamlDepth)
        {
            throw Limits.Error(node.Place, "the nesting", Limits.YamlDepth, "levels", "Close each bracket.");
        }

        if (start is AnchorAlias alias)
        {
            return Resolve(alias, node);
        }

        var sizeBefore = _expandedSize;
        node = start switch
        {
            Scalar scalar => node with { Text = scalar.Value },
            SequenceStart => node with { Items = ReadItems(name, depth) },
            MappingStart => node with { Entries = ReadEntries(depth) },
            _ => throw node.Error("this is not well-formed YAML. A value is missing. Correct the file there."),
        };
        Count(1 + (node.Text?.Length ?? 0), node.Place);

        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            _anchors[anchored.Anchor] = new Anchored(node, _expandedSize - sizeBefore);
        }

        return node;
    }

    private List<Node> ReadItems(string name, int depth)
    {
        var items = new List<Node>();
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadValue(name, place: null, depth + 1));
        }

        return items;
    }

    private List<Node> ReadEntries(int depth)
    {
        var entries = new List<Node>();
        var inherited = new List<Node>();
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var key = ReadValue("a key", place: null, depth + 1);
            var value = ReadValue(Excerpt.Of(key.Text ?? ""), key.Place, depth + 1);
            if (value.Name == MergeKey)
            {
                inherited.AddRange((value.Items ?? [value]).SelectMany(map => map.Entries ?? []));
            }
            else
            {
                entries.Add(value);
            }

            RequireFewKeys(entries);
        }

        var keys = entries.Select(entry => entry.Name).ToHashSet();
        entries.AddRange(inherited.DistinctBy(entry => entry.Name).Where(entry => !keys.Contains(entry.Name)));
        return entries;
    }

    /// <summary>An anchor is known only once its value has ended, so no value can contain itself.</summary>
    private Node Resolve(AnchorAlias alias, Node unread)
    {
        if (!_anchors.TryGetValue(alias.Value, out var anchored))
        {
            throw unread.Error($"the alias *{Excerpt.Of(alias.Value.Value)} names no value above it. Write the value.");
        }

        Count(anchored.ExpandedSize, unread.Place);
        return anchored.Value with { Name = unread.Name, Place = unread.Place };
    }

    private void Count(long size, Place place)
    {
        _expandedSize += size;
        if (_expandedSize > Limits.YamlExpandedSize)
        {
            throw Limits.Error(place, "the file", Limits.YamlExpandedSize, "characters with its aliases", Remedy);
        }
    }

    private static void RequireFewKeys(List<Node> entries)
    {
        if (entries.Count > Limits.Attributes)
        {
            throw Limits.Error(entries[Limits.Attributes].Place, "this map", Limits.Attributes, "keys", Remedy);
        }
    }

    private InputException Malformed(int line, string cause, Exception inner) =>
        new(
            $"{new Place(_path, line)}: this is not well-formed YAML. {Excerpt.Of(cause).TrimEnd('.')}. "
                + "Check the brackets, quotes and indentation there.",
            inner
        );

    private sealed record Anchored(Node Value, long ExpandedSize);
}
