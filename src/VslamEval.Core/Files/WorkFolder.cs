namespace VslamEval.Files;

/// <summary>The hidden scratch space inside an output folder, together with the lock on that folder.</summary>
/// <remarks>
/// <para>
/// One process may own the folder alone, or several workers may share it. Each worker then has a subfolder of its own,
/// in which it holds a lock for as long as it lives, and the workers take turns at a gate to change what they share.
/// </para>
/// <para>
/// The last process to leave removes the scratch space. What a killed process leaves behind is cleared by the next one
/// to come, so scratch files never pile up.
/// </para>
/// </remarks>
internal sealed class WorkFolder : IDisposable
{
    private const string FolderName = ".vslameval-work";
    private const string FolderLockName = "lock";
    private const string AliveLockName = "alive";
    private const string ClaimName = "claim";

    /// <summary>
    /// A worker that leaves holds the folder's lock alone for a moment, to see whether it is the last. So a worker that
    /// arrives tries this often before it gives up.
    /// </summary>
    private const int SharedLockAttempts = 100;

    private static readonly TimeSpan LockRetryDelay = TimeSpan.FromMilliseconds(30);
    private static readonly TimeSpan GateRetryDelay = TimeSpan.FromMilliseconds(50);

    private readonly string _root;
    private readonly FileLock _folderLock;

    /// <summary>A worker's subfolder, or the root for a sole owner.</summary>
    private readonly string _ownFolder;

    /// <summary>The lock that shows other workers that this one lives. A sole owner has none.</summary>
    private readonly FileLock? _aliveLock;

    private int _createdCount;

    /// <summary>Locks an output folder, which is created if necessary, and clears what dead processes left.</summary>
    /// <param name="outputFolder">The folder that the results go to.</param>
    /// <param name="shared">Whether other workers may use the folder at the same time.</param>
    /// <exception cref="InputException">Another process has the folder, and one of the two does not share.</exception>
    public WorkFolder(string outputFolder, bool shared = false)
    {
        _root = Path.GetFullPath(Path.Combine(outputFolder, FolderName));
        _folderLock = TryLockFolder(shared)
            ?? throw new InputException(
                $"{outputFolder}: another vslameval is writing here. Wait for it, or use another folder."
            );

        if (!shared)
        {
            DeleteAllSubfolders();
            _ownFolder = _root;
            return;
        }

        // Inside the gate, no other worker can take the new subfolder for a dead one's before it is locked.
        using (EnterGate(CancellationToken.None))
        {
            DeleteSubfoldersOfDeadWorkers();
            _ownFolder = Path.Combine(_root, Guid.NewGuid().ToString("N"));
            _aliveLock = FileLock.TryAcquire(Path.Combine(_ownFolder, AliveLockName), shared: false);
        }
    }

    private string FolderLockPath => Path.Combine(_root, FolderLockName);

    /// <summary>Creates a new, empty scratch folder, and returns its full path. Any thread may call this.</summary>
    public string CreateScratchFolder()
    {
        var number = Interlocked.Increment(ref _createdCount);
        var path = Path.Combine(_ownFolder, $"{number}");
        return Directory.CreateDirectory(path).FullName;
    }

    /// <summary>
    /// Waits until no other worker is inside the gate of this name, and keeps them out until the result is disposed.
    /// </summary>
    public IDisposable EnterGate(CancellationToken cancellation, string name = "gate")
    {
        var path = Path.Combine(_root, name);
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            if (FileLock.TryAcquire(path, shared: false) is { } gate)
            {
                return gate;
            }

            cancellation.WaitHandle.WaitOne(GateRetryDelay);
        }
    }

    /// <summary>
    /// Records what this worker is making, unless a living worker is making something else. Call it inside the gate.
    /// </summary>
    public bool TryClaim(string what)
    {
        foreach (var folder in FoldersOfOtherLivingWorkers())
        {
            var claim = Path.Combine(folder, ClaimName);
            if (File.Exists(claim) && File.ReadAllText(claim) != what)
            {
                return false;
            }
        }

        File.WriteAllText(Path.Combine(_ownFolder, ClaimName), what);
        return true;
    }

    public void Dispose()
    {
        if (!_folderLock.IsHeld)
        {
            return;
        }

        if (_aliveLock is null)
        {
            RemoveScratchSpace(_folderLock);
            _folderLock.Dispose();
            return;
        }

        using (EnterGate(CancellationToken.None))
        {
            _aliveLock.Dispose();
            TryDelete(_ownFolder);
        }

        // Only the last worker to leave can get the folder's lock for itself.
        _folderLock.Dispose();
        using var exclusiveLock = FileLock.TryAcquire(FolderLockPath, shared: false);
        if (exclusiveLock is not null)
        {
            RemoveScratchSpace(exclusiveLock);
        }
    }

    private FileLock? TryLockFolder(bool shared)
    {
        var maxAttempts = shared ? SharedLockAttempts : 1;
        var folderLock = FileLock.TryAcquire(FolderLockPath, shared);
        for (var attempts = 1; folderLock is null && attempts < maxAttempts; attempts++)
        {
            Thread.Sleep(LockRetryDelay);
            folderLock = FileLock.TryAcquire(FolderLockPath, shared);
        }

        return folderLock;
    }

    private IEnumerable<string> FoldersOfOtherLivingWorkers()
    {
        var isSoleOwner = _aliveLock is null;
        if (isSoleOwner)
        {
            return [];
        }

        return Directory.GetDirectories(_root).Where(folder => folder != _ownFolder && IsAlive(folder));
    }

    private void RemoveScratchSpace(FileLock exclusiveLock)
    {
        try
        {
            DeleteAllSubfolders();
            foreach (var file in Directory.GetFiles(_root).Where(file => file != FolderLockPath))
            {
                File.Delete(file);
            }

            // The lock's file goes after all else, since a newcomer may start the moment that it is gone.
            File.Delete(FolderLockPath);
            exclusiveLock.MarkAsRemoved();
            Directory.Delete(_root);
        }
        catch (IOException)
        {
            // Either a newcomer has taken the folder over, or the next run will clear it.
        }
    }

    private void DeleteAllSubfolders()
    {
        foreach (var folder in Directory.GetDirectories(_root))
        {
            TryDelete(folder);
        }
    }

    private void DeleteSubfoldersOfDeadWorkers()
    {
        foreach (var folder in Directory.GetDirectories(_root))
        {
            if (!IsAlive(folder))
            {
                TryDelete(folder);
            }
        }
    }

    /// <summary>A worker is alive for as long as nobody else can take the lock in its folder.</summary>
    private static bool IsAlive(string workerFolder)
    {
        using var aliveLock = FileLock.TryAcquire(Path.Combine(workerFolder, AliveLockName), shared: false);
        return aliveLock is null;
    }

    private static void TryDelete(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (IOException)
        {
            // Network file systems keep the folder of a file that is still open. The next run will clear it.
        }
    }
}
