using System.CommandLine;
using System.Text.Json.Nodes;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Cli;

internal static class BatchCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A batch file, or a name from `vslameval list experiments`",
        };
        var output = new Option<string>("--out")
        {
            Description = "The folder for the runs and their comparison [default: batches/<name>]",
            HelpName = "DIR",
        };
        var sequences = new Option<string>("--sequences")
        {
            Description = "The folder for the sequences, to share them between batches [default: <out>/sequences]",
            HelpName = "DIR",
        };
        var jobs = new Option<int?>("--jobs") { Description = "Runs at once [default: one a core]", HelpName = "N" };
        var dryRun = new Option<bool>("--dry-run") { Description = "Show the work, and do none" };
        var retry = new Option<bool>("--retry") { Description = "Run again what crashed or timed out" };
        var renderOnly = new Option<bool>("--render-only")
        {
            Description = "Stop after the sequences; with --shard, render that share of each",
        };
        var machines = new ClusterOptions();
        var command = new Command("batch", "Render, run, evaluate and compare a whole sweep, or resume one")
        {
            file,
            output,
            sequences,
            jobs,
            dryRun,
            retry,
            renderOnly,
            RenderCommand.TrustOption,
            RenderCommand.RepositoryOption,
        }.With(machines.All);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var repository = Repository.Open(parsed.GetValue(RenderCommand.RepositoryOption));
                var plan = new BatchPlan(
                    repository.Find(ItemKind.Batch, parsed.GetRequiredValue(file)),
                    repository,
                    parsed.GetValue(output),
                    parsed.GetValue(sequences)
                );
                var runner = new BatchRunner(
                    plan,
                    Arguments.Jobs(parsed, jobs) ?? Environment.ProcessorCount,
                    parsed.GetValue(retry)
                );
                if (parsed.GetValue(dryRun))
                {
                    Show(parsed, plan, runner);
                    return;
                }

                var (cluster, shard) = machines.Read(parsed);
                using var work = new WorkFolder(plan.Folder, shared: cluster is not null || shard is not null);
                var isComplete =
                    (shard is not null && !parsed.GetValue(renderOnly))
                    || await RenderAsync(
                        plan,
                        cluster,
                        shard,
                        parsed.GetValue(RenderCommand.TrustOption),
                        cancellation
                    );
                if (parsed.GetValue(renderOnly))
                {
                    Terminal.Result(
                        parsed,
                        new JsonObject { ["complete"] = isComplete },
                        isComplete ? "the sequences are complete" : "other shards have frames to go"
                    );
                    return;
                }

                if (shard is not null)
                {
                    var own = await RunShardAsync(plan, runner, shard, work, cancellation);
                    Terminal.Result(
                        parsed,
                        new JsonObject { ["made"] = own },
                        $"{own} runs made; after the last shard, the same command without --shard compares them"
                    );
                    return;
                }

                using (var progress = new ProgressLine("running", "runs"))
                {
                    var passed = ((Option<string>[])[output, sequences, RenderCommand.RepositoryOption])
                        .Where(option => parsed.GetValue(option) is not null)
                        .Select(option => $"{option.Name}={parsed.GetValue(option)}");
                    var made = await (
                        cluster is null
                            ? runner.RunAsync(null, work, progress.Report, cancellation)
                            : runner.RunAsync(
                                cluster,
                                [
                                    "batch",
                                    parsed.GetRequiredValue(file),
                                    .. passed,
                                    .. parsed.GetValue(jobs) is { } count ? (string[])[$"--jobs={count}"] : [],
                                ],
                                work,
                                progress.Report,
                                cancellation
                            )
                    );
                    Terminal.Note($"{made} runs made, {plan.Runs.Count - made} kept");
                }

                await CompareCommand.CompareAsync(
                    parsed,
                    plan.Name,
                    plan.Runs.ConvertAll(run => run.Folder),
                    new(),
                    Path.Combine(plan.Folder, "comparison"),
                    cancellation
                );
            }
        );
        return command;
    }

    /// <summary>Returns whether every sequence is complete.</summary>
    private static async Task<bool> RenderAsync(
        BatchPlan plan,
        SlurmExecutor? cluster,
        Shard? shard,
        bool trustScene,
        CancellationToken cancellation
    )
    {
        var isComplete = true;
        foreach (var (folder, setup) in plan.Sequences.Where(sequence => sequence.Setup is not null))
        {
            var result = await RenderCommand.RenderAsync(
                setup!,
                new(folder)
                {
                    Cluster = cluster,
                    Shard = shard,
                    TrustScene = trustScene,
                },
                cancellation
            );
            isComplete &= result.IsComplete;
            Terminal.Note(RenderCommand.Describe(result));
        }

        return isComplete;
    }

    private static async Task<int> RunShardAsync(
        BatchPlan plan,
        BatchRunner runner,
        Shard? shard,
        WorkFolder work,
        CancellationToken cancellation
    )
    {
        foreach (var (folder, setup) in plan.Sequences)
        {
            _ =
                setup is null || File.Exists(Path.Combine(folder, Sequence.FileName))
                    ? Sequence.Load(folder)
                    : throw new Place(folder).Error(
                        "this sequence is not rendered yet, and a shard only makes runs. Run the batch with --render-only first, which also takes --shard."
                    );
        }

        using var progress = new ProgressLine("running", "runs");
        return await runner.RunAsync(shard, work, progress.Report, cancellation);
    }

    private static void Show(ParseResult parsed, BatchPlan plan, BatchRunner runner)
    {
        var sequences = plan
            .Sequences.Select(sequence =>
                (
                    sequence.Folder,
                    Frames: sequence.Setup?.FrameCount ?? Sequence.Load(sequence.Folder).Frames.Count,
                    Views: sequence.Setup is { } setup
                        ? (long)setup.FrameCount * setup.Camera.Eyes * setup.Options.Samples(setup.Camera)
                        : 0,
                    Exists: File.Exists(Path.Combine(sequence.Folder, Sequence.FileName))
                )
            )
            .ToList();
        var runs = plan.Runs.ConvertAll(run => (run.Folder, Done: runner.IsDone(run)));
        Terminal.Result(
            parsed,
            new JsonObject
            {
                ["sequences"] = new JsonArray([
                    .. sequences.Select(sequence => new JsonObject
                    {
                        ["folder"] = sequence.Folder,
                        ["frames"] = sequence.Frames,
                        ["views"] = sequence.Views,
                        ["exists"] = sequence.Exists,
                    }),
                ]),
                ["runs"] = new JsonArray([
                    .. runs.Select(run => new JsonObject { ["folder"] = run.Folder, ["done"] = run.Done }),
                ]),
            },
            Terminal.Table([
                .. sequences.Select(sequence =>
                    (string[])
                        [
                            sequence.Exists ? "check" : "render",
                            $"{sequence.Folder}: {sequence.Frames} frames"
                                + (sequence.Views is { } views ? $", {views} views" : ""),
                        ]
                ),
                .. runs.Select(run => (string[])[run.Done ? "keep" : "run", run.Folder]),
            ])
                + $"\n{sequences.Count} sequences; {runs.Count(run => !run.Done)} of {runs.Count} runs to make, and all on a sequence whose setup has changed"
        );
    }
}
