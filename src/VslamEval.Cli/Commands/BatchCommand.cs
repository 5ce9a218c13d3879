using System.CommandLine;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Evaluation;
using VslamEval.Experiments.Batches;
using VslamEval.Files;
using VslamEval.Processes;
using VslamEval.Processes.Slurm;
using VslamEval.Rendering.Sequences;

namespace VslamEval.Cli.Commands;

/// <summary><c>vslameval batch</c>: renders the sequences of a sweep, makes its runs, and compares them.</summary>
internal static class BatchCommand
{
    private static readonly Argument<string> FileArgument = new("FILE")
    {
        Description = "A batch file, or a name from `vslameval list experiments`",
    };

    private static readonly Option<string> OutOption = new("--out")
    {
        Description = "The folder for the runs and their comparison [default: batches/<name>]",
        HelpName = "DIR",
    };

    private static readonly Option<string> SequencesOption = new("--sequences")
    {
        Description = "The folder for the sequences, to share them between batches [default: <out>/sequences]",
        HelpName = "DIR",
    };

    private static readonly Option<int?> JobsOption = new("--jobs")
    {
        Description = "The number of parallel runs [default: one per core]",
        HelpName = "N",
    };

    private static readonly Option<bool> DryRunOption = new("--dry-run") { Description = "Show the work, and do none" };

    private static readonly Option<bool> RetryOption = new("--retry")
    {
        Description = "Run again what crashed or timed out",
    };

    private static readonly Option<bool> RenderOnlyOption = new("--render-only")
    {
        Description = "Stop after the sequences; with --shard, render that share of each",
    };

    private static readonly ClusterOptions Machines = new();
    private static readonly ComparisonOptions Measuring = new();

    public static Command Create()
    {
        var command = new Command("batch", "Render, run, evaluate and compare a whole sweep, or resume one")
        {
            FileArgument,
            OutOption,
            SequencesOption,
            JobsOption,
            DryRunOption,
            RetryOption,
            RenderOnlyOption,
            RenderCommand.TrustOption,
            RenderCommand.RepositoryOption,
        }.With(Measuring.All, Machines.All);
        command.SetAction(ExecuteAsync);
        return command;
    }

    private static async Task<int> ExecuteAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = Measuring.Read(parsed);
        var plan = ReadPlan(parsed);
        var runner = new BatchRunner(plan, ReadOptions(parsed, request.Evaluation));
        if (parsed.GetValue(DryRunOption))
        {
            ShowPreview(parsed, BatchPreview.Of(plan, runner));
            return 0;
        }

        var (cluster, shard) = Machines.Read(parsed);
        using var work = new WorkFolder(plan.Folder, shared: cluster is not null || shard is not null);
        if (parsed.GetValue(RenderOnlyOption))
        {
            var isComplete = await RenderSequencesAsync(parsed, plan, cluster, shard, cancellation);
            var text = isComplete ? "the sequences are complete" : "other shards have frames to go";
            Terminal.Result(parsed, new RenderOnlyResult(isComplete), text);
            return 0;
        }

        if (shard is not null)
        {
            await RunShardAsync(parsed, runner, shard.Value, work, cancellation);
            return 0;
        }

        await RenderSequencesAsync(parsed, plan, cluster, shard: null, cancellation);

        var madeCount = await RunAllAsync(parsed, runner, cluster, work, cancellation);
        Terminal.Note($"{madeCount} runs made, {plan.Runs.Count - madeCount} kept");

