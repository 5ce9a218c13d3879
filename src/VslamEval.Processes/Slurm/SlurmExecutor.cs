namespace VslamEval.Processes.Slurm;

/// <summary>
/// Spreads a command over a Slurm job array. Each task runs this tool on one <see cref="Shard"/> of the work, and
/// writes to a folder that all nodes share. What is done is judged from that folder alone, never from exit codes.
/// </summary>
/// <param name="ToolCommand">The program and arguments that start this tool on any node.</param>
/// <param name="Options">The user's options for <c>sbatch</c>, which are passed on as they are.</param>
/// <param name="Tasks">The size of the array, if the user has chosen one.</param>
/// <param name="Note">Receives a line for the user whenever a job is submitted, or has a new reason to wait.</param>
internal sealed record SlurmExecutor(
    IReadOnlyList<string> ToolCommand,
    IReadOnlyList<string> Options,
    int? Tasks,
    Action<string> Note
)
{
    /// <summary>Slurm's default limit on the size of an array.</summary>
    public const int MaxDefaultTasks = 1000;

    /// <summary>The number of jobs in a row that may finish no item before the command gives up.</summary>
    private const int MaxRoundsWithoutProgress = 2;

    /// <summary>
    /// The number of unfinished items of each shard that a poll looks at. A task works roughly in order, so its next
    /// few items show its progress, and the load on the file server stays low.
    /// </summary>
    private const int PollLookAhead = 8;

    /// <summary>The number of lines from the end of a failed task's output that the error quotes.</summary>
    private const int QuotedLineCount = 8;

    private const string ScriptName = "task.sh";

    // The script is fixed. The working folder, the number of shards and the command reach it as arguments.
    // It tells .NET how many cores the task has, since without a cgroup .NET would count all those of the node.
    private const string Script = """
        #!/bin/sh
        cd "$1" || exit 1
        count=$2
        shift 2
        export DOTNET_PROCESSOR_COUNT="${SLURM_CPUS_ON_NODE:-1}"
        exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$count"

        """;

    /// <summary>These would keep the job's id from us, and no later option undoes them. We wait in any case.</summary>
    private static readonly string[] IgnoredOptions = ["--wait", "-W", "--quiet", "-Q"];

    /// <summary>
    /// Submits a task for each shard that has items, and waits. Shards that still have items left are then submitted
    /// again, for as long as that makes progress.
    /// </summary>
    /// <param name="arguments">The tool's arguments, to which each task adds its shard.</param>
    /// <param name="tasks">The number of shards.</param>
    /// <param name="items">The items that are still to be done.</param>
    /// <param name="numberOf">Gives an item's number, which decides its shard.</param>
    /// <param name="isDone">Tells from the shared folder whether an item is done.</param>
    /// <param name="scratch">A shared folder for the script and the tasks' output.</param>
    /// <param name="progress">Receives the number of items done, and the number of all items.</param>
    /// <param name="cancellation">Cancels the job.</param>
    public async Task RunAsync<T>(
        string[] arguments,
        int tasks,
        IReadOnlyList<T> items,
        Func<T, int> numberOf,
        Func<T, bool> isDone,
        string scratch,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        await File.WriteAllTextAsync(Path.Combine(scratch, ScriptName), Script, cancellation);
        var pending = new PendingShards<T>(items, item => numberOf(item) % tasks, isDone);

        var roundsWithoutProgress = 0;
        for (var round = 0; pending.ItemCount > 0; round++)
        {
            var itemCountBefore = pending.ItemCount;
            var shards = pending.Shards();
            var sbatchArguments = SbatchArguments(shards, tasks, arguments, scratch);
            using var job = await SlurmJob.SubmitAsync(sbatchArguments, Note, cancellation);
            var verb = round == 0 ? "submitted" : "resubmitted";
            Note($"{verb} job {job.Id} with {shards.Count} of {tasks} tasks");

            await job.WaitAsync(() => UpdateProgress(PollLookAhead), cancellation);
            UpdateProgress(lookAhead: int.MaxValue);

            var madeProgress = pending.ItemCount < itemCountBefore;
            roundsWithoutProgress = madeProgress ? 0 : roundsWithoutProgress + 1;
            if (roundsWithoutProgress == MaxRoundsWithoutProgress)
            {
                throw NoProgress(shards, scratch);
            }
        }

        void UpdateProgress(int lookAhead)
        {
            pending.RemoveFinishedItems(lookAhead);
            progress(items.Count - pending.ItemCount, items.Count);
        }
    }

    private string[] SbatchArguments(List<int> shards, int shardCount, string[] toolArguments, string scratch)
    {
        // Of two equal options the later one wins. So the user may change the job's name, but not what we rely on.
        string[] options =
        [
            "--job-name=vslameval",
            .. Options.Where(option => !IgnoredOptions.Contains(option)),
            "--parsable",
            $"--array={string.Join(',', shards)}",
            $"--chdir={scratch}",
            "--output=task-%a.txt",
        ];
        string[] scriptArguments = [Environment.CurrentDirectory, $"{shardCount}", .. ToolCommand, .. toolArguments];
        return [.. options, Path.Combine(scratch, ScriptName), .. scriptArguments];
    }

    private static ToolException NoProgress(List<int> failedShards, string scratch)
    {
        var example = failedShards[0];
        var lastLines = QuoteOutput(Path.Combine(scratch, $"task-{example}.txt"));
        return new ToolException(
            $"{failedShards.Count} tasks failed {MaxRoundsWithoutProgress} times without getting further. "
                + $"The same command resumes. Task {example} said:\n{lastLines}"
        );
    }

    private static string QuoteOutput(string outputFile)
    {
        if (!File.Exists(outputFile))
        {
            return "  nothing. Check that the nodes see this folder and this program under the same paths.";
        }

        return OutputLines.QuoteEnd(outputFile, QuotedLineCount);
    }
}
