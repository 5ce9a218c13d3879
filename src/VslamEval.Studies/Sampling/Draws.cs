using System.Globalization;
using System.Runtime.InteropServices;

namespace VslamEval.Studies;

internal static class Draws
{
    /// <summary>By Box and Muller's method.</summary>
    public static double Normal(this Random random, double deviation) => deviation * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());

    /// <summary>A seed of its own for each name. Generators with neighbouring seeds would be correlated.</summary>
    public static int Seed(FormattableString name) => int.Parse(ContentHash.Of(FormattableString.Invariant(name))[..7], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
}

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
