using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace VslamEval.Files.Sharing;

/// <summary>Names one process among those of all machines, also after its id has been given to another.</summary>
/// <param name="Machine">A hash that is the same for processes that can look each other up by their ids.</param>
/// <param name="Id">The process id.</param>
/// <param name="StartTime">When it started, in the system's own unit.</param>
internal sealed record ProcessIdentity(string Machine, int Id, long StartTime)
{
    // These are positions among the fields that follow the program's name in /proc/PID/stat.
    private const int StateField = 0;
    private const int StartTimeField = 19;

    private const string ZombieState = "Z";

    public static ProcessIdentity Own { get; } = FindOwn();

    /// <summary>Whether the process is running, or null where it cannot be looked up from here.</summary>
    public bool? IsRunning() => Machine == Own.Machine ? StartTimeOf(Id) == StartTime : null;

    private static ProcessIdentity FindOwn()
    {
        var id = Environment.ProcessId;
        if (StartTimeOf(id) is { } startTime)
        {
            return new ProcessIdentity(Hash(DescribeMachine()), id, startTime);
        }

        // A process that cannot even look itself up counts as a machine of its own.
        return new ProcessIdentity(Hash($"{Guid.NewGuid()}"), id, StartTime: 0);
    }

    /// <summary>Each container numbers its processes anew, and a system may hide those of other users.</summary>
    private static string DescribeMachine()
    {
        var bootId = ReadOrNull("/proc/sys/kernel/random/boot_id");
        var container = new FileInfo("/proc/self/ns/pid").LinkTarget;
        return $"{Environment.MachineName} {bootId} {container} {Environment.UserName}";
    }

    private static string Hash(string text) => $"{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text)):x16}";

    /// <summary>Returns null where no such process is running.</summary>
    private static long? StartTimeOf(int id) => OperatingSystem.IsLinux() ? TicksSinceBoot(id) : ClockTime(id);

    /// <summary>On Linux, .NET derives the clock time of a start anew in each process, with varying results.</summary>
    private static long? TicksSinceBoot(int id)
    {
        if (ReadOrNull($"/proc/{id}/stat") is not { } stat)
        {
            return null;
        }

        // The name stands in parentheses, and may itself contain spaces and parentheses.
        var fields = stat[(stat.LastIndexOf(')') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (fields.Length <= StartTimeField || fields[StateField] == ZombieState)
        {
            return null;
        }

        return long.Parse(fields[StartTimeField], CultureInfo.InvariantCulture);
    }

    private static long? ClockTime(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return process.StartTime.ToUniversalTime().Ticks;
        }
        catch (Exception e) when (e is ArgumentException or InvalidOperationException or Win32Exception)
        {
            return null;
        }
    }

    private static string? ReadOrNull(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
