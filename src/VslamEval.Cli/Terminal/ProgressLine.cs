using System.Diagnostics;

namespace VslamEval.Cli;

/// <summary>Progress with the time remaining: a bar on a terminal, and a plain line now and then where output is redirected.</summary>
internal sealed class ProgressLine(string activity, string unit) : IDisposable
{
    private const int BarWidth = 24;

    private readonly Stopwatch _clock = new();
    private readonly Lock _gate = new();
    private double _nextReport = Terminal.IsInteractive ? 0 : 3;

    public static string Duration(double seconds) =>
        seconds < 10 ? $"{seconds:F1} s"
        : seconds < 120 ? $"{seconds:F0} s"
        : seconds < 7200 ? $"{seconds / 60:F0} min"
        : $"{seconds / 3600:F1} h";

    public void Report(long done, long total)
    {
        lock (_gate)
        {
            _clock.Start();
            var seconds = _clock.Elapsed.TotalSeconds;
            if (seconds < _nextReport)
            {
                return;
            }

            var counts =
                $"{done}/{total} {unit}"
                + (done > 0 && seconds > 1 ? $", {Duration(seconds * (total - done) / done)} left" : "");
            if (Terminal.IsInteractive)
            {
                Terminal.Status(
                    $"{activity} [{new string('#', (int)(BarWidth * done / total)).PadRight(BarWidth, '.')}] {counts}"
                );
                _nextReport = seconds + 0.1;
            }
            else
            {
                Terminal.Note($"{activity}: {counts}");
                _nextReport = seconds + Math.Clamp(seconds / 5, 10, 300);
            }
        }
    }

    public void Dispose() => Terminal.ClearStatus();
}