        var logs = plan.Runs.Select(run => run.Folder).ToList();
        return await CompareCommand.CompareAsync(parsed, plan.Name, logs, request, plan.ComparisonFolder, cancellation);
    }

    private static BatchPlan ReadPlan(ParseResult parsed)
    {
        var repository = Repository.Open(parsed.GetValue(RenderCommand.RepositoryOption));
        var file = repository.Find(ItemKind.Batch, parsed.GetRequiredValue(FileArgument));
        return BatchPlanner.Plan(file, repository, parsed.GetValue(OutOption), parsed.GetValue(SequencesOption));
    }

    private static BatchOptions ReadOptions(ParseResult parsed, EvaluationOptions evaluation)
    {
        var jobs = Arguments.Jobs(parsed, JobsOption) ?? Environment.ProcessorCount;
        return new BatchOptions(ClusterOptions.Self, jobs, parsed.GetValue(RetryOption), Terminal.Warn, evaluation);
    }

    /// <summary>Returns whether every sequence is complete, which one shard alone cannot ensure.</summary>
    private static async Task<bool> RenderSequencesAsync(
        ParseResult parsed,
        BatchPlan plan,
        SlurmExecutor? cluster,
        Shard? shard,
        CancellationToken cancellation
    )
    {
        var isComplete = true;
        foreach (var sequence in plan.Sequences)
        {
            if (sequence.Setup is null)
            {
                continue;
            }

            var request = new RenderRequest(sequence.Folder)
            {
                Cluster = cluster,
                Shard = shard,
                TrustScene = parsed.GetValue(RenderCommand.TrustOption),
            };
            var result = await RenderCommand.RenderAsync(sequence.Setup, request, cancellation);
            Terminal.Note(RenderCommand.Describe(result));
            isComplete &= result.IsComplete;
        }

        return isComplete;
    }

    private static async Task RunShardAsync(
        ParseResult parsed,
        BatchRunner runner,
        Shard shard,
        WorkFolder work,
        CancellationToken cancellation
    )
    {
        using var progress = new ProgressLine("running", "runs");
        var madeCount = await runner.RunShardAsync(shard, work, progress.Report, cancellation);

        var text = $"{madeCount} runs made; after the last shard, the same command without --shard compares them";
        Terminal.Result(parsed, new ShardResult(madeCount), text);
    }

    /// <summary>Returns how many runs had to be made.</summary>
    private static async Task<int> RunAllAsync(
        ParseResult parsed,
        BatchRunner runner,
        SlurmExecutor? cluster,
        WorkFolder work,
        CancellationToken cancellation
    )
    {
        using var progress = new ProgressLine("running", "runs");
        if (cluster is null)
        {
            return await runner.RunHereAsync(work, progress.Report, cancellation);
        }

        return await runner.RunOnClusterAsync(cluster, TaskArguments(parsed), work, progress.Report, cancellation);
    }

    /// <summary>The part of this command line that a cluster's task needs for the same plan and protocol.</summary>
    private static string[] TaskArguments(ParseResult parsed)
    {
        var arguments = new List<string> { "batch", parsed.GetRequiredValue(FileArgument) };
        Option<string>[] folderOptions = [OutOption, SequencesOption, RenderCommand.RepositoryOption];
        foreach (var option in folderOptions)
        {
            if (parsed.GetValue(option) is { } folder)
            {
                arguments.Add($"{option.Name}={folder}");
            }
        }

        if (parsed.GetValue(JobsOption) is { } jobs)
        {
            arguments.Add($"{JobsOption.Name}={jobs}");
        }

        return [.. arguments, .. Measuring.EvaluationArguments(parsed)];
    }

    private static void ShowPreview(ParseResult parsed, BatchPreview preview)
    {
        var rows = new List<string[]>();
        foreach (var sequence in preview.Sequences)
        {
            var action = sequence.Exists ? "check" : "render";
            var views = sequence.Views is null ? "" : $", {sequence.Views} views";
            rows.Add([action, $"{sequence.Folder}: {sequence.Frames} frames{views}"]);
        }

        foreach (var run in preview.Runs)
        {
            var action = run.Done ? "keep" : "run";
            rows.Add([action, run.Folder]);
        }

        var dueCount = preview.Runs.Count(run => !run.Done);
        var totals =
            $"{preview.Sequences.Count} sequences; {dueCount} of {preview.Runs.Count} runs to make, "
            + "and all on a sequence whose setup has changed";
        Terminal.Result(parsed, preview, $"{Terminal.Table(rows)}\n{totals}");
    }

    /// <summary>The result with <c>--render-only</c>: whether every sequence has all its frames.</summary>
    private sealed record RenderOnlyResult(bool Complete);

    /// <summary>The result with <c>--shard</c>: how many runs this worker had to make.</summary>
    private sealed record ShardResult(int Made);
}
