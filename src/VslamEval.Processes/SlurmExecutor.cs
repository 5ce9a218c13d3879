using CliWrap;
using CliWrap.Buffered;

namespace VslamEval.Processes;

/// <summary>Has a command's shards done by a Slurm job array, over a folder that all nodes share.</summary>
/// <param name="Self">The words that start this tool, on every node.</param>
/// <param name="Options">For <c>sbatch</c>, as they are.</param>
/// <param name="Tasks">The array's size, if the user says.</param>
/// <param name="Note">Gets what is going on.</param>
internal sealed record SlurmExecutor(
    IReadOnlyList<string> Self,
    IReadOnlyList<string> Options,
    int? Tasks,
    Action<string> Note
)
{
    /// <summary>Slurm's default limit on an array.</summary>
    public const int MaxDefaultTasks = 1000;

    private const int MaxFruitlessRounds = 2;

    // The script is fixed; the folder and the command reach it as arguments. Without a cgroup, .NET would count all the node's cores.
    private const string Script = """
        #!/bin/sh
        cd "$1" || exit 1
        count=$2
        shift 2
        export DOTNET_PROCESSOR_COUNT="${SLURM_CPUS_ON_NODE:-1}"
        exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$count"

        """;

    /// <summary>Submits the shards that have items left, and then again those that still have, for as long as that gets anywhere.</summary>
    /// <param name="arguments">The tool's, to which a task adds its shard.</param>
    /// <param name="tasks">The number of shards.</param>
    /// <param name="items">What is to be done.</param>
    /// <param name="numberOf">An item's number, by which it belongs to a shard.</param>
    /// <param name="isDone">Looks into the shared folder.</param>
    /// <param name="scratch">A shared folder for the script and the tasks' output.</param>
    /// <param name="progress">Gets the items done and the items to do.</param>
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
        await File.WriteAllTextAsync(Path.Combine(scratch, "task.sh"), Script, cancellation);
        var shards = items
            .GroupBy(item => numberOf(item) % tasks)
            .OrderBy(shard => shard.Key)
            .Select(shard => (shard.Key, Left: shard.ToList()))
            .ToList();
        int Left() => shards.Sum(shard => shard.Left.Count);

        // A task works roughly in order, so a look at its next few keeps the load on the file server low.
        void Look(int most)
        {
            shards.ForEach(shard =>
            {
                var misses = 0;
                shard.Left.RemoveAll(item => misses < most && (isDone(item) || ++misses < 0));
            });
            progress(items.Count - Left(), items.Count);
        }

        for (var (fruitless, round) = (0, 0); shards.Count > 0; round++)
        {
            var before = Left();
            string[] words =
            [
                "--job-name=vslameval",
                .. Options,
                "--parsable",
                $"--array={string.Join(',', shards.Select(shard => shard.Key))}",
                $"--chdir={scratch}",
                "--output=task-%a.txt",
            ];
            var submitted = await CallAsync(
                "sbatch",
                [
                    .. words,
                    Path.Combine(scratch, "task.sh"),
                    Environment.CurrentDirectory,
                    $"{tasks}",
                    .. Self,
                    .. arguments,
                ]
            );
            var job = submitted.IsSuccess
                ? submitted.StandardOutput.Trim().Split('\n')[^1].Split(';')
                : throw new ToolException(
                    $"sbatch refused the job. Check the --sbatch options and --tasks. It said:\n  {submitted.StandardError.Trim()}"
                );
            Note($"{(round == 0 ? "submitted" : "resubmitted")} job {job[0]} with {shards.Count} of {tasks} tasks");
            await WaitAsync(
                [.. job[1..].Select(cluster => $"--clusters={cluster}")],
                job[0],
                () => Look(8),
                cancellation
            );
            Look(int.MaxValue);
            shards.RemoveAll(shard => shard.Left.Count == 0);
            if (shards.Count > 0 && (fruitless = Left() < before ? 0 : fruitless + 1) == MaxFruitlessRounds)
            {
                var output = Path.Combine(scratch, $"task-{shards[0].Key}.txt");
                var said = File.Exists(output)
                    ? string.Join('\n', File.ReadLines(output).TakeLast(8).Select(line => "  " + line))
                    : "  nothing. Check that the nodes see this folder and this program under the same paths.";
                throw new ToolException(
                    $"{shards.Count} tasks failed {MaxFruitlessRounds} times without getting further. The same command resumes. Task {shards[0].Key} said:\n{said}"
                );
            }
        }
    }

    private static async Task WaitAsync(string[] cluster, string job, Action look, CancellationToken cancellation)
    {
        // A controller that does not answer has not ended the job; one that has forgotten it has.
        async Task<bool> IsQueuedAsync() =>
            await CallAsync("squeue", [.. cluster, "--noheader", "--format=%i", $"--jobs={job}"]) is var queue
            && (
                queue.IsSuccess
                    ? queue.StandardOutput.Contains(job, StringComparison.Ordinal)
                    : !queue.StandardError.Contains("Invalid job id", StringComparison.Ordinal)
            );
        try
        {
            for (var seconds = 0.5; await IsQueuedAsync(); seconds = Math.Min(15, 1.05 * seconds))
            {
                look();
                await Task.Delay(TimeSpan.FromSeconds(seconds), cancellation);
            }
        }
        catch
        {
            await CallAsync("scancel", [.. cluster, job]);
            for (var tries = 0; tries < 20 && await IsQueuedAsync(); tries++)
            {
                await Task.Delay(500, CancellationToken.None);
            }

            throw;
        }
    }

    // Never cancelled: a job that was submitted as Ctrl-C came must still be known, to be cancelled.
    private static async Task<BufferedCommandResult> CallAsync(string program, string[] arguments) =>
        await ChildProcess
            .Wrap(
                ChildProcess.Find(program)
                    ?? throw new ToolException(
                        $"Slurm's {program} is not on the PATH. Run this on a login node, or leave out --executor slurm."
                    ),
                arguments,
                Environment.CurrentDirectory
            )
            .ExecuteBufferedAsync(CancellationToken.None);
}
