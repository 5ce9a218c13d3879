namespace VslamEval.Files.Sharing;

/// <summary>Lets the workers of a folder take turns, without relying on file locks.</summary>
/// <remarks>
/// A worker first puts down a ticket, and then looks for those of others. Of two that come together, at least one
/// therefore sees the other, takes its ticket back, and tries again after a random pause. A dead worker's ticket is
/// ignored, so nobody ever has to break a lock that another may just have taken.
/// </remarks>
/// <param name="folder">The folder of the tickets.</param>
/// <param name="own">The worker that takes its turns here.</param>
/// <param name="roster">Tells whether the owner of a ticket lives.</param>
internal sealed class Gates(string folder, WorkerName own, Roster roster)
{
    // The pause grows, so that a thousand waiting workers neither keep colliding nor load the file server.
    private const int FirstPauseMilliseconds = 20;
    private const int LongestPauseMilliseconds = 1000;

    private int _ticketCount;

    /// <summary>Waits until nobody is inside a gate, and keeps all others out until the result is disposed.</summary>
    public IDisposable Enter(string gate, CancellationToken cancellation)
    {
        var path = Path.Combine(folder, $"{own}.{Interlocked.Increment(ref _ticketCount)}.{gate}");
        var longestPause = FirstPauseMilliseconds;
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            if (TryEnter(path) is { } ticket)
            {
                return ticket;
            }

            cancellation.WaitHandle.WaitOne(Random.Shared.Next(longestPause));
            longestPause = Math.Min(2 * longestPause, LongestPauseMilliseconds);
        }
    }

    private Ticket? TryEnter(string ticketPath)
    {
        if (HasRival(ticketPath))
        {
            return null;
        }

        var ticket = new Ticket(ticketPath);
        if (HasRival(ticketPath))
        {
            ticket.Dispose();
            return null;
        }

        return ticket;
    }

    private bool HasRival(string ticketPath)
    {
        var gate = Path.GetExtension(ticketPath);
        var rivalTickets = SharedFiles
            .List(folder)
            .Where(path => path != ticketPath && Path.GetExtension(path) == gate);
        return rivalTickets.Select(WorkerName.OwnerOf).OfType<WorkerName>().Any(roster.MayBeAlive);
    }

    private sealed class Ticket : IDisposable
    {
        private readonly string _path;
        private readonly IDisposable _leftover;

        public Ticket(string path)
        {
            _path = path;
            _leftover = Leftovers.Track(path);
            SharedFiles.CreateLocked(path).Dispose();
        }

        public void Dispose()
        {
            SharedFiles.TryDelete(_path);
            _leftover.Dispose();
        }
    }
}
