using System.Runtime.InteropServices;

namespace VslamEval.Processes;

/// <summary>What processes have used, as the system call <c>getrusage</c> reports it.</summary>
/// <param name="CpuSeconds">Their user and system time together.</param>
/// <param name="PeakMemory">The largest resident size of any of them, in bytes.</param>
internal readonly record struct ResourceUsage(double CpuSeconds, long PeakMemory)
{
    /// <summary>RUSAGE_CHILDREN.</summary>
    private const int EndedChildren = -1;

    // On 64-bit systems, struct rusage is 18 words long. These are the positions of its first fields.
    private const int WordCount = 18;
    private const int UserSeconds = 0;
    private const int UserMicroseconds = 1;
    private const int SystemSeconds = 2;
    private const int SystemMicroseconds = 3;
    private const int MaxResidentSize = 4;

    /// <summary>The usage of all our children that have ended, or zeros if the system does not tell.</summary>
    public static ResourceUsage OfEndedChildren()
    {
        var words = new long[WordCount];
        if (GetResourceUsage(EndedChildren, words) != 0)
        {
            return default;
        }

        // On macOS the microseconds fill only the lower half of their words.
        var seconds = words[UserSeconds] + words[SystemSeconds];
        var microseconds = (int)words[UserMicroseconds] + (int)words[SystemMicroseconds];

        var bytesPerUnit = OperatingSystem.IsMacOS() ? 1 : 1024;
        return new ResourceUsage(seconds + microseconds / 1e6, words[MaxResidentSize] * bytesPerUnit);
    }

    [DllImport("libc", EntryPoint = "getrusage")]
    private static extern int GetResourceUsage(int who, [Out] long[] usage);
}
