using System.Runtime.InteropServices;
using CliWrap;

namespace VslamEval.Processes;

/// <summary>Starts other programs so that they never outlive us.</summary>
internal static class ChildProcess
{
    // No handler of ours runs on SIGKILL, but the system then closes our pipes. So a shell waits on one, and ends the
    // program when it closes. Where the program leads a process group, all that it has started goes with it.
    // The script is fixed; the program and its arguments reach it as a list.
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

    /// <summary>The largest resident size of any child that has ended, in bytes.</summary>
    public static long PeakMemory => Usage()[4] * (OperatingSystem.IsMacOS() ? 1 : 1024);

    /// <summary>The CPU time of all children that have ended.</summary>
    public static double CpuSeconds =>
        Usage() is var usage ? usage[0] + usage[2] + ((int)usage[1] + (int)usage[3]) / 1e6 : 0;

    /// <summary>The path of a program, as a shell would find it; or null.</summary>
    public static string? Find(string program)
    {
        var folders = program.Contains('/')
            ? ["."]
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return folders.Select(folder => Path.GetFullPath(Path.Combine(folder, program))).FirstOrDefault(File.Exists);
    }

    /// <summary>
    /// A program that may start others gets a session of its own, by which they can all be ended. One that starts
    /// none does not, since Linux shares time between sessions before it looks at <c>nice</c>.
    /// </summary>
    public static Command Wrap(
        string program,
        IEnumerable<string> arguments,
        string workingFolder,
        bool startsOthers = true
    ) =>
        OperatingSystem.IsWindows()
            ? throw new ToolException(
                "starting other programs needs a POSIX shell. On Windows, run vslameval inside WSL."
            )
            : Cli.Wrap("/bin/sh")
                .WithArguments([
                    "-c",
                    Watchdog,
                    "vslameval",
                    .. startsOthers && Find("setsid") is { } setsid ? (string[])[setsid] : [],
                    program,
                    .. arguments,
                ])
                .WithWorkingDirectory(workingFolder)
                .WithStandardInputPipe(
                    PipeSource.Create((_, programEnded) => Task.Delay(Timeout.Infinite, programEnded))
                )
                .WithValidation(CommandResultValidation.None);

    // struct rusage: user and system time as (seconds, microseconds), then the peak resident size.
    private static long[] Usage()
    {
        const int Children = -1;
        var usage = new long[18];
        return GetResourceUsage(Children, usage) == 0 ? usage : new long[18];
    }

    [DllImport("libc", EntryPoint = "getrusage")]
    private static extern int GetResourceUsage(int who, [Out] long[] usage);
}
