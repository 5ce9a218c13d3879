using System.Diagnostics;
using CliWrap;

namespace VslamEval.Processes;

/// <summary>Runs someone's program on an experiment. However it ends, it leaves a log that evaluates and a record of how it went.</summary>
internal static class ExternalSystem
{
    public const double DefaultTimeLimit = 3600;

    public static async Task<ProcessRecord> RunAsync(
        Experiment experiment,
        IReadOnlyList<string> command,
        string log,
        double timeLimit,
        CancellationToken cancellation
    )
    {
        var program = ChildProcess.Find(command[0])
            ?? throw new InputException(
                $"there is no program \"{command[0]}\". Check the name; one in this folder is written ./{Path.GetFileName(command[0])}."
            );
        if (
            !OperatingSystem.IsWindows()
            && (
                File.GetUnixFileMode(program)
                & (UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute)
            ) == 0
        )
        {
            throw new Place(command[0]).Error(
                "this file is not executable. Use chmod +x, or put its interpreter before it."
            );
        }

        var (experimentFile, outputFile) = (
            Path.GetFullPath(Path.Combine(log, ProcessRecord.ExperimentName)),
            Path.Combine(log, ProcessRecord.OutputName)
        );
        if (File.Exists(outputFile) && !File.Exists(experimentFile))
        {
            throw new Place(outputFile).Error(
                "`run` did not write this file, so it leaves it alone. Choose another folder."
            );
        }

        var name = experiment.System ?? Path.GetFileName(program);
        Prepare(experiment, name, log);
        (string Name, string Value)[] places =
        [
            ("experiment", experimentFile),
            ("log", Path.GetFullPath(log)),
            ("sequence", Path.GetFullPath(experiment.Sequence)),
        ];
        List<string> arguments =
        [
            .. command
                .Skip(1)
                .Select(argument =>
                    places.Aggregate(argument, (text, place) =>
                        text.Replace($"{{{place.Name}}}", place.Value, StringComparison.Ordinal)
                    )
                ),
        ];
        arguments.AddRange(arguments.SequenceEqual(command.Skip(1)) ? [places[0].Value, places[1].Value] : []);

        await using var output = new FileStream(
            outputFile,
            FileMode.Create,
            FileAccess.ReadWrite,
            FileShare.ReadWrite,
            bufferSize: 0
        );
        var both = PipeTarget.ToStream(Stream.Synchronized(output));
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(TimeSpan.FromSeconds(timeLimit));
        var (clock, peak) = (Stopwatch.StartNew(), 0L);
        var running = ChildProcess
            .Wrap(program, arguments, Environment.CurrentDirectory)
            .WithEnvironmentVariables(
                places.ToDictionary(
                    place => $"VSLAMEVAL_{place.Name.ToUpperInvariant()}",
                    string? (place) => place.Value
                )
            )
            .WithStandardOutputPipe(both)
            .WithStandardErrorPipe(both)
            .ExecuteAsync(limit.Token);
        var ours = Process.GetCurrentProcess().PeakWorkingSet64;
        for (
            var pause = 5;
            await Task.WhenAny(running.Task, Task.Delay(pause, CancellationToken.None)) != running.Task;
            pause = Math.Min(2 * pause, 100)
        )
        {
            peak = Math.Max(peak, ProcessTree.PeakMemory(running.ProcessId));
        }

        cancellation.ThrowIfCancellationRequested();

        // Some programs clear their output folder.
        if (!File.Exists(Path.Combine(log, LogReader.FileName)))
        {
            Prepare(experiment, name, log);
        }

        experiment.Save(experimentFile);
        if (!File.Exists(outputFile))
        {
            output.Position = 0;
            AtomicFile.Write(outputFile, output.CopyTo);
        }

        // The system's count misses nothing between two looks, but starts at our own size, which a child has until it is replaced.
        peak = Math.Max(peak, ChildProcess.PeakMemory > 1.1 * ours ? ChildProcess.PeakMemory : 0);
        var record = new ProcessRecord(
            string.Join(' ', command.Select(Quote)),
            running.Task.IsCanceled ? null : (await running).ExitCode,
            clock.Elapsed.TotalSeconds,
            peak > 0 ? peak : null
        )
        {
            Oracle = experiment.Oracle,
        };
        record.Save(log);
        return record;
    }

    /// <summary>Leaves the experiment, and the log of a run that ended before its first frame.</summary>
    public static void Prepare(Experiment experiment, string name, string log)
    {
        using var reader = new SequenceReader(experiment);
        LogWriter.Create(log, name, reader).Abandon();
        experiment.Save(Path.Combine(log, ProcessRecord.ExperimentName));
    }

    private static string Quote(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "+-_./=:,@%".Contains(c))
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
