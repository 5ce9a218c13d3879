using VslamEval.Rendering.Setups;
using VslamEval.Reporting.Comparisons;
using VslamEval.Sequences;

namespace VslamEval.Experiments.Batches;

/// <summary>All the sequences and runs that a batch file asks for. <see cref="BatchPlanner"/> makes it.</summary>
/// <param name="Name">The title of the batch's comparison.</param>
/// <param name="Folder">Holds the runs and their comparison.</param>
/// <param name="TimeLimit">The seconds that each run may take.</param>
/// <param name="Sequences">Each distinct sequence, once.</param>
/// <param name="Runs">In an order in which a run comes after the one whose features it replays.</param>
internal sealed record BatchPlan(
    string Name,
    string Folder,
    double TimeLimit,
    IReadOnlyList<PlannedSequence> Sequences,
    IReadOnlyList<PlannedRun> Runs
)
{
    public string ComparisonFolder => Path.Combine(Folder, "comparison");
}

/// <summary>A sequence on which a batch runs its systems.</summary>
/// <param name="Folder">Where the sequence is, or will be rendered to.</param>
/// <param name="Setup">What to render, or null if the batch file names a sequence that already exists.</param>
internal sealed record PlannedSequence(string Folder, Setup? Setup)
{
    /// <summary>Whether the folder holds a finished sequence. It may still be that of an earlier setup.</summary>
    public bool Exists => File.Exists(Path.Combine(Folder, Sequence.FileName));
}

/// <summary>One run of one system in a batch.</summary>
/// <param name="Folder">The folder of the run's log.</param>
/// <param name="Variables">The values that tell this run from the others.</param>
/// <param name="Experiment">What the system gets. Its <c>System</c> is the label from the batch file.</param>
/// <param name="BundledSystem">The name of the bundled system, or null if a user's program is run.</param>
/// <param name="Command">The user's program and its arguments. It is empty for a bundled system.</param>
internal sealed record PlannedRun(
    string Folder,
    IReadOnlyList<RunVariable> Variables,
    Experiment Experiment,
    string? BundledSystem,
    IReadOnlyList<string> Command
)
{
    /// <summary>The system's name in tables and plots.</summary>
    public string Label => Experiment.System!;

    /// <summary>The folder of the log whose features this run replays, if it replays any.</summary>
    public string? ReplayedLog => Experiment.Features;
}
