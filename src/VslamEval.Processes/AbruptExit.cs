using System.Runtime.InteropServices;
using VslamEval.Files;

namespace VslamEval.Processes;

/// <summary>Ends this process wherever its threads are, and removes its <see cref="Leftovers"/>.</summary>
/// <remarks>
/// The threads must end first. One that ran on while its drafts were deleted could publish the rest as a whole result.
/// So the process replaces itself by a shell, which stops all threads at once and keeps the process id. It also closes
/// the pipes on which the watchdog of each <see cref="ChildProcess"/> waits.
/// </remarks>
internal static class AbruptExit
{
    // Step by step, the shell
    //   1. ignores further signals;
    //   2. prints the message in the background, since nobody may be reading it;
    //   3. gives the watchdogs a moment to kill their programs, which may be writing scratch files;
    //   4. removes the leftovers, and the files that .NET keeps in the temporary folder for debuggers;
    //   5. waits a quarter of a second at most for both, since the next run clears what remains of a huge draft;
    //   6. removes the folders that are now empty, and exits.
    // The script is fixed. It gets the exit code, the message, the number of those folders, they, and the leftovers.
    private const string Script = """
        trap '' INT TERM HUP
        PATH=/usr/bin:/bin:$PATH status=$1 message=$2 folders=$3 temporary=${TMPDIR:-/tmp}
        shift 3
        printf '%s\n' "$message" >&2 &
        printer=$!
        exec 2>/dev/null
        sleep 0.03
        (shift $folders; exec rm -rf -- "$temporary"/dotnet-diagnostic-$$-* "$temporary"/clr-debug-pipe-$$-* "$@") &
        remover=$!
        for _ in 1 2 3 4 5 6 7 8 9 10; do kill -0 $printer || kill -0 $remover || break; sleep 0.025; done
        kill -0 $printer && kill -9 $printer
        kill -0 $remover && kill -9 $remover
        while [ $folders -gt 0 ]; do rmdir -- "$1"; shift; folders=$((folders - 1)); done
        exit $status
        """;

    private const string Shell = "/bin/sh";

    /// <summary>Prints a message on standard error, and does not return.</summary>
    public static void Now(string message, int exitCode)
    {
        KillSwitch.HoldAll();
        Leftovers.HandOver(
            (paths, folders) =>
            {
                string[] arguments = [$"{exitCode}", message, $"{folders.Count}", .. folders, .. paths];
                TryBecome([Shell, "-c", Script, "vslameval", .. arguments]);

                // Without a shell, the scratch files stay for the next run to clear.
                Console.Error.WriteLine(message);
                Environment.Exit(exitCode);
            }
        );
    }

    /// <summary>Replaces this process by a program, and returns only if that fails.</summary>
    private static void TryBecome(string[] words)
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        nint[] nativeWords = [.. words.Select(Marshal.StringToCoTaskMemUTF8), 0];
        Execute(nativeWords[0], nativeWords);
    }

    /// <summary>It returns only if it has failed, so its result tells nothing more.</summary>
    [DllImport("libc", EntryPoint = "execv")]
    private static extern void Execute(nint program, nint[] words);
}
