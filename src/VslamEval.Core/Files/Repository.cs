namespace VslamEval;

/// <summary>A kind of item, and where a repository keeps it.</summary>
internal sealed record ItemKind(string Name, string Folder, string Extension)
{
    public static readonly ItemKind Scene = new("scene", "scenes", ".pov");
    public static readonly ItemKind Camera = new("camera", "cameras", ".xml");
    public static readonly ItemKind Trajectory = new("trajectory", "trajectories", ".xml");
    public static readonly ItemKind Options = new("options", "options", ".xml");
    public static readonly ItemKind Setup = new("setup", "setups", ".xml");
    public static readonly ItemKind Batch = new("batch", "experiments", ".xml");
    public static readonly ItemKind World = new("world", "worlds", ".xml");
    public static readonly ItemKind[] All = [Scene, Camera, Trajectory, Options, Setup, Batch, World];
}

/// <summary>Named items, from the first of several folders that has them.</summary>
internal sealed class Repository(IReadOnlyList<string> folders)
{
    public static string Bundled => Path.Combine(AppContext.BaseDirectory, "repository");

    /// <summary>The user's choice, then <c>./repository</c>, then the bundled one.</summary>
    public static Repository Open(string? chosen = null) =>
        chosen is null ? new(["repository", Bundled])
        : Directory.Exists(chosen) ? new([chosen, "repository", Bundled])
        : throw new Place(chosen).Error(
            "no such folder. --repository takes a folder that holds scenes/, cameras/ and so on."
        );

    /// <summary>The file of each name. An item is NAME.ext, or NAME/NAME.ext with the files that it needs beside it.</summary>
    public SortedDictionary<string, string> List(ItemKind kind)
    {
        var items = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var folder in folders.Select(root => Path.Combine(root, kind.Folder)).Where(Directory.Exists))
        {
            var nested = Directory
                .GetDirectories(folder)
                .Select(item => Path.Combine(item, Path.GetFileName(item) + kind.Extension));
            foreach (var file in Directory.GetFiles(folder, "*" + kind.Extension).Concat(nested.Where(File.Exists)))
            {
                items.TryAdd(Path.GetFileNameWithoutExtension(file), file);
            }
        }

        return items;
    }

    /// <summary>The file that a source means: a path from the file that holds it, or else a name. With no place, the source is an argument.</summary>
    public string Find(ItemKind kind, string source, Place? place = null)
    {
        var path = place?.Resolve(source) ?? source;
        if (File.Exists(path))
        {
            return path;
        }

        var items = List(kind);
        if (items.TryGetValue(source, out var item))
        {
            return item;
        }

        var message = source.AsSpan().ContainsAny("./\\")
            ? $"no {kind.Name} file \"{path}\". Check the path{(place is null ? "" : ", which starts at the file that holds it")}."
            : $"no {kind.Name} named \"{source}\".{Spelling.DidYouMean(source, items.Keys)} `vslameval list {kind.Folder}` shows them all.";
        throw place?.Error(message) ?? new InputException(message);
    }

    /// <summary>An element without its <c>source</c>, and the item that the source names, if any.</summary>
    public (Element Own, Element? Source) Split(ItemKind kind, Element element)
    {
        XmlInput.CheckVersion(element);
        return element.Has("source")
            ? (
                element.Without("source"),
                XmlInput.Load(Find(kind, element.Text("source"), element.PlaceOf("source")), kind.Name)
            )
            : (element, null);
    }

    /// <summary>The item that an element names, with the element's overrides; or the element itself where the item is inline.</summary>
    public Element Resolve(ItemKind kind, Element element) =>
        Split(kind, element) is (var own, { } source) ? own.Over(source) : element;
}
