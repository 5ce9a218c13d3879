using System.Diagnostics;
using VslamEval.Files;
using VslamEval.Logs;
using VslamEval.Processes;
using VslamEval.Sequences;
using VslamEval.Slam.Systems;

namespace VslamEval.Experiments.Runs;

/// <summary>The result of <c>run</c> with a bundled system. The log is given by its absolute path.</summary>
internal sealed record BundledRunResult(string Log, string System, int Frames, double Seconds);

/// <summary>The result of <c>run</c> with a user's program: its <see cref="ProcessRecord"/> and its log.</summary>
internal sealed record ProgramRunResult(
    string Command,
    string Status,
    int? ExitCode,
    double Seconds,
    long? PeakMemory,
    string Log,
    IReadOnlyList<Warning> Warnings
);

/// <summary>Runs a SLAM system on one experiment: a bundled one in this process, or a user's program.</summary>
/// <param name="experiment">The sequence, and how it is presented to the system.</param>
/// <param name="logFolder">Where the system writes its log.</param>
/// <param name="warn">Hears that the oracle is used, and that a program has failed.</param>
internal sealed class SystemRunner(Experiment experiment, string logFolder, Action<Warning> warn)
{
    /// <summary>The time limits that a program may be given, in seconds.</summary>
    public static readonly Bounds TimeLimitBounds = new(0.001, 2e6);

    public async Task<BundledRunResult> RunBundledAsync(
        ReferenceSystem system,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var withOracle = BundledSystems.WithRequiredOracle(experiment, system);
        using var truth = new ReplayedTruth();
        var prepared = await PrepareOracleAsync(withOracle, truth, cancellation);

        using var reader = new SequenceReader(prepared);
        var clock = Stopwatch.StartNew();
        system.Run(reader, logFolder, progress, cancellation);
        var seconds = clock.Elapsed.TotalSeconds;

        return new BundledRunResult(Path.GetFullPath(logFolder), system.Name, reader.FrameCount, seconds);
    }

    /// <summary>A crash or a time-out is a result of the program like any other, and throws nothing.</summary>
    /// <param name="command">The program and its arguments.</param>
    /// <param name="timeLimit">The seconds after which it is stopped.</param>
    /// <param name="cancellation">Stops it at once.</param>
    public async Task<ProgramRunResult> RunProgramAsync(
        string[] command,
        double timeLimit,
        CancellationToken cancellation
    )
    {
        using var truth = new ReplayedTruth();
        var prepared = await PrepareOracleAsync(experiment, truth, cancellation);
        var outcome = await ExternalSystem.RunAsync(prepared, command, logFolder, timeLimit, cancellation);
        Warning?[] faults = [outcome.Warning, outcome.LeftNoLog ? ProcessRecord.NoLogWarning : null];
        var warnings = faults.OfType<Warning>().Distinct().ToList();
        warnings.ForEach(warn);

        return new ProgramRunResult(
            outcome.Command,
            outcome.Status,
            outcome.ExitCode,
            outcome.Seconds,
            outcome.PeakMemory,
            Path.GetFullPath(logFolder),
            warnings
        );
    }

    /// <summary>The oracle hands out the truth of the replayed features, so that must have been traced.</summary>
    private Task<Experiment> PrepareOracleAsync(Experiment given, ReplayedTruth truth, CancellationToken cancellation)
    {
        if (given is { Oracle: not Oracle.None, Features: not null })
        {
            warn(OracleData.Warning(given.Oracle));
        }

        return truth.PrepareAsync(given, cancellation);
    }
}
