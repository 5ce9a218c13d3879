using VslamEval.Files.Xml;

namespace VslamEval.Files;

/// <summary>
/// A folder that a command writes its results to. The files are drafted in its scratch space, and replace an earlier
/// set only once they are all there. A hidden manifest lists what was written, so that the next run can tell its own
/// files from the user's.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private const string ManifestName = ".vslameval-files.xml";

    private readonly string _folder;
    private readonly bool _existedBefore;
    private readonly WorkFolder _work;

    /// <summary>Creates the folder if necessary, and locks it until this is disposed.</summary>
    public OutputFolder(string folder)
    {
        if (File.Exists(folder))
        {
            throw new Place(folder).Error("this is a file, and a folder is needed. Choose another with --out.");
        }

        _folder = folder;
        _existedBefore = Directory.Exists(folder);
        _work = new WorkFolder(folder);
        Draft = _work.CreateScratchFolder();
    }

    /// <summary>The folder that holds the files until they are published.</summary>
    public string Draft { get; }

    private string ManifestPath => FinalPath(ManifestName);

    /// <summary>Returns the path at which to draft a file of the result, and creates its folder.</summary>
    public string this[string name]
    {
        get
        {
            var path = Path.Combine(Draft, name);
            Paths.CreateParent(path);
            return path;
        }
    }

    /// <summary>Drafts a text file, whose lines end in a line feed on every system.</summary>
    public void WriteLines(string name, IEnumerable<string> lines)
    {
        var path = this[name];
        var text = string.Concat(lines.Select(line => line + "\n"));
        File.WriteAllText(path, text);
    }

    /// <summary>
    /// Refuses the folder if someone else's file in it has one of these names. A command that takes long calls this
    /// before it starts its work.
    /// </summary>
    public void RefuseForeignFiles(params string[] names)
    {
        var ownNames = ReadManifest().Select(entry => entry.Name);
        foreach (var name in names.Except(ownNames))
        {
            var path = FinalPath(name);
            if (Path.Exists(path))
            {
                throw new Place(path).Error(
                    "this command did not write that file, so it leaves it alone. Choose another folder with --out."
                );
            }
        }
    }

    /// <summary>Replaces the files of an earlier run by the drafts.</summary>
    /// <param name="last">
    /// The file whose presence marks the result as whole. It is removed first and moved in last, so that an interrupted
    /// run never leaves it beside a mixture of files.
    /// </param>
    public void Publish(string last)
    {
        var names = Paths.FilesBelow(Draft).OrderBy(name => name == last).ToArray();
        RefuseForeignFiles(names);
        RetireEarlierFiles(first: last);
        XmlOutput.Save(ManifestPath, xml => WriteManifest(xml, names));

        foreach (var name in names)
        {
            var path = FinalPath(name);
            Paths.CreateParent(path);
            File.Move(this[name], path);
        }
    }

    /// <summary>Drops what was not published, and the folder too if it was made for this and is empty.</summary>
    public void Dispose()
    {
        _work.Dispose();
        if (!_existedBefore && !Directory.EnumerateFileSystemEntries(_folder).Any())
        {
            Directory.Delete(_folder);
        }
    }

    private string FinalPath(string name) => Path.Combine(_folder, name);

    private void RetireEarlierFiles(string first)
    {
        foreach (var entry in ReadManifest().OrderBy(entry => entry.Name != first))
        {
            // A symbolic link must not lead us to delete a file outside the folder.
            var path = FinalPath(entry.Name);
            if (File.Exists(path) && Paths.IsInside(Paths.FollowLinks(path), Paths.FollowLinks(_folder)))
            {
                AtomicFile.Retire(path, entry.Hash);
            }
        }
    }

    private void WriteManifest(XmlOutput xml, string[] names)
    {
        xml.Start("files").Set("version", 1);
        foreach (var name in names)
        {
            var hash = ContentHash.OfFile(this[name]);
            xml.Start("file").Set("name", name).Set("hash", hash).End();
        }

        xml.End();
    }

    /// <summary>The files that the last run wrote. Entries with a name that no run would write are ignored.</summary>
    private List<ManifestEntry> ReadManifest()
    {
        if (!File.Exists(ManifestPath))
        {
            return [];
        }

        var manifest = XmlInput.Load(ManifestPath, "files");
        var entries = manifest.Children.Select(file => new ManifestEntry(file.Text("name"), file.Text("hash")));
        return [.. entries.Where(entry => StepContext.IsPlainName(entry.Name))];
    }

    /// <summary>A file that a run wrote, by its path within the folder, with the hash of what it held then.</summary>
    private sealed record ManifestEntry(string Name, string Hash);
}
