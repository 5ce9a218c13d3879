using System.Text.RegularExpressions;
using CliWrap.Buffered;

namespace VslamEval.Processes.Slurm;

/// <summary>
/// A job that has been submitted to Slurm. Until it is disposed, an interrupted process does not end without having
/// cancelled it.
/// </summary>
internal sealed partial class SlurmJob : IDisposable
{
    // The pause between two polls of the queue grows, so that a long job puts little load on the controller.
    private const double FirstPauseSeconds = 0.5;
    private const double PauseGrowth = 1.05;
    private const double LongestPauseSeconds = 15;

    /// <summary>How often the queue is polled for a cancelled job to leave it.</summary>
    private const int MaxPollsAfterCancel = 20;

    /// <summary>A task's id, its state, and its reason to wait. That comes last, since it may have spaces.</summary>
    private const string QueueFormat = "%i %T %r";

    private static readonly TimeSpan PauseAfterCancel = TimeSpan.FromMilliseconds(500);

    /// <summary>The options that direct a command to the job's cluster, where there are several.</summary>
    private readonly string[] _clusterOptions;

    private readonly Action<string> _note;
    private readonly Duty _cancelling;

    /// <summary>The kinds of reasons and the faults that the user has heard of.</summary>
    private readonly HashSet<string> _toldTopics = [];

    private SlurmJob(string id, string[] clusterOptions, Action<string> note)
    {
        Id = id;
        _clusterOptions = clusterOptions;
        _note = note;
        _cancelling = new Duty(
            awaited: $"Slurm to cancel job {id}",
            remedy: $"job {id} may still be in the queue. Cancel it with `{CommandText("scancel")}`."
        );
    }

    public string Id { get; }

    /// <summary>Submits a job.</summary>
    /// <param name="arguments">The arguments of <c>sbatch</c>, which must include <c>--parsable</c>.</param>
    /// <param name="note">Receives the lines that tell the user why the job waits.</param>
    /// <param name="cancellation">Counts only before the call, since a job cannot be cancelled without its id.</param>
    public static async Task<SlurmJob> SubmitAsync(
        string[] arguments,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        using var submitting = new Duty(
            awaited: "sbatch to name the job, so that it can be cancelled",
            remedy: "a job may have been submitted. Look for it with `squeue --me`, and cancel it with scancel."
        );
        cancellation.ThrowIfCancellationRequested();

        var result = await SlurmPrograms.CallAsync("sbatch", arguments, CancellationToken.None);
        var idLine = JobIdLine().Match(result.StandardOutput);
        if (!result.IsSuccess || !idLine.Success)
        {
            var fault = result.IsSuccess ? "named no job" : "refused the job";
            var answer = $"{result.StandardOutput}{result.StandardError}".Trim();
            throw new ToolException(
                $"sbatch {fault}. Check the --sbatch options, the SBATCH_ variables and --tasks. It said:\n  {answer}"
            );
        }

        var cluster = idLine.Groups["cluster"];
        string[] clusterOptions = cluster.Success ? [$"--clusters={cluster.Value}"] : [];
        return new SlurmJob(idLine.Groups["id"].Value, clusterOptions, note);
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
            while (await LookAndExplainAsync(cancellation))
            {
                // A file server that hangs must not keep the job from being cancelled.
                await Task.Run(onPoll, cancellation).WaitAsync(cancellation);
                await Task.Delay(TimeSpan.FromSeconds(pauseSeconds), cancellation);
                pauseSeconds = Math.Min(LongestPauseSeconds, PauseGrowth * pauseSeconds);
            }
        }
        catch
        {
            await CancelAsync();
            throw;
        }
        finally
        {
            _cancelling.Dispose();
        }
    }

    public void Dispose() => _cancelling.Dispose();

    /// <summary>Matches "ID" or "ID;CLUSTER". A site's own scripts may print other lines around it.</summary>
    [GeneratedRegex(@"^(?<id>[0-9]+)(;(?<cluster>\S+))?\s*$", RegexOptions.Multiline | RegexOptions.RightToLeft)]
    private static partial Regex JobIdLine();

    /// <summary>Cancels the job, and gives its tasks some time to end.</summary>
    private async Task CancelAsync()
    {
        var result = await SlurmPrograms.CallAsync("scancel", [.. _clusterOptions, Id], CancellationToken.None);
        if (!result.IsSuccess)
        {
            _note($"warning: {_cancelling.Remedy} scancel said: {result.StandardError.Trim()}");
            return;
        }

        _cancelling.Dispose();
        for (var polls = 0; polls < MaxPollsAfterCancel; polls++)
        {
            if (!IsQueued(await LookAsync(CancellationToken.None)))
            {
                return;
            }

            await Task.Delay(PauseAfterCancel, CancellationToken.None);
        }
    }

    /// <summary>Returns whether the job is still queued, and tells the user of each new reason for a wait.</summary>
    private async Task<bool> LookAndExplainAsync(CancellationToken cancellation)
    {
        var queue = await LookAsync(cancellation);
        var isQueued = IsQueued(queue);
        if (isQueued && !queue.IsSuccess)
        {
            var fault = queue.StandardError.Trim();
            TellOnce(topic: "squeue", $"warning: squeue fails, so job {Id} counts as still queued. It said: {fault}");
        }

        foreach (var reason in TasksIn(queue).Select(task => task.Reason).OfType<WaitReason>())
        {
            TellOnce(reason.Kind, reason.Explain(Id, CommandText("scontrol", "release")));
        }

        return isQueued;
    }

    private Task<BufferedCommandResult> LookAsync(CancellationToken cancellation)
    {
        string[] arguments = [.. _clusterOptions, "--noheader", $"--format={QueueFormat}", $"--jobs={Id}"];
        return SlurmPrograms.CallAsync("squeue", arguments, cancellation);
    }

    /// <summary>Whether any task of the job is waiting or running.</summary>
    private bool IsQueued(BufferedCommandResult queue)
    {
        if (queue.IsSuccess)
        {
            return TasksIn(queue).Any();
        }

        // A job that the controller has forgotten is over. A controller that does not answer says nothing about it.
        var isForgotten = queue.StandardError.Contains("Invalid job id", StringComparison.Ordinal);
        return !isForgotten;
    }

    /// <summary>A line starts with "ID_TASK", or with "ID_[TASKS]" for those that wait together.</summary>
    private IEnumerable<QueuedTask> TasksIn(BufferedCommandResult queue)
    {
        foreach (var line in queue.StandardOutput.Split('\n', StringSplitOptions.TrimEntries))
        {
            var fields = line.Split(' ', count: 3, StringSplitOptions.RemoveEmptyEntries);
            if (fields.Length > 0 && fields[0].Split('_')[0] == Id)
            {
                var state = fields.ElementAtOrDefault(1) ?? "";
                var reason = fields.ElementAtOrDefault(2) ?? "";
                yield return new QueuedTask(WaitReason.Of(state, reason));
            }
        }
    }

    private void TellOnce(string topic, string line)
    {
        if (_toldTopics.Add(topic))
        {
            _note(line);
        }
    }

    /// <summary>A command on this job, as the user would type it.</summary>
    private string CommandText(string program, params string[] words) =>
        string.Join(' ', [program, .. _clusterOptions, .. words, Id]);

    /// <summary>A line of the queue, with the reason for which its tasks wait if there is one.</summary>
    private sealed record QueuedTask(WaitReason? Reason);
}
