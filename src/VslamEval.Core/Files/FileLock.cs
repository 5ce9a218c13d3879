namespace VslamEval.Files;

/// <summary>
/// A lock between processes, held by keeping an empty file open. The system releases it when its process ends, however
/// that happens.
/// </summary>
internal sealed class FileLock : IDisposable
{
    /// <summary>EEXIST.</summary>
    private const int AlreadyExists = 17;

    /// <summary>EWOULDBLOCK on Linux.</summary>
    private const int WouldBlockOnLinux = 11;

    /// <summary>EWOULDBLOCK on macOS.</summary>
    private const int WouldBlockOnMacOS = 35;

    private readonly FileStream _file;

    private FileLock(FileStream file) => _file = file;

    /// <summary>Whether the lock has not been released yet.</summary>
    public bool IsHeld => _file.CanRead;

    /// <summary>Takes a lock without waiting, and creates its file and folder if necessary.</summary>
    /// <param name="path">The file that stands for the lock.</param>
    /// <param name="shared">Whether others may hold the lock too, provided that they also share it.</param>
    /// <returns>The lock, or null where another holds it or has just removed it.</returns>
    public static FileLock? TryAcquire(string path, bool shared)
    {
        if (!TryCreateFolderOf(path))
        {
            return null;
        }

        try
        {
            var access = shared ? FileAccess.Read : FileAccess.ReadWrite;
            var share = shared ? FileShare.Read : FileShare.None;
            var file = new FileStream(path, FileMode.OpenOrCreate, access, share);

            var wasRemoved = file.Length != 0 || !File.Exists(path);
            if (wasRemoved)
            {
                file.Dispose();
                return null;
            }

            return new FileLock(file);
        }
        catch (IOException e) when (IsCausedByAnotherHolder(e, path))
        {
            return null;
        }
    }

    /// <summary>
    /// Marks an exclusive lock whose file has been deleted. A process that had already opened that file would lock it
    /// next, although it no longer excludes anyone. A length other than zero tells it to open the path again.
    /// </summary>
    public void MarkAsRemoved() => _file.SetLength(1);

    public void Dispose() => _file.Dispose();

    private static bool TryCreateFolderOf(string path)
    {
        try
        {
            Paths.CreateParent(path);
            return true;
        }
        catch (IOException e) when (e.HResult == AlreadyExists && !File.Exists(Path.GetDirectoryName(path)))
        {
            // The folder existed when mkdir ran, and another process removed it before .NET looked at it.
            return false;
        }
    }

    /// <summary>Tells contention, which is worth another attempt, from a failure that the user must hear of.</summary>
    private static bool IsCausedByAnotherHolder(IOException e, string path)
    {
        var wasRemoved = e is DirectoryNotFoundException or FileNotFoundException;
        var isLocked = e.HResult is WouldBlockOnLinux or WouldBlockOnMacOS;
        var existsButDoesNotOpen = !Disk.IsFull(e) && File.Exists(path);
        return wasRemoved || isLocked || existsButDoesNotOpen;
    }
}
