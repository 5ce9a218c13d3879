using Microsoft.Win32.SafeHandles;

namespace VslamEval.Files.Sharing;

/// <summary>
/// The file by which a worker shows that it is in a folder. The worker holds a lock on it, and touches it in a steady
/// heartbeat for those whom the lock does not reach.
/// </summary>
internal sealed class Presence : IDisposable
{
    public const string Extension = ".alive";

    private static readonly TimeSpan HeartbeatPeriod = TimeSpan.FromSeconds(2);

    private readonly string _path;
    private readonly IDisposable _leftover;
    private readonly SafeFileHandle _file;
    private readonly ManualResetEventSlim _leaving = new();
    private readonly Thread _heart;

    /// <summary>Creates the file, and the folder if necessary.</summary>
    public Presence(string folder, WorkerName name)
    {
        Name = name;
        _path = PathOf(folder, name);
        _leftover = Leftovers.Track(_path);
        _file = SharedFiles.CreateLocked(_path);

        // The pool's threads may all be busy for longer than others wait for a heartbeat.
        _heart = new Thread(Beat) { IsBackground = true };
        _heart.Start();
    }

    public WorkerName Name { get; }

    /// <summary>The time on the file server's clock, which stamps all heartbeats and may differ from ours.</summary>
    public DateTime LastHeartbeat => File.GetLastWriteTimeUtc(_file);

    public static string PathOf(string folder, WorkerName name) => Path.Combine(folder, $"{name}{Extension}");

    public void Dispose()
    {
        if (_file.IsClosed)
        {
            return;
        }

        _leaving.Set();
        _heart.Join();
        _leaving.Dispose();

        // A network file system would keep a file that is deleted while it is open.
        _file.Dispose();
        SharedFiles.TryDelete(_path);
        _leftover.Dispose();
    }

    private void Beat()
    {
        for (var beats = 1L; !_leaving.Wait(HeartbeatPeriod); beats++)
        {
            try
            {
                // A new length goes to the file server at once, whereas written bytes would wait in a cache.
                RandomAccess.SetLength(_file, beats % 2);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                // The next heartbeat may get through, and a lasting fault will stop the work itself.
            }
        }
    }
}
