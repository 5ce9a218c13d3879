using System.Diagnostics;

namespace VslamEval.Tests;

/// <summary>Lists the processes of this machine, for tests that none is left behind.</summary>
internal static class RunningProcesses
{
    /// <summary>The command line of each process, on a line of its own.</summary>
    public static string CommandLines()
    {
        // Not every Linux has ps, and no other system has /proc.
        if (!OperatingSystem.IsLinux())
        {
            using var ps = Process.Start(
                new ProcessStartInfo("ps", "-A -ww -o args") { RedirectStandardOutput = true }
            )!;
            return ps.StandardOutput.ReadToEnd();
        }

        var processFolders = Directory.GetDirectories("/proc").Where(folder => char.IsAsciiDigit(folder[^1]));
        return string.Concat(processFolders.Select(folder => "\n" + CommandLineOf(folder)));
    }

    private static string CommandLineOf(string processFolder)
    {
        try
        {
            return File.ReadAllText(Path.Combine(processFolder, "cmdline")).Replace('\0', ' ');
        }
        catch (IOException)
        {
            // The process has ended since it was listed.
            return "";
        }
    }
}
