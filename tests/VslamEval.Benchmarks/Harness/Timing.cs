using System.Diagnostics;

namespace VslamEval.Benchmarks.Harness;

internal static class Timing
{
    private const double RepeatSeconds = 2;

    /// <summary>
    /// Repeats an action for two seconds, and gives its least time in seconds: compiling and other programs only ever
    /// add to it. <paramref name="prepare"/> runs before each try, and is not timed.
    /// </summary>
    public static double Fastest(Action action, Action? prepare = null)
    {
        var fastest = double.PositiveInfinity;
        var total = Stopwatch.StartNew();
        while (total.Elapsed.TotalSeconds < RepeatSeconds)
        {
            prepare?.Invoke();
            var clock = Stopwatch.StartNew();
            action();
            fastest = Math.Min(fastest, clock.Elapsed.TotalSeconds);
        }

        return fastest;
    }
}
