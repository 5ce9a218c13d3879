using CliWrap.Buffered;

namespace VslamEval.Processes.Slurm;

/// <summary>Calls Slurm's programs, without those of the user's variables that would mislead us.</summary>
internal static class SlurmPrograms
{
    /// <summary>These variables filter or reformat the queue, or make <c>scancel</c> skip a job or ask first.</summary>
    private static readonly string[] IgnoredPrefixes = ["SQUEUE_", "SCANCEL_"];

    /// <summary>
    /// These variables make <c>sbatch</c> wait or talk, change the array, redirect the tasks' streams, or take from the
    /// tasks the environment in which they find .NET and POV-Ray. Its others choose resources, and stay the user's.
    /// </summary>
    private static readonly string[] IgnoredVariables =
    [
        "SBATCH_WAIT",
        "SBATCH_DEBUG",
        "SBATCH_ARRAY_INX",
        "SBATCH_INPUT",
        "SBATCH_OUTPUT",
        "SBATCH_ERROR",
        "SBATCH_OPEN_MODE",
        "SBATCH_EXPORT",
    ];

    /// <summary>Runs a program to its end, and returns what it printed. No exit code makes this throw.</summary>
    public static async Task<BufferedCommandResult> CallAsync(
        string name,
        string[] arguments,
        CancellationToken cancellation
    )
    {
        var program = ChildProcess.Find(name);
        if (program is null)
        {
            throw new ToolException(
                $"Slurm's {name} is not on the PATH. Run this on a login node, or leave out --executor slurm."
            );
        }

        // A variable without a value is taken out of the program's environment.
        var variables = Environment.GetEnvironmentVariables().Keys.Cast<string>();
        var removals = variables.Where(IsIgnored).ToDictionary(variable => variable, string? (_) => null);
        using var killSwitch = new KillSwitch(cancellation);
        return await ChildProcess
            .Wrap(program, arguments, Environment.CurrentDirectory)
            .WithEnvironmentVariables(removals)
            .ExecuteBufferedAsync(killSwitch.Token);
    }

    private static bool IsIgnored(string variable) =>
        IgnoredVariables.Contains(variable)
        || IgnoredPrefixes.Any(prefix => variable.StartsWith(prefix, StringComparison.Ordinal));
}
