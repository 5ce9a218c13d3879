using VslamEval.Files.Xml;

namespace VslamEval.Files;

/// <summary>
/// A folder that a command writes its results to. The files are drafted in its scratch space, and replace an earlier
/// set only once they are all there. A hidden manifest lists what was written, so that the next run can tell its own
/// files from the user's, and from those of another kind of result in the same folder.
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
    /// before it starts its work. One of the names must be that of the file which it publishes last.
    /// </summary>
    public void RefuseForeignFiles(params string[] names) =>
        RefuseAllBut(ReadManifest().FindAll(entry => names.Contains(entry.Result)), names);

    /// <summary>Replaces the files of an earlier run by the drafts, and warns of those that it sets aside.</summary>
    /// <param name="last">
    /// The file whose presence marks the result as whole. It is removed first and moved in last, so that an interrupted
    /// run never leaves it beside a mixture of files. Its name also tells one kind of result from another.
    /// </param>
    public List<Warning> Publish(string last)
    {
        var names = Paths.FilesBelow(Draft).OrderBy(name => name == last).ToArray();
        var manifest = ReadManifest();
        var earlierFiles = manifest.FindAll(entry => entry.Result == last);
        var otherResults = manifest.Where(entry => entry.Result != last).ExceptBy(names, entry => entry.Name).ToList();
        RefuseAllBut(earlierFiles, names);

        var kept = new KeptFiles();
        foreach (var entry in earlierFiles.Where(MayBeRetired).OrderBy(entry => entry.Name != last))
        {
            kept.Retire(FinalPath(entry.Name), entry.Hash);
        }

        XmlOutput.Save(ManifestPath, xml => WriteManifest(xml, otherResults, names));
        foreach (var name in names)
        {
            var path = FinalPath(name);
            Paths.CreateParent(path);
            File.Move(this[name], path);
        }

        return kept.TakeWarnings();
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

    private void RefuseAllBut(List<ManifestEntry> earlierFiles, string[] names)
    {
        var ownNames = earlierFiles.Where(MayBeRetired).Select(entry => entry.Name);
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

    /// <summary>A symbolic link must not lead us to delete a file outside the folder.</summary>
    private bool MayBeRetired(ManifestEntry entry)
    {
        var path = FinalPath(entry.Name);
        var realParent = Paths.FollowLinks(Path.GetDirectoryName(path)!);
        return File.Exists(path) && Paths.IsInside(realParent, Paths.FollowLinks(_folder));
    }

    private void WriteManifest(XmlOutput xml, List<ManifestEntry> otherResults, string[] names)
    {
        xml.Start("files").Set("version", 1);
        foreach (var entry in otherResults)
        {
            xml.Start("file").Set("name", entry.Name).Set("hash", entry.Hash).Set("result", entry.Result).End();
        }

        foreach (var name in names)
        {
            var hash = ContentHash.OfFile(this[name]);
            xml.Start("file").Set("name", name).Set("hash", hash).End();
        }

        xml.End();
    }

    /// <summary>The files that earlier runs wrote. Entries with a name that no run would write are ignored.</summary>
    private List<ManifestEntry> ReadManifest()
    {
        if (!File.Exists(ManifestPath))
        {
            return [];
        }

        // The files of the latest result do not name it. They come last, and end in the file that marks it as whole.
        using var manifest = new XmlInput(ManifestPath, "files");
        var entries = manifest
            .Children()
            .Select(file => new ManifestEntry(file.Text("name"), file.Text("hash"), file.OptionalText("result")))
            .ToList();
        return entries
            .Where(entry => StepContext.IsPlainName(entry.Name))
            .Select(entry => entry with { Result = entry.Result ?? entries[^1].Name })
            .ToList();
    }

    /// <summary>A file that a run wrote.</summary>
    /// <param name="Name">Its path within the folder.</param>
    /// <param name="Hash">The hash of what it held then.</param>
    /// <param name="Result">The name of the file that the same run published last.</param>
    private sealed record ManifestEntry(string Name, string Hash, string? Result);
}
