namespace VslamEval;

/// <summary>
/// The hidden scratch space inside an output folder, and the lock on that folder: one process's alone, or shared by workers that take turns at a gate.
/// What a killed process leaves behind is cleared by the next one, so scratch never piles up.
/// </summary>
internal sealed class WorkFolder : IDisposable
{
    private const string Name = ".vslameval-work";
    private const int AlreadyExists = 17;

    private readonly string _root;
    private readonly string _own;
    private readonly FileStream _lock;
    private readonly FileStream? _alive;
    private int _count;

    public WorkFolder(string outputFolder, bool shared = false)
    {
        _own = _root = Path.GetFullPath(Path.Combine(outputFolder, Name));

        // A worker that ends holds the lock for a moment, to see whether it is the last.
        for (var tries = shared ? 100 : 1; (_lock = TryLock(LockFile, shared)!) is null; Thread.Sleep(30))
        {
            _ =
                --tries > 0
                    ? tries
                    : throw new InputException(
                        $"{outputFolder}: another vslameval is writing here. Wait for it, or use another folder."
                    );
        }

        using var gate = shared ? Gate(CancellationToken.None) : null;
        foreach (var leftover in Directory.GetDirectories(_root).Where(folder => !shared || !IsAlive(folder)))
        {
            TryDelete(leftover);
        }

        if (shared)
        {
            _own = Path.Combine(_root, Guid.NewGuid().ToString("N"));
            _alive = TryLock(Path.Combine(_own, "alive"), shared: false);
        }
    }

    private string LockFile => Path.Combine(_root, "lock");

    /// <summary>A new, empty folder.</summary>
    public string Create() =>
        Directory.CreateDirectory(Path.Combine(_own, $"{Interlocked.Increment(ref _count)}")).FullName;

    /// <summary>Waits until no other worker is inside. Each name is a gate of its own.</summary>
    public IDisposable Gate(CancellationToken cancellation, string name = "gate")
    {
        for (; ; cancellation.WaitHandle.WaitOne(50))
        {
            cancellation.ThrowIfCancellationRequested();
            if (TryLock(Path.Combine(_root, name), shared: false) is { } gate)
            {
                return gate;
            }
        }
    }

    /// <summary>Inside the gate: says what this worker is making. False where a living one makes something else.</summary>
    public bool TryClaim(string what)
    {
        var claims = Directory
            .GetDirectories(_root)
            .Where(folder => _alive is not null && folder != _own && IsAlive(folder))
            .Select(folder => Path.Combine(folder, "claim"));
        if (claims.Any(claim => File.Exists(claim) && File.ReadAllText(claim) != what))
        {
            return false;
        }

        File.WriteAllText(Path.Combine(_own, "claim"), what);
        return true;
    }

    public void Dispose()
    {
        if (!_lock.CanRead)
        {
            return;
        }

        if (_alive is null)
        {
            Remove(_lock);
            _lock.Dispose();
            return;
        }

        using (Gate(CancellationToken.None))
        {
            _alive.Dispose();
            TryDelete(_own);
        }

        _lock.Dispose();
        using var last = TryLock(LockFile, shared: false);
        if (last is not null)
        {
            Remove(last);
        }
    }

    /// <summary>The lock goes after all else, since a newcomer may start the moment that it is gone.</summary>
    private void Remove(FileStream held)
    {
        try
        {
            Array.ForEach(Directory.GetDirectories(_root), TryDelete);
            Array.ForEach([.. Directory.GetFiles(_root).Where(file => file != LockFile), LockFile], File.Delete);

            // A newcomer that has opened this file already would lock it next. The length tells it to open the path again.
            held.SetLength(1);
            Directory.Delete(_root);
        }
        catch (IOException)
        {
            // The folder is a newcomer's by now, or the next run clears it.
        }
    }

    private static bool IsAlive(string folder)
    {
        using var free = TryLock(Path.Combine(folder, "alive"), shared: false);
        return free is null;
    }

    /// <summary>Null where another holds it, or has just removed it.</summary>
    private static FileStream? TryLock(string path, bool shared)
    {
        try
        {
            Paths.CreateParent(path);
        }
        catch (IOException e) when (e.HResult == AlreadyExists && !File.Exists(Path.GetDirectoryName(path)))
        {
            // The folder was there for mkdir, and gone when .NET looked at it.
            return null;
        }

        try
        {
            var held = new FileStream(
                path,
                FileMode.OpenOrCreate,
                shared ? FileAccess.Read : FileAccess.ReadWrite,
                shared ? FileShare.Read : FileShare.None
            );
            if (held.Length == 0 && File.Exists(path))
            {
                return held;
            }

            held.Dispose();
            return null;
        }
        catch (IOException e)
            when (e is DirectoryNotFoundException or FileNotFoundException
                || (!Disk.IsFull(e) && File.Exists(path))
                || e.HResult is 11 or 35
            )
        {
            return null;
        }
    }

    private static void TryDelete(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (IOException)
        {
            // Network file systems keep an open file's folder; the next run clears it.
        }
    }
}

internal static class Disk
{
    /// <summary>ENOSPC, or EDQUOT on Linux and on macOS.</summary>
    public static bool IsFull(IOException e) => e.HResult is 28 or 122 or 69;
}
