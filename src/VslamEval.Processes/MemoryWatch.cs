using System.Diagnostics;
using CliWrap;

namespace VslamEval.Processes;

/// <summary>Measures the peak memory of a program that we have started.</summary>
/// <remarks>
/// It combines two sources, since neither is enough. Polling the running processes misses whatever happens after the
/// last poll. The system's count for ended children misses nothing, but never lies below our own size, because a child
/// is a copy of us until its program replaces it.
/// </remarks>
internal static class MemoryWatch
{
    // The pause between polls starts short, to catch a brief program, and doubles up to the longest.
    private const int FirstPauseMilliseconds = 5;
    private const int LongestPauseMilliseconds = 100;

    /// <summary>
    /// The factor by which the system's count must exceed our own size to be taken for the program's.
    /// </summary>
    private const double MarginOverOwnSize = 1.1;

    /// <summary>Waits until the program has ended, however it does.</summary>
    /// <returns>The largest resident size of any of its processes in bytes, or null if none was seen.</returns>
    public static async Task<long?> MeasurePeakAsync(CommandTask<CommandResult> running)
    {
        var ownPeak = Process.GetCurrentProcess().PeakWorkingSet64;

        var peak = 0L;
        var pause = FirstPauseMilliseconds;
        while (!await EndsWithinAsync(running.Task, pause))
        {
            peak = Math.Max(peak, ProcessTree.PeakMemory(running.ProcessId));
            pause = Math.Min(2 * pause, LongestPauseMilliseconds);
        }

        var systemCount = ChildProcess.PeakMemory;
        if (systemCount > MarginOverOwnSize * ownPeak)
        {
            peak = Math.Max(peak, systemCount);
        }

        return peak > 0 ? peak : null;
    }

    private static async Task<bool> EndsWithinAsync(Task task, int milliseconds)
    {
        var first = await Task.WhenAny(task, Task.Delay(milliseconds));
        return first == task;
    }
}
