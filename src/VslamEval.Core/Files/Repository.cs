using VslamEval.Files.Xml;

namespace VslamEval.Files;

/// <summary>Finds scenes, cameras, trajectories and other items by their names.</summary>
/// <param name="folders">The folders to look in. Where several have an item of one name, the first wins.</param>
internal sealed class Repository(IReadOnlyList<string> folders)
{
    private const int MaxQuotedPathLength = 4096;

    /// <summary>The repository in the working folder, which is used if it exists.</summary>
    private const string Local = "repository";

    /// <summary>The folder of the items that come with the tool.</summary>
    public static string Bundled => Path.Combine(AppContext.BaseDirectory, "repository");

    /// <summary>
    /// Looks in the folder that the user chose, then in <c>./repository</c>, then in the bundled one.
    /// </summary>
    public static Repository Open(string? chosen = null)
    {
        if (chosen is null)
        {
            return new Repository([Local, Bundled]);
        }

        if (!Directory.Exists(chosen))
        {
            throw new Place(chosen).Error(
                "no such folder. --repository takes a folder that holds scenes/, cameras/ and so on."
            );
        }

        return new Repository([chosen, Local, Bundled]);
    }

    /// <summary>Returns the file of each item of a kind, by the item's name.</summary>
    public SortedDictionary<string, string> List(ItemKind kind)
    {
        var filesByName = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var root in folders)
        {
            foreach (var file in ItemFiles(root, kind))
            {
                filesByName.TryAdd(Path.GetFileNameWithoutExtension(file), file);
            }
        }

        return filesByName;
    }

    /// <summary>Returns the file that a source stands for.</summary>
    /// <param name="kind">The kind of item that is needed.</param>
    /// <param name="source">The path of a file or, if there is no such file, the name of an item.</param>
    /// <param name="place">Where the source was written, or null for a command-line argument.</param>
    public string Find(ItemKind kind, string source, Place? place = null)
    {
        var path = place?.Resolve(source) ?? source;
        if (File.Exists(path))
        {
            return path;
        }

        var filesByName = List(kind);
        if (filesByName.TryGetValue(source, out var file))
        {
            return file;
        }

        var looksLikePath = source.AsSpan().ContainsAny("./\\");
        var message = looksLikePath
            ? NoSuchFile(kind, path, isWrittenInFile: place is not null)
            : NoSuchName(kind, source, filesByName.Keys);
        throw place?.Error(message) ?? new InputException(message);
    }

    /// <summary>Returns an element without its <c>source</c> attribute, and the item that this names, if any.</summary>
    public (Element Own, Element? Source) Split(ItemKind kind, Element element)
    {
        XmlInput.CheckVersion(element);
        if (!element.Has("source"))
        {
            return (element, null);
        }

        var file = Find(kind, element.Text("source"), element.PlaceOf("source"));
        var item = XmlInput.Load(file, kind.Name);
        return (element.Without("source"), item);
    }

    /// <summary>
    /// Returns the item that an element names, overridden by the element's own attributes and children. An element
    /// without a source is the item itself.
    /// </summary>
    public Element Resolve(ItemKind kind, Element element)
    {
        var (own, source) = Split(kind, element);
        return source is null ? own : own.Over(source);
    }

    /// <summary>An item is NAME.ext, or NAME/NAME.ext with the files that it needs beside it.</summary>
    private static IEnumerable<string> ItemFiles(string root, ItemKind kind)
    {
        var folder = Path.Combine(root, kind.Folder);
        if (!Directory.Exists(folder))
        {
            return [];
        }

        var nestedFiles = Directory
            .GetDirectories(folder)
            .Select(itemFolder => Path.Combine(itemFolder, Path.GetFileName(itemFolder) + kind.Extension))
            .Where(File.Exists);
        var plainFiles = Directory.GetFiles(folder, "*" + kind.Extension);
        return plainFiles.Concat(nestedFiles);
    }

    private static string NoSuchFile(ItemKind kind, string path, bool isWrittenInFile)
    {
        var origin = isWrittenInFile ? ", which starts at the file that holds it" : "";
        return $"no {kind.Name} file \"{Excerpt.Of(path, MaxQuotedPathLength)}\". Check the path{origin}.";
    }

    private static string NoSuchName(ItemKind kind, string name, IEnumerable<string> knownNames)
    {
        var hint = Spelling.DidYouMean(name, knownNames);
        return $"no {kind.Name} named \"{Excerpt.Of(name)}\".{hint} `vslameval list {kind.Folder}` shows them all.";
    }
}
