using Microsoft.Win32.SafeHandles;

namespace VslamEval.Files.Sharing;

/// <summary>Operations on files in a folder that other workers may create, fill or remove at any moment.</summary>
internal static class SharedFiles
{
    /// <summary>EEXIST.</summary>
    private const int AlreadyExists = 17;

    /// <summary>ESTALE on Linux, which NFS gives for what another machine has deleted.</summary>
    private const int StaleHandleOnLinux = 116;

    /// <summary>ESTALE on macOS.</summary>
    private const int StaleHandleOnMacOS = 70;

    /// <summary>EWOULDBLOCK on Linux.</summary>
    private const int WouldBlockOnLinux = 11;

    /// <summary>EWOULDBLOCK on macOS.</summary>
    private const int WouldBlockOnMacOS = 35;

    /// <summary>ERROR_SHARING_VIOLATION on Windows.</summary>
    private const int SharingViolation = unchecked((int)0x80070020);

    private const int MaxCreateAttempts = 50;

    private static readonly TimeSpan CreateRetryDelay = TimeSpan.FromMilliseconds(10);

    /// <summary>Creates a file and its folder, and locks the file if the file system has locks.</summary>
    public static SafeFileHandle CreateLocked(string path)
    {
        for (var attempts = 1; ; attempts++)
        {
            try
            {
                Paths.CreateParent(path);
                return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException e) when (attempts < MaxCreateAttempts && IsCausedByAnotherWorker(e))
            {
                Thread.Sleep(CreateRetryDelay);
            }
        }
    }

    /// <summary>The paths of all that a folder holds, or none if it has gone.</summary>
    public static string[] List(string folder)
    {
        try
        {
            return Directory.GetFileSystemEntries(folder);
        }
        catch (IOException e) when (IsGone(e))
        {
            return [];
        }
    }

    /// <summary>The text of a file, or null if there is no such file.</summary>
    public static string? TryRead(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (IOException e) when (IsGone(e))
        {
            return null;
        }
    }

    /// <summary>Deletes a file, or a folder with all in it. What resists is left to the next worker.</summary>
    public static void TryDelete(string path)
    {
        if (Directory.Exists(path))
        {
            IgnoreFailure(() => Directory.Delete(path, recursive: true));
        }
        else
        {
            IgnoreFailure(() => File.Delete(path));
        }
    }

    /// <summary>The system tests and deletes in one step, so this cannot hit a worker that is just arriving.</summary>
    public static void DeleteIfEmpty(string folder) => IgnoreFailure(() => Directory.Delete(folder));

    public static bool IsGone(IOException e) =>
        e is FileNotFoundException or DirectoryNotFoundException
        || e.HResult is StaleHandleOnLinux or StaleHandleOnMacOS;

    public static bool IsLocked(IOException e) =>
        e.HResult is WouldBlockOnLinux or WouldBlockOnMacOS or SharingViolation;

    /// <summary>Another worker has removed the empty folder while it was created, or is testing the lock.</summary>
    private static bool IsCausedByAnotherWorker(IOException e) =>
        IsGone(e) || IsLocked(e) || e.HResult == AlreadyExists;

    private static void IgnoreFailure(Action delete)
    {
        try
        {
            delete();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // It is in use, or another user's, or another worker was faster.
        }
    }
}
