using System.Diagnostics;
using CliWrap;
using VslamEval.Files;
using VslamEval.Logs;

namespace VslamEval.Processes;

/// <summary>
/// Runs someone's SLAM program on an experiment. Whether it succeeds, crashes or runs out of time, the log folder ends
/// up with a log that can be evaluated, the program's output, and a record of how the run went.
/// </summary>
internal static class ExternalSystem
{
    /// <summary>The seconds that a program may take, unless the user says otherwise.</summary>
    public const double DefaultTimeLimit = 3600;

    private const UnixFileMode AnyExecuteBit =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>The characters besides letters and digits that a shell needs no quotes for.</summary>
    private const string PlainPunctuation = "+-_./=:,@%";

    /// <summary>Runs a program to its end or to the time limit, and saves the record that it returns.</summary>
    /// <param name="experiment">The sequence and the settings that the program is to run on.</param>
    /// <param name="command">The program and its arguments. <see cref="RunPaths"/> says how it gets its paths.</param>
    /// <param name="log">The folder for the log.</param>
    /// <param name="timeLimit">The seconds after which the program is killed.</param>
    /// <param name="cancellation">Kills the program, and leaves no record.</param>
    public static async Task<ProcessRecord> RunAsync(
        Experiment experiment,
        IReadOnlyList<string> command,
        string log,
        double timeLimit,
        CancellationToken cancellation
    )
    {
        var program = FindExecutable(command[0]);
        var paths = new RunPaths(log, experiment.Sequence);
        var outputFile = Path.Combine(log, ProcessRecord.OutputFileName);
        LogFolder.RefuseForeignProcessFiles(log);

        var systemName = experiment.System ?? Path.GetFileName(program);
        Prepare(experiment, systemName, log);
        var logFile = Path.Combine(log, LogReader.FileName);
        var standIn = await File.ReadAllBytesAsync(logFile, cancellation);

        await using var output = CreateOutputFile(outputFile);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeSpan.FromSeconds(timeLimit));

        var clock = Stopwatch.StartNew();
        using var killSwitch = new KillSwitch(deadline.Token);
        var running = BuildCommand(program, [.. command.Skip(1)], paths, output).ExecuteAsync(killSwitch.Token);
        var peakMemory = await MemoryWatch.MeasurePeakAsync(running);
        cancellation.ThrowIfCancellationRequested();

        var hasWrittenLog = File.Exists(logFile) && !HasContent(logFile, standIn);

        // Some programs clear their output folder, and with it the files that we put there.
        RestoreLogAndExperiment(experiment, systemName, log);
        RestoreOutputFile(outputFile, output);

        var hasTimedOut = running.Task.IsCanceled;
        int? exitCode = hasTimedOut ? null : (await running).ExitCode;
        var commandText = string.Join(' ', command.Select(QuoteForShell));
        var record = new ProcessRecord(commandText, exitCode, clock.Elapsed.TotalSeconds, peakMemory)
        {
            Oracle = experiment.Oracle,
            LeftNoLog = !hasWrittenLog && !hasTimedOut,
        };
        record.Save(log);
        return record;
    }

    /// <summary>
    /// Writes the experiment into the log folder, and the log of a run that ended before its first frame. So there is
    /// something to evaluate even if the program never writes a log of its own.
    /// </summary>
    public static void Prepare(Experiment experiment, string name, string log)
    {
        using var reader = new SequenceReader(experiment);
        LogWriter.Create(log, name, reader).Abandon();
        experiment.Save(Path.Combine(log, ProcessRecord.ExperimentFileName));
    }

    private static bool HasContent(string path, byte[] content) =>
        new FileInfo(path).Length == content.Length && File.ReadAllBytes(path).AsSpan().SequenceEqual(content);

    private static string FindExecutable(string name)
    {
        var program = ChildProcess.Find(name);
        if (program is null)
        {
            throw new InputException(
                $"there is no program \"{name}\". "
                    + $"Check the name; one in this folder is written ./{Path.GetFileName(name)}."
            );
        }

        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(program) & AnyExecuteBit) == 0)
        {
            throw new Place(name).Error("this file is not executable. Use chmod +x, or put its interpreter before it.");
        }

        return program;
    }

    /// <summary>The file is shared and has no buffer, so that it can be followed while the program runs.</summary>
    private static FileStream CreateOutputFile(string path) =>
        new(path, FileMode.Create, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);

    private static Command BuildCommand(string program, string[] arguments, RunPaths paths, Stream output)
    {
        var sharedOutput = PipeTarget.ToStream(Stream.Synchronized(output));
        return ChildProcess
            .Wrap(program, paths.AddTo(arguments), Environment.CurrentDirectory)
            .WithEnvironmentVariables(paths.EnvironmentVariables())
            .WithStandardOutputPipe(sharedOutput)
            .WithStandardErrorPipe(sharedOutput);
    }

    private static void RestoreLogAndExperiment(Experiment experiment, string systemName, string log)
    {
        if (!File.Exists(Path.Combine(log, LogReader.FileName)))
        {
            Prepare(experiment, systemName, log);
        }

        experiment.Save(Path.GetFullPath(Path.Combine(log, ProcessRecord.ExperimentFileName)));
    }

    /// <summary>A file that has been deleted can still be read through a stream that is open on it.</summary>
    private static void RestoreOutputFile(string path, FileStream output)
    {
        if (!File.Exists(path))
        {
            output.Position = 0;
            AtomicFile.Write(path, output.CopyTo);
        }
    }

    /// <summary>Quotes a word where necessary, so that the recorded command can be pasted into a shell.</summary>
    private static string QuoteForShell(string word)
    {
        var isPlain = word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || PlainPunctuation.Contains(c));
        if (isPlain)
        {
            return word;
        }

        var escaped = word.Replace("'", @"'\''", StringComparison.Ordinal);
        return $"'{escaped}'";
    }
}
