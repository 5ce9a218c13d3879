namespace VslamEval;

/// <summary>
/// The hidden scratch space inside an output folder, and the lock on that folder.
/// What a killed process leaves behind is cleared by the next one, so scratch never piles up.
/// </summary>
internal sealed class WorkFolder : IDisposable
{
    private const string Name = ".vslameval-work";

    private readonly string _root;
    private readonly FileStream _lock;
    private int _count;

    public WorkFolder(string outputFolder)
    {
        _root = Path.GetFullPath(Path.Combine(outputFolder, Name));
        Directory.CreateDirectory(_root);
        var lockFile = Path.Combine(_root, "lock");
        try
        {
            _lock = new(lockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException e) when (File.Exists(lockFile))
        {
            throw new InputException($"{outputFolder}: another vslameval is writing here. Wait for it, or use another folder.", e);
        }

        foreach (var leftover in Directory.GetDirectories(_root))
        {
            Directory.Delete(leftover, recursive: true);
        }
    }

    /// <summary>A new, empty folder.</summary>
    public string Create() => Directory.CreateDirectory(Path.Combine(_root, $"{Interlocked.Increment(ref _count)}")).FullName;

    public void Dispose()
    {
        try
        {
            Directory.Delete(_root, recursive: true);
        }
        catch (IOException)
        {
            // Network file systems keep an open file's folder; the next run clears it.
        }

        _lock.Dispose();
    }
}
