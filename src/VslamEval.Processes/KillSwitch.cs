namespace VslamEval.Processes;

/// <summary>
/// Passes a cancellation on to a running program, so that an <see cref="AbruptExit"/> waits for its end.
/// </summary>
/// <remarks>
/// .NET kills a process in steps: it stops it, lists its children, and only then kills it. If we ended between those
/// steps, the process would stay stopped for ever.
/// </remarks>
internal sealed class KillSwitch : IDisposable
{
    private static readonly Lock Killing = new();

    /// <summary>Listing the children takes milliseconds, and longer only on a machine that is overloaded.</summary>
    private static readonly TimeSpan LongestKill = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenRegistration _registration;

    public KillSwitch(CancellationToken cancellation)
    {
        // The source has no timer or handle to dispose of, and a late cancellation may still reach it.
        var source = new CancellationTokenSource();
        Token = source.Token;
        _registration = cancellation.Register(() => Kill(source));
    }

    /// <summary>The token with which to start the program.</summary>
    public CancellationToken Token { get; }

    /// <summary>
    /// Waits for a kill that is under way, and lets no other begin. The watchdogs end the other programs.
    /// </summary>
    public static void HoldAll() => Killing.TryEnter(LongestKill);

    public void Dispose() => _registration.Unregister();

    private static void Kill(CancellationTokenSource source)
    {
        lock (Killing)
        {
            source.Cancel();
        }
    }
}
