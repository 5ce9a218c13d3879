using System.Diagnostics;
using System.Runtime.InteropServices;

namespace VslamEval.Studies.Sampling;

/// <summary>
/// Times work by the CPU clock of its own thread, so that other work on the machine does not count. It must be read on
/// the thread that started it. Where there is no such clock, as on Windows, it measures wall time.
/// </summary>
internal readonly struct ThreadStopwatch
{
    // The values of CLOCK_THREAD_CPUTIME_ID.
    private const int LinuxThreadClock = 3;
    private const int MacThreadClock = 16;

    private readonly double _startSeconds;

    private ThreadStopwatch(double startSeconds) => _startSeconds = startSeconds;

    public static ThreadStopwatch StartNew() => new(ReadClock());

    public double ElapsedSeconds() => ReadClock() - _startSeconds;

    private static double ReadClock()
    {
        if (!OperatingSystem.IsWindows())
        {
            var clock = OperatingSystem.IsMacOS() ? MacThreadClock : LinuxThreadClock;
            var secondsAndNanoseconds = new long[2];
            if (GetTime(clock, secondsAndNanoseconds) == 0)
            {
                return secondsAndNanoseconds[0] + secondsAndNanoseconds[1] / 1e9;
            }
        }

        return (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;
    }

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, [Out] long[] time);
}
