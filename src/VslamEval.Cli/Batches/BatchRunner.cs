using CliWrap;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Cli;

/// <summary>Carries out a batch's runs. Each is a process of its own, so that its crash, its time and its memory are its own.</summary>
internal sealed class BatchRunner(BatchPlan plan, int jobs, bool retry)
{
    /// <summary>Whether a run has been made on just what it would be made on now.</summary>
    public bool IsDone(PlannedRun run) =>
        File.Exists(Path.Combine(run.Experiment.Sequence, Sequence.FileName))
        && ProcessRecord.Load(run.Folder) is { } record
        && (!retry || record.ExitCode == 0)
        && BatchMark.Load(run.Folder)?.Key == Key(run, record.ExitCode is null);

    /// <summary>Has a cluster make the runs, each task by <paramref name="arguments"/> and its shard. Returns how many that were.</summary>
    public async Task<int> RunAsync(
        SlurmExecutor cluster,
        string[] arguments,
        WorkFolder work,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        // One that replays a log is due when that log is. Without their marks, the tasks need no --retry, and a new mark shows a run as made.
        var due = new Dictionary<string, PlannedRun>();
        plan.Runs.ForEach(run =>
            _ = (due.ContainsKey(run.Experiment.Features ?? "") || !IsDone(run)) && due.TryAdd(run.Folder, run)
        );
        due.Keys.ToList().ForEach(BatchMark.Delete);
        var families = Families();
        await cluster.RunAsync(
            arguments,
            cluster.Tasks ?? Math.Min(families.Values.Max() + 1, SlurmExecutor.MaxDefaultTasks),
            [.. due.Values],
            run => families[run.Folder],
            run => BatchMark.Load(run.Folder) is not null,
            work.Create(),
            progress,
            cancellation
        );
        return due.Count;
    }

    /// <summary>Returns how many runs it had to make.</summary>
    public async Task<int> RunAsync(
        Shard? shard,
        WorkFolder work,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        using var slots = new SemaphoreSlim(jobs);
        var (tasks, finished, made) = (new Dictionary<string, Task>(), 0, 0);
        var families = Families();
        var runs = plan.Runs.FindAll(run => shard?.Has(families[run.Folder]) ?? true);
        progress(0, Math.Max(1, runs.Count));
        async Task OneAsync(PlannedRun run, Task? replayed)
        {
            await (replayed ?? Task.CompletedTask);
            await slots.WaitAsync(cancellation);
            try
            {
                if (!IsDone(run))
                {
                    Interlocked.Increment(ref made);
                    await StartAsync(run, work.Create(), cancellation);
                }

                // Those that replay this log need its truth.
                await CompareCommand.TryEvaluateAsync(run.Folder, new(), cancellation);
                progress(Interlocked.Increment(ref finished), runs.Count);
            }
            finally
            {
                slots.Release();
            }
        }

        foreach (var run in runs)
        {
            var replayed = tasks.GetValueOrDefault(run.Experiment.Features ?? "");
            tasks[run.Folder] = Task.Run(() => OneAsync(run, replayed), cancellation);
        }

        await Task.WhenAll(tasks.Values);
        return made;
    }

    /// <summary>A number for each run's folder, which it shares with the runs that replay it, so that one shard makes them in order.</summary>
    private Dictionary<string, int> Families()
    {
        var (families, count) = (new Dictionary<string, int>(), 0);
        plan.Runs.ForEach(run =>
            families[run.Folder] = families.TryGetValue(run.Experiment.Features ?? "", out var family)
                ? family
                : count++
        );
        return families;
    }

    private string Key(PlannedRun run, bool timedOut)
    {
        var experiment = run.Experiment;
        string?[] files =
        [
            .. run.Command.Where(word => Path.IsPathRooted(word) && File.Exists(word)),
            experiment.Features is { } log ? Path.Combine(log, LogReader.FileName) : null,
        ];
        return ContentHash.Of([
            ContentHash.OfFile(Path.Combine(experiment.Sequence, Sequence.FileName)),
            $"{experiment.System} {experiment.Noise} {experiment.Seed} {experiment.Oracle} {experiment.Sensor}",
            .. new Parameters(experiment.Settings).Effective.Select(pair => $"{pair}"),
            .. run.Variables.Select(variable => $"{variable}"),
            run.System is null ? "" : run.System + Product.Build,
            .. run.Command,
            .. files.Where(File.Exists).Select(file => ContentHash.OfFile(file!)),
            // A longer limit gives a run that timed out another chance, and changes nothing for one that ended.
            timedOut ? $"{plan.TimeLimit}" : "",
        ]);
    }

    private async Task StartAsync(PlannedRun run, string scratch, CancellationToken cancellation)
    {
        BatchMark.Delete(run.Folder);
        var experiment = Path.Combine(scratch, "experiment.xml");
        run.Experiment.Save(experiment);
        string[] system = run.System is null
            ? [.. run.Command]
            : [.. ClusterOptions.Self, "run", "{experiment}", "--system", run.System, "--out", "{log}"];
        string[] arguments =
        [
            "run",
            experiment,
            "--system",
            run.Experiment.System!,
            "--out",
            run.Folder,
            "--timeout",
            Number.Format(plan.TimeLimit),
            "--",
            .. system,
        ];
        var messages = new RecentLines(10);
        var result = await ChildProcess
            .Wrap(ClusterOptions.Self[0], [.. ClusterOptions.Self[1..], .. arguments], Environment.CurrentDirectory)
            .WithStandardErrorPipe(PipeTarget.ToDelegate(messages.Add, TextFile.Utf8))
            .ExecuteAsync(cancellation);
        if (result.ExitCode != 0)
        {
            // It could not even start, as when the run that it replays has crashed. That is its result, and is tried again next time.
            Terminal.Warn($"{run.Folder} could not start: {string.Join(' ', messages.Lines)}");
            ExternalSystem.Prepare(
                run.Experiment with
                {
                    Features = null,
                    Oracle = Oracle.None,
                },
                run.Experiment.System!,
                run.Folder
            );
            await File.WriteAllLinesAsync(
                Path.Combine(run.Folder, ProcessRecord.OutputName),
                messages.Lines,
                cancellation
            );
            new ProcessRecord(string.Join(' ', system), result.ExitCode, 0, null)
            {
                Oracle = run.Experiment.Oracle,
            }.Save(run.Folder);
        }

        var record = ProcessRecord.Load(run.Folder)!;
        Terminal.Warn(
            record.Warning is { } warning && result.ExitCode == 0
                ? [warning with { Message = $"{run.Folder}: {warning.Message}" }]
                : []
        );
        new BatchMark(result.ExitCode == 0 ? Key(run, record.ExitCode is null) : "none", run.Variables).Save(
            run.Folder
        );
    }
}
