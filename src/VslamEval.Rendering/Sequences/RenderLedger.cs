using System.Globalization;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Sequences;

namespace VslamEval.Rendering.Sequences;

/// <summary>
/// Says which images, lighting and <c>sequence.xml</c> the renders in a folder have written, and with what content, so
/// that these can be told from the user's files and edits. An instance holds what was on disk when it was loaded.
/// </summary>
/// <remarks>
/// <para>
/// Just before a file moves into the folder, its worker leaves a receipt: an empty file whose name is the entry. That
/// is atomic on any file system and needs no lock. At whatever moment a worker dies, each of its files has a receipt.
/// </para>
/// <para>
/// A worker that finds the sequence whole folds the receipts into one sorted list. So a finished folder has the same
/// bytes, however many workers and attempts have made it.
/// </para>
/// </remarks>
internal sealed class RenderLedger
{
    public const string ListName = ".vslameval-frames.xml";

    private const string ReceiptFolderName = ".vslameval-receipts";
    private const string RootName = "files";
    private const char Separator = '+';

    /// <summary>A worker that folds the receipts may remove their folder just as another has made it.</summary>
    private const int ReceiptAttempts = 5;

    private readonly string _folder;
    private readonly List<string> _receipts = [];

    /// <summary>A name has several entries where workers did the same frame, and the renderer is not steady.</summary>
    private readonly Dictionary<string, List<WrittenFile>> _entriesByName = [];

    /// <summary>A file that is older than this has not been edited after the latest entry was made.</summary>
    private DateTime _writeTime;

    private RenderLedger(string folder) => _folder = folder;

    /// <summary>The fingerprint of the sequence that the list is of, or null if no list could be read.</summary>
    public string? Id { get; private set; }

    private string ListPath => Path.Combine(_folder, ListName);

    private string ReceiptFolder => Path.Combine(_folder, ReceiptFolderName);

    public static RenderLedger Load(string sequenceFolder)
    {
        // An entry is in the list before its receipt goes, so in this order none is missed.
        var ledger = new RenderLedger(sequenceFolder);
        ledger.ReadReceipts();
        ledger.ReadList();
        return ledger;
    }

