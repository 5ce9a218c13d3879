using CliWrap.Buffered;

namespace VslamEval.Processes.Slurm;

/// <summary>A job that has been submitted to Slurm. This is the one place that calls Slurm's programs.</summary>
internal sealed class SlurmJob
{
    // The pause between two polls of the queue grows, so that a long job puts little load on the controller.
    private const double FirstPauseSeconds = 0.5;
    private const double PauseGrowth = 1.05;
    private const double LongestPauseSeconds = 15;

    /// <summary>How often the queue is polled for a cancelled job to leave it.</summary>
    private const int MaxPollsAfterCancel = 20;

    private static readonly TimeSpan PauseAfterCancel = TimeSpan.FromMilliseconds(500);

    /// <summary>The options that direct a command to the job's cluster, where there are several.</summary>
    private readonly string[] _clusterOptions;

    private SlurmJob(string id, string[] clusterOptions)
    {
        Id = id;
        _clusterOptions = clusterOptions;
    }

    public string Id { get; }

    /// <summary>Calls <c>sbatch</c> with these arguments, which must include <c>--parsable</c>.</summary>
    public static async Task<SlurmJob> SubmitAsync(string[] arguments)
    {
        var result = await CallAsync("sbatch", arguments);
        if (!result.IsSuccess)
        {
            throw new ToolException(
                "sbatch refused the job. Check the --sbatch options and --tasks. "
                    + $"It said:\n  {result.StandardError.Trim()}"
            );
        }

        // The last line is "ID" or "ID;CLUSTER".
        var lastLine = result.StandardOutput.Trim().Split('\n')[^1];
        var fields = lastLine.Split(';');
        string[] clusterOptions = [.. fields.Skip(1).Select(cluster => $"--clusters={cluster}")];
        return new SlurmJob(fields[0], clusterOptions);
    }

    /// <summary>
    /// Waits until the job has left the queue, and calls <paramref name="onPoll"/> each time that it is still there. If
    /// the wait is cancelled or fails, the job is cancelled too.
    /// </summary>
    public async Task WaitAsync(Action onPoll, CancellationToken cancellation)
    {
        try
        {
            var pauseSeconds = FirstPauseSeconds;
            while (await IsQueuedAsync())
            {
                onPoll();
                await Task.Delay(TimeSpan.FromSeconds(pauseSeconds), cancellation);
                pauseSeconds = Math.Min(LongestPauseSeconds, PauseGrowth * pauseSeconds);
            }
        }
        catch
        {
            await CancelAsync();
            throw;
        }
    }

    /// <summary>Cancels the job, and gives its tasks some time to end.</summary>
    private async Task CancelAsync()
    {
        await CallAsync("scancel", [.. _clusterOptions, Id]);
        for (var polls = 0; polls < MaxPollsAfterCancel && await IsQueuedAsync(); polls++)
        {
            await Task.Delay(PauseAfterCancel, CancellationToken.None);
        }
    }

    /// <summary>Whether any task of the job is waiting or running.</summary>
    private async Task<bool> IsQueuedAsync()
    {
        var result = await CallAsync("squeue", [.. _clusterOptions, "--noheader", "--format=%i", $"--jobs={Id}"]);
        if (result.IsSuccess)
        {
            return result.StandardOutput.Contains(Id, StringComparison.Ordinal);
        }

        // A job that the controller has forgotten is over. A controller that does not answer says nothing about it.
        var isForgotten = result.StandardError.Contains("Invalid job id", StringComparison.Ordinal);
        return !isForgotten;
    }

    /// <summary>
    /// Runs one of Slurm's programs to its end. That is never cancelled: if a job is submitted just as Ctrl-C comes, we
    /// must still learn its id in order to cancel it.
    /// </summary>
    private static async Task<BufferedCommandResult> CallAsync(string name, string[] arguments)
    {
        var program = ChildProcess.Find(name);
        if (program is null)
        {
            throw new ToolException(
                $"Slurm's {name} is not on the PATH. Run this on a login node, or leave out --executor slurm."
            );
        }

        var command = ChildProcess.Wrap(program, arguments, Environment.CurrentDirectory);
        return await command.ExecuteBufferedAsync(CancellationToken.None);
    }
}
