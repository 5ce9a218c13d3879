using System.Globalization;

namespace VslamEval.Processes;

/// <summary>
/// Reads from <c>/proc</c> what the descendants of a running process have used so far. The process itself is left out,
/// since it is the watchdog shell. Only Linux has <c>/proc</c>, and elsewhere the results are 0.
/// </summary>
internal static class ProcessTree
{
    // These are positions among the fields that follow the program's name in /proc/PID/stat.
    private const int UserTicksField = 11;
    private const int SystemTicksField = 12;

    private const double TicksPerSecond = 100;

    /// <summary>The start of the line in /proc/PID/status that gives the peak resident size.</summary>
    private const string PeakResidentLabel = "VmHWM:";

    /// <summary>The largest resident size that any living descendant has had, in bytes.</summary>
    public static long PeakMemory(int process) => Descendants(process).Select(PeakResidentBytes).DefaultIfEmpty().Max();

    /// <summary>The user and system time of all living descendants together.</summary>
    public static double CpuSeconds(int process) => Descendants(process).Sum(CpuTicks) / TicksPerSecond;

    private static IEnumerable<int> Descendants(int process)
    {
        foreach (var child in Children(process))
        {
            yield return child;
            foreach (var descendant in Descendants(child))
            {
                yield return descendant;
            }
        }
    }

    private static IEnumerable<int> Children(int process)
    {
        var ids = SplitFields(ReadOrEmpty(() => ReadChildLists(process)));
        return ids.Select(id => int.Parse(id, CultureInfo.InvariantCulture));
    }

    /// <summary>Each thread lists the children that it has started, with a space after each.</summary>
    private static string ReadChildLists(int process)
    {
        var threads = Directory.GetDirectories($"/proc/{process}/task");
        return string.Concat(threads.Select(thread => File.ReadAllText($"{thread}/children")));
    }

    private static long CpuTicks(int process)
    {
        // The name stands in parentheses, and may itself contain spaces and parentheses.
        var stat = ReadOrEmpty(() => File.ReadAllText($"/proc/{process}/stat"));
        var fields = SplitFields(stat[(stat.LastIndexOf(')') + 1)..]);
        if (fields.Length <= SystemTicksField)
        {
            return 0;
        }

        var userTicks = long.Parse(fields[UserTicksField], CultureInfo.InvariantCulture);
        var systemTicks = long.Parse(fields[SystemTicksField], CultureInfo.InvariantCulture);
        return userTicks + systemTicks;
    }

    private static long PeakResidentBytes(int process)
    {
        var lines = ReadOrEmpty(() => File.ReadAllText($"/proc/{process}/status")).Split('\n');
        var peakLine = Array.Find(lines, line => line.StartsWith(PeakResidentLabel, StringComparison.Ordinal));
        if (peakLine is null)
        {
            return 0;
        }

        var kibibytes = peakLine[PeakResidentLabel.Length..^"kB".Length];
        return 1024 * long.Parse(kibibytes, CultureInfo.InvariantCulture);
    }

    private static string[] SplitFields(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A process may end at any moment and take its files with it, and there may be no /proc at all.</summary>
    private static string ReadOrEmpty(Func<string> read)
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
