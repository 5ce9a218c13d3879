using System.CommandLine;
using VslamEval.Cli.Printing;
using VslamEval.Processes;
using VslamEval.Processes.Slurm;

namespace VslamEval.Cli.Options;

/// <summary>The options that spread work over machines.</summary>
internal sealed class ClusterOptions
{
    private const int MaxShards = 1_000_000;

    private readonly Option<string> _executor = new("--executor")
    {
        Description = "Where to work: local, or slurm for a job array over a shared folder [default: local]",
        HelpName = "NAME",
    };

    private readonly Option<string[]> _sbatch = new("--sbatch")
    {
        Description = "An option for sbatch, as in --sbatch=--time=30; may be repeated",
        HelpName = "OPTION",
    };

    private readonly Option<string> _tasks = new("--tasks")
    {
        Description = "The number of tasks in the job array [default: chosen from the amount of work]",
        HelpName = "N",
    };

    private readonly Option<string> _shard = new("--shard")
    {
        Description = "Do only share I of N, beside other workers in the same folder; count from 0 or from 1",
        HelpName = "I/N",
    };

    /// <summary>The program and the first arguments that start this same tool in another process.</summary>
    public static string[] Self { get; } = FindOwnCommand();

    public Option[] All => [_executor, _sbatch, _tasks, _shard];

    /// <summary>
    /// Returns the cluster to hand the work to, or the shard of it that this process does. Both are null where this
    /// process does all the work.
    /// </summary>
    public (SlurmExecutor? Cluster, Shard? Shard) Read(ParseResult parsed)
    {
        var sbatchOptions = parsed.GetValue(_sbatch) ?? [];
        var taskCount = Arguments.Integer(parsed, _tasks, min: 1, max: MaxShards);
        var shardText = parsed.GetValue(_shard);
        var executor = Arguments.Choice(parsed, _executor, "local", "slurm");

        if (executor == "slurm")
        {
            CheckSlurmCanRun(shardText);
            return (Cluster: new SlurmExecutor(Self, sbatchOptions, taskCount, Terminal.Note), Shard: null);
        }

        if (sbatchOptions.Length > 0 || taskCount is not null)
        {
            throw new InputException("--sbatch and --tasks are for Slurm. Add --executor slurm.");
        }

        return (Cluster: null, Shard: shardText is null ? null : ParseShard(shardText));
    }

    private static void CheckSlurmCanRun(string? shardText)
    {
        if (shardText is not null)
        {
            throw new InputException(
                "--shard is for schedulers other than Slurm. Leave out one of --shard and --executor."
            );
        }

        if (ChildProcess.Find("sbatch") is null)
        {
            throw new ToolException(
                "Slurm's sbatch is not on the PATH. Run this on a login node, or leave out --executor slurm."
            );
        }
    }

    private static Shard ParseShard(string text)
    {
        if (
            text.Split('/') is [var indexText, var countText]
            && int.TryParse(indexText, out var index)
            && int.TryParse(countText, out var count)
        )
        {
            // The index may equal the count, since some schedulers count from 1.
            var isInRange = count is > 0 and <= MaxShards && index >= 0 && index <= count;
            if (isInRange)
            {
                return new Shard(index, count);
            }
        }

        throw new InputException(
            $"--shard \"{text}\" is no share. Write I/N, as in 3/10, with I from 0 to N - 1, or from 1 to N."
        );
    }

    private static string[] FindOwnCommand()
    {
        var program = Environment.ProcessPath!;

        // Started as `dotnet vslameval.dll`, the process is the .NET host, which must be told the assembly.
        if (Path.GetFileNameWithoutExtension(program) == "dotnet")
        {
            return [program, typeof(ClusterOptions).Assembly.Location];
        }

        return [program];
    }
}
