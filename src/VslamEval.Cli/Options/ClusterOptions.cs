using System.CommandLine;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Cli;

/// <summary>The options that spread work over machines.</summary>
internal sealed class ClusterOptions
{
    private const int MaxShards = 1_000_000;

    private readonly Option<string> _executor = new("--executor")
    {
        Description = "local, or slurm for a job array over a shared folder [default: local]",
        HelpName = "NAME",
    };
    private readonly Option<string[]> _sbatch = new("--sbatch")
    {
        Description = "An option for sbatch, as in --sbatch=--time=30; may be repeated",
        HelpName = "OPTION",
    };
    private readonly Option<string> _tasks = new("--tasks")
    {
        Description = "The size of the job array [default: by the work]",
        HelpName = "N",
    };
    private readonly Option<string> _shard = new("--shard")
    {
        Description = "Do only share I of N, beside other workers in the same folder; count from 0 or from 1",
        HelpName = "I/N",
    };

    /// <summary>This very tool, as a command.</summary>
    public static string[] Self { get; } =
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(ClusterOptions).Assembly.Location]
            : [Environment.ProcessPath!];

    public Option[] All => [_executor, _sbatch, _tasks, _shard];

    public (SlurmExecutor? Cluster, Shard? Shard) Read(ParseResult parsed)
    {
        var (options, tasks, text) = (
            parsed.GetValue(_sbatch) ?? [],
            Arguments.Integer(parsed, _tasks, 1, MaxShards),
            parsed.GetValue(_shard)
        );
        if (Arguments.Choice(parsed, _executor, "local", "slurm") == "slurm")
        {
            return text is not null
                    ? throw new InputException(
                        "--shard is for schedulers other than Slurm. Leave out one of --shard and --executor."
                    )
                : ChildProcess.Find("sbatch") is null
                    ? throw new ToolException(
                        "Slurm's sbatch is not on the PATH. Run this on a login node, or leave out --executor slurm."
                    )
                : (new(Self, options, tasks, Terminal.Note), null);
        }

        return options.Length > 0 || tasks is not null
                ? throw new InputException("--sbatch and --tasks are for Slurm. Add --executor slurm.")
            : text is null ? (null, null)
            : text.Split('/') is [var own, var all]
            && int.TryParse(own, out var index)
            && int.TryParse(all, out var count)
            && count is > 0 and <= MaxShards
            && index >= 0
            && index <= count
                ? (null, new(index, count))
            : throw new InputException(
                $"--shard \"{text}\" is no share. Write I/N, as in 3/10, with I from 0 to N - 1, or from 1 to N."
            );
    }
}
