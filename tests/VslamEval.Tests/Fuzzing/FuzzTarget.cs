namespace VslamEval.Tests.Fuzzing;

/// <summary>
/// One way into one of our parsers: a valid file of the <see cref="FuzzWorkspace"/>, and what reads it.
/// </summary>
/// <param name="Name">What reports call it.</param>
/// <param name="File">The file that is mutated, by its path in the workspace.</param>
/// <param name="Read">Reads that file, and does with it what a command would.</param>
internal sealed record FuzzTarget(string Name, string File, Func<FuzzWorkspace, Task> Read)
{
    private const int CostOfCommand = 2;

    /// <summary>How many times fewer mutations it gets than others, because each takes longer.</summary>
    public int Cost { get; init; } = 1;

    /// <summary>A target that runs a whole command of the tool.</summary>
    /// <param name="name">What reports call it.</param>
    /// <param name="file">The file that is mutated.</param>
    /// <param name="commandLine">
    /// See <see cref="FuzzWorkspace.RunAsync"/>; FILE and TEXT are the file and its text.
    /// </param>
    public static FuzzTarget Command(string name, string file, string commandLine) =>
        new(name, file, workspace => workspace.RunAsync(commandLine, file)) { Cost = CostOfCommand };

    /// <summary>
    /// A target that calls a reader with the file's full path, where the command would go on for long.
    /// </summary>
    public static FuzzTarget Reader(string name, string file, Action<string> read) => new(name, file, workspace =>
        {
            read(workspace[file]);
            return Task.CompletedTask;
        });
}
