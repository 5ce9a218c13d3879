using System.Text.RegularExpressions;
using CliWrap;
using VslamEval.Files;
using VslamEval.Processes;

namespace VslamEval.Rendering.PovRay.Running;

/// <summary>One run of POV-Ray, from its start to what it has said.</summary>
/// <param name="Options">Its command line.</param>
/// <param name="Folder">Its working folder.</param>
/// <param name="Images">Takes its standard output, to which it writes images.</param>
/// <param name="Watch">Follows it while it runs.</param>
internal sealed partial record PovRayRun(
    IReadOnlyList<string> Options,
    string Folder,
    PipeTarget Images,
    PovRayWatch? Watch = null
)
{
    private const int MaxStarts = 5;

    /// <summary>How many of POV-Ray's last lines are kept.</summary>
    private const int KeptLines = 200;

    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan WaitForInterrupt = TimeSpan.FromSeconds(0.3);

    /// <summary>
    /// Runs POV-Ray, and starts it again if it times out as it starts. That is safe, since it has then read no scene
    /// and written no image.
    /// </summary>
    public async Task<PovRayMessages> ExecuteAsync(string program, CancellationToken cancellation)
    {
        for (var start = 1; ; start++)
        {
            var messages = await ExecuteOnceAsync(program, cancellation);
            if (!messages.StartTimedOut)
            {
                return messages;
            }

            if (start == MaxStarts)
            {
                throw new ToolException(
                    $"POV-Ray timed out as it started, {MaxStarts} times in a row. "
                        + $"Lower --jobs, or wait until the machine is less busy. Its last words:\n{messages.LastWords}"
                );
            }
        }
    }

    private static async Task WatchCpuTimeAsync(CommandTask<CommandResult> process, Action<double> report)
    {
        while (true)
        {
            var first = await Task.WhenAny(process.Task, Task.Delay(WatchInterval, CancellationToken.None));
            if (first == process.Task)
            {
                return;
            }

            report(ProcessTree.CpuSeconds(process.ProcessId));
        }
    }

    [GeneratedRegex(@"Rendered (?<done>\d+) of (?<all>\d+) pixels")]
    private static partial Regex ProgressLine();

    private async Task<PovRayMessages> ExecuteOnceAsync(string program, CancellationToken cancellation)
    {
        var lines = new RecentLines(KeptLines);
        using var killSwitch = new KillSwitch(cancellation);
        var process = ChildProcess
            .Wrap(program, Arguments(), Folder, startsOthers: false)
            .WithStandardOutputPipe(Images)
            .WithStandardErrorPipe(OutputLines.To(line => TakeLine(line, lines)))
            .ExecuteAsync(killSwitch.Token);
        if (Watch?.CpuSeconds is { } reportCpuSeconds)
        {
            await WatchCpuTimeAsync(process, reportCpuSeconds);
        }

        var result = await process;
        var messages = new PovRayMessages(result.ExitCode, lines.Lines);
        if (result.ExitCode != 0 && messages.Error is null)
        {
            // Ctrl-C reaches POV-Ray and us in either order. Waiting for it keeps it from passing for a crash.
            await Task.Delay(WaitForInterrupt, cancellation);
        }

        return messages;
    }

    private string[] Arguments()
    {
        string[] progress = Watch?.ShareRendered is null ? [] : [PovRayOptions.PrintProgress];
        return [.. PovRayOptions.Unattended, .. Options, .. progress];
    }

    /// <summary>Reports a line of progress to whoever asked for that, and keeps any other line.</summary>
    private void TakeLine(string line, RecentLines lines)
    {
        if (Watch?.ShareRendered is { } reportShare && ProgressLine().Match(line) is { Success: true } progress)
        {
            var donePixels = double.Parse(progress.Groups["done"].Value, provider: null);
            var allPixels = double.Parse(progress.Groups["all"].Value, provider: null);
            reportShare(donePixels / allPixels);
            return;
        }

        lines.Add(line);
    }
}

/// <summary>What a caller wants to know about a POV-Ray process while it runs.</summary>
/// <param name="CpuSeconds">Gets the CPU time that it has used, several times a second.</param>
/// <param name="ShareRendered">Gets the share of its image that is done.</param>
internal sealed record PovRayWatch(Action<double>? CpuSeconds = null, Action<double>? ShareRendered = null);
