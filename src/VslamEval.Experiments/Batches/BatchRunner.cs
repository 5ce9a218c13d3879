using VslamEval.Evaluation;
using VslamEval.Experiments.Comparisons;
using VslamEval.Files;
using VslamEval.Logs;
using VslamEval.Processes;
using VslamEval.Processes.Slurm;
using VslamEval.Sequences;

namespace VslamEval.Experiments.Batches;

/// <summary>How the runs of a batch are made.</summary>
/// <param name="ToolCommand">The program and the first arguments that start this tool.</param>
/// <param name="Jobs">The number of runs at once on this machine.</param>
/// <param name="Retry">Whether a run that crashed or timed out is made again.</param>
/// <param name="Warn">Hears of each run that fails.</param>
/// <param name="Evaluation">How a new run is evaluated. It is no part of a run's fingerprint.</param>
internal sealed record BatchOptions(
    string[] ToolCommand,
    int Jobs,
    bool Retry,
    Action<string> Warn,
    EvaluationOptions Evaluation
);

/// <summary>Makes and evaluates the runs of a batch that are missing or out of date, here or on a cluster.</summary>
internal sealed class BatchRunner(BatchPlan plan, BatchOptions options)
{
    private readonly RunLauncher _launcher = new(options.ToolCommand, plan.TimeLimit, options.Warn);

    /// <summary>Whether the run's folder holds a result that was made from exactly what the plan asks for.</summary>
    public bool IsDone(PlannedRun run)
    {
        if (!File.Exists(Path.Combine(run.Experiment.Sequence, Sequence.FileName)))
        {
            return false;
        }

        var outcome = ProcessRecord.Load(run.Folder);
        if (outcome is null || (options.Retry && outcome.ExitCode != 0))
        {
            return false;
        }

        var mark = BatchMark.Load(run.Folder);
        return mark?.Key == RunFingerprint.Of(run, outcome, plan.TimeLimit);
    }

    /// <summary>Makes the runs on this machine, and returns how many had to be made.</summary>
    public Task<int> RunHereAsync(WorkFolder work, Action<long, long> progress, CancellationToken cancellation) =>
        RunInParallelAsync(plan.Runs, work, progress, cancellation);

    /// <summary>Makes one shard's share of the runs, and returns how many had to be made.</summary>
    public Task<int> RunShardAsync(
        Shard shard,
        WorkFolder work,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        RequireRenderedSequences();
        var families = NumberReplayFamilies();
        var ownRuns = plan.Runs.Where(run => shard.Has(families[run.Folder])).ToList();
        return RunInParallelAsync(ownRuns, work, progress, cancellation);
    }

    /// <summary>Has the tasks of a Slurm job array make the runs, and returns how many had to be made.</summary>
    /// <param name="cluster">Submits the array and waits for it.</param>
    /// <param name="taskArguments">The arguments of this tool for each task, which adds its own shard.</param>
    /// <param name="work">Scratch space that all nodes share.</param>
    /// <param name="progress">Gets the number of runs made, and the number to make.</param>
    /// <param name="cancellation">Cancels the job.</param>
    public async Task<int> RunOnClusterAsync(
        SlurmExecutor cluster,
        string[] taskArguments,
        WorkFolder work,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        // Without the old marks, the tasks need no --retry, and a mark that appears shows that its run has been made.
        var dueRuns = FindDueRuns();
        foreach (var run in dueRuns)
        {
            BatchMark.Delete(run.Folder);
        }

        var families = NumberReplayFamilies();
        var familyCount = families.Values.Max() + 1;
        var taskCount = cluster.Tasks ?? Math.Min(familyCount, SlurmExecutor.MaxDefaultTasks);
        await cluster.RunAsync(
            taskArguments,
            taskCount,
            dueRuns,
            numberOf: run => families[run.Folder],
            isDone: run => BatchMark.Load(run.Folder) is not null,
            work.CreateScratchFolder(),
            progress,
            cancellation
        );
        return dueRuns.Count;
    }

    /// <summary>The runs that are not done, and those that replay a log which is about to be made again.</summary>
    private List<PlannedRun> FindDueRuns()
    {
        var dueRuns = new List<PlannedRun>();
        var dueLogs = new HashSet<string>();
        foreach (var run in plan.Runs)
        {
            var replaysDueLog = run.ReplayedLog is not null && dueLogs.Contains(run.ReplayedLog);
            if (replaysDueLog || !IsDone(run))
            {
                dueRuns.Add(run);
                dueLogs.Add(run.Folder);
            }
        }

        return dueRuns;
    }

    /// <summary>
    /// A run and all runs that replay it form a family. Shards are dealt whole families, so that one worker makes them
    /// in order. Returns the number of each run's family, by the run's folder.
    /// </summary>
    private Dictionary<string, int> NumberReplayFamilies()
    {
        var families = new Dictionary<string, int>();
        var familyCount = 0;
        foreach (var run in plan.Runs)
        {
            if (run.ReplayedLog is not null && families.TryGetValue(run.ReplayedLog, out var family))
            {
                families[run.Folder] = family;
            }
            else
            {
                families[run.Folder] = familyCount;
                familyCount++;
            }
        }

        return families;
    }

    private void RequireRenderedSequences()
    {
        foreach (var sequence in plan.Sequences)
        {
            if (sequence.Setup is not null && !sequence.Exists)
            {
                throw new Place(sequence.Folder).Error(
                    "this sequence is not rendered yet, and a shard only makes runs. "
                        + "Run the batch with --render-only first, which also takes --shard."
                );
            }

            // A damaged sequence is refused here, before it can fail each of its runs.
            Sequence.Load(sequence.Folder);
        }
    }

    /// <summary>Starts each run as soon as a job slot is free and the log that it replays is finished.</summary>
    private async Task<int> RunInParallelAsync(
        IReadOnlyList<PlannedRun> runs,
        WorkFolder work,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        using var slots = new SemaphoreSlim(options.Jobs);
        var finishedCount = 0;
        progress(finishedCount, Math.Max(1, runs.Count));

        async Task<bool> RunInTurnAsync(PlannedRun run, Task replayedRun)
        {
            await replayedRun;
            await slots.WaitAsync(cancellation);
            try
            {
                var wasMade = await BringUpToDateAsync(run, work, cancellation);
                progress(Interlocked.Increment(ref finishedCount), runs.Count);
                return wasMade;
            }
            finally
            {
                slots.Release();
            }
        }

        var tasksByLog = new Dictionary<string, Task<bool>>();
        foreach (var run in runs)
        {
            var replayedRun = tasksByLog.GetValueOrDefault(run.ReplayedLog ?? "") ?? Task.CompletedTask;
            tasksByLog[run.Folder] = Task.Run(() => RunInTurnAsync(run, replayedRun), cancellation);
        }

        var outcomes = await Task.WhenAll(tasksByLog.Values);
        return outcomes.Count(wasMade => wasMade);
    }

    /// <summary>Makes and evaluates the run, unless that has been done. Returns whether it had to be made.</summary>
    private async Task<bool> BringUpToDateAsync(PlannedRun run, WorkFolder work, CancellationToken cancellation)
    {
        var isDue = !IsDone(run);
        if (isDue)
        {
            await _launcher.RunAsync(run, work.CreateScratchFolder(), cancellation);
        }

        // The evaluation cannot wait for the comparison, since the runs that replay this log need its truth.
        await RunEvaluator.EvaluateIfNewAsync(run.Folder, options.Evaluation, cancellation);
        return isDue;
    }
}
