using CliWrap;

namespace VslamEval.Processes;

/// <summary>Starts other programs so that they never outlive us.</summary>
internal static class ChildProcess
{
    // No handler of ours runs on SIGKILL, but the system then closes our pipes. So each program runs below a shell,
    // whose standard input is such a pipe. Line by line, the shell
    //   1. survives the signals of a terminal, so that it is there to clean up;
    //   2. keeps the pipe as descriptor 3;
    //   3. starts the program in the background, without the pipe;
    //   4. starts a watcher, which waits for the pipe to close and then kills the program;
    //   5. waits for the program, again and again, since a signal interrupts `wait`;
    //   6. kills the watcher and what the program left running, and ends with the program's exit code.
    // Where the program leads a process group, all that it has started is killed with it.
    // The script is fixed. The program and its arguments reach it as a list, so nothing in them needs quoting.
    private const string Watchdog = """
        trap : INT TERM HUP
        exec 3<&0
        "$@" </dev/null 3<&- &
        program=$!
        (trap '' INT TERM HUP; read -r _ <&3; kill -9 -$program $program) >/dev/null 2>&1 &
        watcher=$!
        while wait $program; status=$?; kill -0 $program 2>/dev/null; do :; done
        kill -9 $watcher -$program 2>/dev/null
        exit $status
        """;

    /// <summary>The name that the shell gives itself in its messages.</summary>
    private const string ShellName = "vslameval";

    /// <summary>The largest resident size of any child that has ended, in bytes.</summary>
    public static long PeakMemory => ResourceUsage.OfEndedChildren().PeakMemory;

    /// <summary>The CPU time of all children that have ended.</summary>
    public static double CpuSeconds => ResourceUsage.OfEndedChildren().CpuSeconds;

    /// <summary>Returns the full path of a program as a shell would find it, or null if there is none.</summary>
    public static string? Find(string program)
    {
        var isPath = program.Contains('/');
        var searchPath = Environment.GetEnvironmentVariable("PATH") ?? "";
        var folders = isPath ? ["."] : searchPath.Split(Path.PathSeparator);

        var candidates = folders.Select(folder => Path.GetFullPath(Path.Combine(folder, program)));
        return candidates.FirstOrDefault(File.Exists);
    }

    /// <summary>Prepares a command that runs a program below the watchdog. No exit code makes it throw.</summary>
    /// <param name="program">The path of the program.</param>
    /// <param name="arguments">Its arguments, which reach it exactly as they are.</param>
    /// <param name="workingFolder">The folder that it starts in.</param>
    /// <param name="startsOthers">
    /// Whether it may start other programs. It then gets a session of its own, by which they can all be ended. Any
    /// other program does not, since Linux shares time between sessions before it looks at <c>nice</c>.
    /// </param>
    public static Command Wrap(
        string program,
        IEnumerable<string> arguments,
        string workingFolder,
        bool startsOthers = true
    )
    {
        if (OperatingSystem.IsWindows())
        {
            throw new ToolException(
                "starting other programs needs a POSIX shell. On Windows, run vslameval inside WSL."
            );
        }

        // The watchdog gets a session too. Where we run below a watchdog ourselves, that one kills our whole process
        // group, and ours must survive this to kill the program.
        string[] newSession = startsOthers && Find("setsid") is { } setsid ? [setsid] : [];
        string[] words = [.. newSession, "/bin/sh", "-c", Watchdog, ShellName, .. newSession, program, .. arguments];

        // Nothing is ever written to this pipe. It only stays open for as long as we want the program to run.
        var lifeline = PipeSource.Create((_, programEnded) => Task.Delay(Timeout.Infinite, programEnded));
        return Cli.Wrap(words[0])
            .WithArguments(words[1..])
            .WithWorkingDirectory(workingFolder)
            .WithStandardInputPipe(lifeline)
            .WithValidation(CommandResultValidation.None);
    }
}
