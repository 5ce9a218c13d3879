using CliWrap;
using VslamEval.Files;
using VslamEval.Logs;
using VslamEval.Processes;

namespace VslamEval.Experiments.Batches;

/// <summary>
/// Makes one run of a batch by starting <c>vslameval run ... -- COMMAND</c>. Each run is a process of its own, so that
/// its crash, its time and its memory are its own. For a bundled system, COMMAND is this tool once more.
/// </summary>
/// <param name="toolCommand">The program and the first arguments that start this tool.</param>
/// <param name="timeLimit">The seconds that a run may take.</param>
/// <param name="warn">Hears of each run that fails.</param>
internal sealed class RunLauncher(string[] toolCommand, double timeLimit, Action<string> warn)
{
    private const int KeptErrorLines = 10;

    /// <summary>However the run ends, this leaves a log, a process record and a mark in its folder.</summary>
    public async Task RunAsync(PlannedRun run, string scratchFolder, CancellationToken cancellation)
    {
        // If `run` refused these files, that would count as a failed start, whose record would then replace them.
        LogFolder.RefuseForeignProcessFiles(run.Folder);
        BatchMark.Delete(run.Folder);
        var experimentFile = Path.Combine(scratchFolder, "experiment.xml");
        run.Experiment.Save(experimentFile);

        var errors = new RecentLines(KeptErrorLines);
        using var killSwitch = new KillSwitch(cancellation);
        var result = await ChildProcess
            .Wrap(toolCommand[0], ToolArguments(run, experimentFile), Environment.CurrentDirectory)
            .WithStandardErrorPipe(OutputLines.To(errors.Add))
            .ExecuteAsync(killSwitch.Token);

        // `run` ends with 0 even if the system crashes. Any other code means that the system never started.
        if (result.ExitCode != 0)
        {
            await RecordFailedStartAsync(run, result.ExitCode, errors, cancellation);
            return;
        }

        var outcome = ProcessRecord.Load(run.Folder)!;
        if (outcome.Warning is { } warning)
        {
            warn($"{warning.Code}: {run.Folder}: {warning.Message}");
        }

        var key = RunFingerprint.Of(run, outcome, timeLimit);
        new BatchMark(key, run.Variables).Save(run.Folder);
    }

    private string[] ToolArguments(PlannedRun run, string experimentFile)
    {
        string[] options = ["--system", run.Label, "--out", run.Folder, "--timeout", Number.Format(timeLimit)];
        return [.. toolCommand[1..], "run", experimentFile, .. options, "--", .. SystemCommand(run)];
    }

    /// <summary>The command that runs the system itself. The outer <c>run</c> fills in the braces.</summary>
    private string[] SystemCommand(PlannedRun run)
    {
        if (run.BundledSystem is null)
        {
            return [.. run.Command];
        }

        return [.. toolCommand, "run", "{experiment}", "--system", run.BundledSystem, "--out", "{log}"];
    }

    /// <summary>
    /// Records a run that could not start, as when the run that it replays has crashed. That counts as its result in
    /// the comparison, and the next batch tries it again.
    /// </summary>
    private async Task RecordFailedStartAsync(
        PlannedRun run,
        int exitCode,
        RecentLines errors,
        CancellationToken cancellation
    )
    {
        warn($"{run.Folder} could not start: {string.Join(' ', errors.Lines)}");

        // The replayed log may be the cause, so the empty log that stands for this run is written without it.
        var withoutReplay = run.Experiment with { Features = null, Oracle = Oracle.None };
        ExternalSystem.Prepare(withoutReplay, run.Label, run.Folder);
        await File.WriteAllLinesAsync(
            Path.Combine(run.Folder, ProcessRecord.OutputFileName),
            errors.Lines,
            cancellation
        );

        var command = string.Join(' ', SystemCommand(run));
        var outcome = new ProcessRecord(command, exitCode, Seconds: 0, PeakMemory: null)
        {
            Oracle = run.Experiment.Oracle,
        };
        outcome.Save(run.Folder);
        new BatchMark(BatchMark.KeyOfFailedStart, run.Variables).Save(run.Folder);
    }
}
