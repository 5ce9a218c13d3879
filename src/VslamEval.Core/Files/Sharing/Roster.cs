using System.Diagnostics;

namespace VslamEval.Files.Sharing;

/// <summary>Tells one worker which others are in its folder, and whether they still live.</summary>
/// <remarks>
/// A worker on this machine is looked up among its processes. One on another machine lives if its lock is held. But a
/// free lock proves nothing, since many network file systems have no locks, or keep them within each machine. Its
/// heartbeat decides then.
/// </remarks>
/// <param name="folder">The folder that holds each worker's <see cref="Presence"/>.</param>
/// <param name="own">The presence of the worker that asks.</param>
internal sealed class Roster(string folder, Presence own)
{
    /// <summary>A worker that has been silent for this long keeps nobody out any more.</summary>
    public static readonly TimeSpan MaxSilence = TimeSpan.FromSeconds(30);

    /// <summary>Its scratch files are kept for longer, since it may only be suspended.</summary>
    private static readonly TimeSpan MaxSilenceOfScratch = TimeSpan.FromHours(1);

    /// <summary>A living worker shows a heartbeat within this time, so only a longer wait needs explaining.</summary>
    private static readonly TimeSpan WaitBeforeNote = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan WatchPeriod = TimeSpan.FromMilliseconds(200);

    /// <summary>The other workers that have not left in good order, living or not.</summary>
    public List<WorkerName> Others()
    {
        var presences = SharedFiles.List(folder).Where(path => Path.GetExtension(path) == Presence.Extension);
        return [.. presences.Select(WorkerName.OwnerOf).OfType<WorkerName>().Where(worker => worker != own.Name)];
    }

    /// <summary>Answers at once, and so takes a worker with a recent heartbeat for a living one.</summary>
    public bool MayBeAlive(WorkerName worker) => IsHeardWithin(MaxSilence, Observe(worker));

    /// <summary>Whether a worker has ended, or has been silent for so long that its files may go.</summary>
    public bool HasAbandonedScratch(WorkerName worker) => !IsHeardWithin(MaxSilenceOfScratch, Observe(worker));

    /// <summary>Where only the heartbeat can tell, this waits until the next one comes or is overdue.</summary>
    /// <param name="worker">The worker in question.</param>
    /// <param name="onLongWait">Is called once if the answer takes more than a moment.</param>
    public bool IsAlive(WorkerName worker, Action onLongWait)
    {
        var first = Observe(worker);
        var latest = first;
        var clock = Stopwatch.StartNew();
        var isWaitExplained = false;
        while (IsHeardWithin(MaxSilence, latest) && clock.Elapsed < MaxSilence)
        {
            if (latest.IsAlive == true || latest.Heartbeat != first.Heartbeat)
            {
                return true;
            }

            if (!isWaitExplained && clock.Elapsed > WaitBeforeNote)
            {
                onLongWait();
                isWaitExplained = true;
            }

            Thread.Sleep(WatchPeriod);
            latest = Observe(worker);
        }

        return false;
    }

    private bool IsHeardWithin(TimeSpan silence, Observation observation) =>
        observation.IsAlive ?? own.LastHeartbeat - observation.Heartbeat < silence;

    private Observation Observe(WorkerName worker)
    {
        var path = Presence.PathOf(folder, worker);
        if (worker.Process.IsRunning() is { } isRunning)
        {
            return new Observation(IsAlive: isRunning && File.Exists(path));
        }

        try
        {
            // Opening the file tests its lock, and makes a network file system fetch its time anew.
            using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return new Observation(IsAlive: null, File.GetLastWriteTimeUtc(file));
        }
        catch (IOException e) when (SharedFiles.IsLocked(e))
        {
            return new Observation(IsAlive: true);
        }
        catch (IOException e) when (SharedFiles.IsGone(e))
        {
            return new Observation(IsAlive: false);
        }
        catch (UnauthorizedAccessException)
        {
            // Another user's file may be closed to us, but its time is not.
            return new Observation(IsAlive: null, File.GetLastWriteTimeUtc(path));
        }
    }

    /// <summary>Whether a worker lives if that is certain, and otherwise the time of its last heartbeat.</summary>
    private readonly record struct Observation(bool? IsAlive, DateTime Heartbeat = default);
}