    /// <summary>Enters a file that is about to move into the folder. Any thread of any worker may call this.</summary>
    public static void LeaveReceipt(string sequenceFolder, WrittenFile file)
    {
        var receipt = ReceiptOf(sequenceFolder, file);
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                Paths.CreateParent(receipt);
                File.OpenHandle(receipt, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite).Dispose();
                return;
            }
            catch (IOException) when (attempt < ReceiptAttempts)
            {
                // The next attempt makes the folder again.
            }
        }
    }

    /// <summary>Whether a render has written a file of this name, whatever that file holds now.</summary>
    public bool Lists(string name) => _entriesByName.ContainsKey(name);

    /// <summary>Whether the file of this name was edited before the ledger was made.</summary>
    public bool ListsAsEdited(string name) => Lists(name) && !_entriesByName[name][0].HasKnownContent;

    /// <summary>Whether the file of this name is there, and holds what a render wrote.</summary>
    public bool IsIntact(string name) =>
        HasListedLength(name) && _entriesByName[name].Contains(WrittenFile.Of(name, PathOf(name)));

    /// <summary>
    /// A quick <see cref="IsIntact"/>, which reads a file only if that is newer than the ledger. It is good enough for
    /// a warning, but not for deleting the file.
    /// </summary>
    public bool SeemsIntact(string name)
    {
        var isOlder = File.GetLastWriteTimeUtc(PathOf(name)) <= _writeTime;
        return isOlder ? HasListedLength(name) : IsIntact(name);
    }

    /// <summary>
    /// Like <see cref="IsIntact"/>, for a file that another worker may have written since this ledger was loaded.
    /// </summary>
    public bool IsIntactByNow(string name)
    {
        if (KeptFiles.IsLink(PathOf(name)))
        {
            return false;
        }

        var file = WrittenFile.Of(name, PathOf(name));
        if (Has(file) || File.Exists(ReceiptOf(_folder, file)))
        {
            return true;
        }

        var hasListChanged = File.GetLastWriteTimeUtc(ListPath) > _writeTime;
        return hasListChanged && Load(_folder).Has(file);
    }

    /// <summary>Adds an entry, which <see cref="Save"/> then writes.</summary>
    public void Add(WrittenFile file)
    {
        if (!_entriesByName.TryGetValue(file.Name, out var entries))
        {
            _entriesByName.Add(file.Name, [file]);
            return;
        }

        if (file.HasKnownContent && !entries.Contains(file))
        {
            entries.RemoveAll(entry => !entry.HasKnownContent);
            entries.Add(file);
        }
    }

    /// <summary>Forgets all entries, which <see cref="Save"/> then drops from the disk.</summary>
    public void Clear() => _entriesByName.Clear();

    /// <summary>Writes the list, and deletes the receipts that it has taken in. Call it inside the gate.</summary>
    public void Save(string id)
    {
        // Each range of frames has another sequence.xml, and the list must not tell of the earlier ones.
        if (IsIntact(Sequence.FileName))
        {
            _entriesByName[Sequence.FileName] = [WrittenFile.Of(Sequence.FileName, PathOf(Sequence.FileName))];
        }

        Id = id;
        XmlOutput.Save(ListPath, WriteList);
        _writeTime = File.GetLastWriteTimeUtc(ListPath);
        foreach (var receipt in _receipts.Where(File.Exists))
        {
            File.Delete(receipt);
        }

        _receipts.Clear();
        try
        {
            Directory.Delete(ReceiptFolder);
        }
        catch (IOException)
        {
            // Either there is no such folder, or another worker has left a new receipt, which it will fold in itself.
        }
    }

    private static string ReceiptOf(string sequenceFolder, WrittenFile file)
    {
        var length = file.Length.ToString(CultureInfo.InvariantCulture);
        var name = string.Join(Separator, file.Hash, length, file.Name.Replace('/', Separator));
        return Path.Combine(sequenceFolder, ReceiptFolderName, name);
    }

    private string PathOf(string name) => Path.Combine(_folder, name);

    private bool Has(WrittenFile file) => _entriesByName.GetValueOrDefault(file.Name)?.Contains(file) ?? false;

    private bool HasListedLength(string name)
    {
        var file = new FileInfo(PathOf(name));
        var isPlainFile = file.Exists && file.LinkTarget is null;
        return isPlainFile && Lists(name) && _entriesByName[name].Exists(entry => entry.Length == file.Length);
    }

    private void ReadReceipts()
    {
        string[] receipts;
        try
        {
            receipts = Directory.GetFiles(ReceiptFolder);
        }
        catch (DirectoryNotFoundException)
        {
            return;
        }

        _writeTime = Directory.GetLastWriteTimeUtc(ReceiptFolder);
        foreach (var receipt in receipts)
        {
            if (
                Path.GetFileName(receipt).Split(Separator, count: 3) is [var hash, var digits, var name]
                && long.TryParse(digits, CultureInfo.InvariantCulture, out var length)
            )
            {
                Add(new WrittenFile(name.Replace(Separator, '/'), length, hash));
                _receipts.Add(receipt);
            }
        }
    }

    private void ReadList()
    {
        if (!File.Exists(ListPath))
        {
            return;
        }

        var listTime = File.GetLastWriteTimeUtc(ListPath);
        _writeTime = listTime > _writeTime ? listTime : _writeTime;
        try
        {
            using var input = new XmlInput(ListPath, RootName);
            foreach (var file in input.Children())
            {
                Add(new WrittenFile(file.Text("name"), file.Long("length"), file.Text("hash")));
            }

            Id = input.Root.Text("id");
        }
        catch (InputException)
        {
            // A damaged list counts as none, and is made again from the files themselves.
        }
    }

    private void WriteList(XmlOutput xml)
    {
        var files = _entriesByName
            .Values.SelectMany(entries => entries)
            .OrderBy(file => file.Name, StringComparer.Ordinal)
            .ThenBy(file => file.Hash, StringComparer.Ordinal);

        xml.Start(RootName).Set("version", 1).Set("id", Id);
        foreach (var file in files)
        {
            xml.Start("file").Set("name", file.Name).Set("length", file.Length).Set("hash", file.Hash).End();
        }

        xml.End();
    }
}
