namespace VslamEval;

/// <summary>
/// A folder of results. They are drafted in its scratch space, and replace an earlier set only once they are all there.
/// A list of what was written tells the next run which files are its own.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private const string ListName = ".vslameval-files.xml";

    private readonly string _folder;
    private readonly bool _existed;
    private readonly WorkFolder _work;

    public OutputFolder(string folder)
    {
        _folder = File.Exists(folder)
            ? throw new Place(folder).Error("this is a file, and a folder is needed. Choose another with --out.")
            : folder;
        _existed = Directory.Exists(folder);
        _work = new(folder);
        Draft = _work.Create();
    }

    public string Draft { get; }

    /// <summary>The draft's path for a file of the result, with its folder made.</summary>
    public string this[string name]
    {
        get
        {
            Paths.CreateParent(Path.Combine(Draft, name));
            return Path.Combine(Draft, name);
        }
    }

    public void WriteLines(string name, IEnumerable<string> lines) =>
        File.WriteAllText(this[name], string.Concat(lines.Select(line => line + "\n")));

    /// <summary>Refuses a folder in which someone else's file has one of these names. Long work asks before it starts.</summary>
    public void Reserve(params string[] names)
    {
        foreach (
            var name in names
                .Except(Written().Select(file => file.Name))
                .Where(name => Path.Exists(Path.Combine(_folder, name)))
        )
        {
            throw new Place(Path.Combine(_folder, name)).Error(
                "this command did not write that file, so it leaves it alone. Choose another folder with --out."
            );
        }
    }

    /// <summary>Moves the drafts in. The one named <paramref name="last"/>, which marks the result as whole, is the first to go and the last to come.</summary>
    public void Publish(string last)
    {
        var names = Paths.FilesBelow(Draft).OrderBy(name => name == last).ToList();
        Reserve([.. names]);
        foreach (
            var (path, hash) in Written()
                .OrderBy(file => file.Name != last)
                .Select(file => (Path.Combine(_folder, file.Name), file.Hash))
        )
        {
            if (File.Exists(path) && Paths.IsInside(Paths.Real(path), Paths.Real(_folder)))
            {
                AtomicFile.Retire(path, hash);
            }
        }

        XmlOutput.Save(Path.Combine(_folder, ListName), xml =>
        {
            xml.Start("files").Set("version", 1);
            names.ForEach(name =>
                xml.Start("file").Set("name", name).Set("hash", ContentHash.OfFile(this[name])).End()
            );
            xml.End();
        });
        foreach (var name in names)
        {
            Paths.CreateParent(Path.Combine(_folder, name));
            File.Move(this[name], Path.Combine(_folder, name));
        }
    }

    public void Dispose()
    {
        _work.Dispose();
        if (!_existed && !Directory.EnumerateFileSystemEntries(_folder).Any())
        {
            Directory.Delete(_folder);
        }
    }

    private List<(string Name, string Hash)> Written() =>
        Path.Combine(_folder, ListName) is var list && File.Exists(list)
            ?
            [
                .. XmlInput
                    .Load(list, "files")
                    .Children.Select(file => (Name: file.Text("name"), Hash: file.Text("hash")))
                    .Where(file => StepContext.IsPlainName(file.Name)),
            ]
            : [];
}
