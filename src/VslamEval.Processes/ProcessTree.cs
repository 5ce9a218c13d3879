using System.Globalization;

namespace VslamEval.Processes;

/// <summary>What the processes below a running one have used so far. Only Linux tells; elsewhere it is 0.</summary>
internal static class ProcessTree
{
    public static long PeakMemory(int process) => Children(process).Select(ResidentPeak).DefaultIfEmpty().Max();

    /// <summary>After its name, a process's status has the user and system time as its 12th and 13th fields, in hundredths of a second.</summary>
    public static double CpuSeconds(int process) =>
        Children(process)
            .Select(child => Read(() => File.ReadAllText($"/proc/{child}/stat")))
            .Sum(status =>
                status[(status.LastIndexOf(')') + 1)..]
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Skip(11)
                    .Take(2)
                    .Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture))
            ) / 100.0;

    private static IEnumerable<int> Children(int process) =>
        Read(() =>
                string.Concat(
                    Directory
                        .GetDirectories($"/proc/{process}/task")
                        .Select(task => File.ReadAllText($"{task}/children"))
                )
            )
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(child => int.Parse(child, CultureInfo.InvariantCulture))
            .SelectMany(child => Children(child).Prepend(child));

    private static long ResidentPeak(int process) =>
        Read(() => File.ReadAllText($"/proc/{process}/status"))
            .Split('\n')
            .Where(line => line.StartsWith("VmHWM:", StringComparison.Ordinal))
            .Sum(line => 1024 * long.Parse(line[6..^2], CultureInfo.InvariantCulture));

    // Processes end at any moment, and only Linux has /proc.
    private static string Read(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
