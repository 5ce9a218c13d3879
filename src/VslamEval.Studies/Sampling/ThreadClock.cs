using System.Runtime.InteropServices;

namespace VslamEval.Studies;

/// <summary>Times work by its own thread's CPU clock, so that other work on the machine does not count.</summary>
internal static class ThreadClock
{
    public static (T Result, double Seconds) Time<T>(Func<T> work)
    {
        var start = Now();
        return (work(), Now() - start);
    }

    private static double Now()
    {
        var time = new long[2];
        return !OperatingSystem.IsWindows() && GetTime(OperatingSystem.IsMacOS() ? 16 : 3, time) == 0
            ? time[0] + time[1] / 1e9
            : (double)System.Diagnostics.Stopwatch.GetTimestamp() / System.Diagnostics.Stopwatch.Frequency;
    }

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, [Out] long[] time);
}
