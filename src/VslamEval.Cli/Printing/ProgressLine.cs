using System.Diagnostics;

namespace VslamEval.Cli.Printing;

/// <summary>
/// Shows the progress of one activity with the time remaining: as a bar on a terminal, and as a plain line now and then
/// where the output is redirected. Several threads may report to it.
/// </summary>
/// <param name="activity">What is going on, such as "rendering".</param>
/// <param name="unit">What is counted, such as "frames".</param>
internal sealed class ProgressLine(string activity, string unit) : IDisposable
{
    private const int BarWidth = 24;
    private const double SecondsBetweenBars = 0.1;
    private const double SecondsBeforeEstimate = 1;

    // Short work prints no plain line at all, and long work prints them ever more seldom.
    private const double SecondsBeforeFirstLine = 3;
    private const double MinSecondsBetweenLines = 10;
    private const double MaxSecondsBetweenLines = 300;

    /// <summary>Within those limits, the pause between two lines is this share of the time so far.</summary>
    private const double PauseShare = 0.2;

    private readonly Stopwatch _clock = new();
    private readonly Lock _gate = new();
    private double _nextReportSeconds = Terminal.IsInteractive ? 0 : SecondsBeforeFirstLine;

    /// <summary>A duration in the unit that suits its size.</summary>
    public static string Duration(double seconds) =>
        seconds switch
        {
            < 10 => $"{seconds:F1} s",
            < 2 * 60 => $"{seconds:F0} s",
            < 2 * 3600 => $"{seconds / 60:F0} min",
            _ => $"{seconds / 3600:F1} h",
        };

    /// <summary>The first call starts the clock, so the time of any preparation is not in the estimate.</summary>
    public void Report(long done, long total)
    {
        lock (_gate)
        {
            _clock.Start();
            var elapsedSeconds = _clock.Elapsed.TotalSeconds;
            if (elapsedSeconds < _nextReportSeconds)
            {
                return;
            }

            var counts = DescribeCounts(done, total, elapsedSeconds);
            if (Terminal.IsInteractive)
            {
                Terminal.Status($"{activity} [{Bar(done, total)}] {counts}");
                _nextReportSeconds = elapsedSeconds + SecondsBetweenBars;
            }
            else
            {
                Terminal.Note($"{activity}: {counts}");
                var pause = PauseShare * elapsedSeconds;
                _nextReportSeconds = elapsedSeconds + Math.Clamp(pause, MinSecondsBetweenLines, MaxSecondsBetweenLines);
            }
        }
    }

    public void Dispose() => Terminal.ClearStatus();

    private static string Bar(long done, long total)
    {
        var filledWidth = (int)(BarWidth * done / total);
        return new string('#', filledWidth).PadRight(BarWidth, '.');
    }

    private string DescribeCounts(long done, long total, double elapsedSeconds)
    {
        var counts = $"{done}/{total} {unit}";
        if (done <= 0 || elapsedSeconds <= SecondsBeforeEstimate)
        {
            return counts;
        }

        var remainingSeconds = elapsedSeconds * (total - done) / done;
        return $"{counts}, {Duration(remainingSeconds)} left";
    }
}
