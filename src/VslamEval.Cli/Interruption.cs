using System.Diagnostics;
using System.Runtime.InteropServices;
using VslamEval.Cli.Printing;
using VslamEval.Processes;

namespace VslamEval.Cli;

/// <summary>
/// Ends any command on SIGINT or SIGTERM. The work gets a moment to stop by itself, and then the process ends wherever
/// its threads are. So no reader and no solver has to look at the token for the tool to stop in time.
/// </summary>
internal static class Interruption
{
    public const int ExitCode = 130;

    /// <summary>This leaves most of a second for freeing a large heap and removing the scratch files.</summary>
    private static readonly TimeSpan GracePeriod = TimeSpan.FromMilliseconds(250);

    // Only a duty, such as cancelling a Slurm job, can hold the end up. A slow one is explained, and given up at last.
    private static readonly TimeSpan WaitBeforeNote = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan DutyPollPeriod = TimeSpan.FromMilliseconds(10);

    private static readonly CancellationTokenSource Source = new();

    /// <summary>A registration ends when it is collected, so these are kept for as long as the process runs.</summary>
    private static readonly List<PosixSignalRegistration> Registrations = [];

    private static int _signalCount;

    public static CancellationToken Token => Source.Token;

    /// <summary>The last line that an interrupted command prints.</summary>
    public static string Message { get; set; } = "interrupted";

    public static void Listen()
    {
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal));
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal));
    }

    /// <summary>Does not return if a signal has come.</summary>
    public static void EndIfRequested()
    {
        if (Volatile.Read(ref _signalCount) > 0)
        {
            End();
        }
    }

    private static void OnSignal(PosixSignalContext context)
    {
        context.Cancel = true;
        if (Interlocked.Increment(ref _signalCount) > 1)
        {
            return;
        }

        // The pool may be busy, and cancelling runs the work's own code. So the deadline has a thread to itself.
        new Thread(EndAfterGracePeriod) { IsBackground = true }.Start();
        Source.Cancel();
    }

    private static void EndAfterGracePeriod()
    {
        Thread.Sleep(GracePeriod);
        WaitForDuties(WaitBeforeNote, isGivenUp: () => false);
        if (Duty.Pending is [var duty, ..])
        {
            // Only now does a further signal count, since `timeout` and some schedulers send theirs twice at once.
            var signalsSoFar = Volatile.Read(ref _signalCount);

            // The note is not waited for, since its stream may be blocked.
            Task.Run(() => Terminal.Note($"waiting for {duty.Awaited}; interrupt again to leave at once"));
            WaitForDuties(LongestWait, isGivenUp: () => Volatile.Read(ref _signalCount) > signalsSoFar);
        }

        End();
    }

    private static void WaitForDuties(TimeSpan limit, Func<bool> isGivenUp)
    {
        var clock = Stopwatch.StartNew();
        while (Duty.Pending.Count > 0 && clock.Elapsed < limit && !isGivenUp())
        {
            Thread.Sleep(DutyPollPeriod);
        }
    }

    private static void End()
    {
        string[] lines = [.. Duty.Pending.Select(duty => $"warning: {duty.Remedy}"), Message];
        AbruptExit.Now(Terminal.StatusEraser + string.Join('\n', lines), ExitCode);
    }
}
