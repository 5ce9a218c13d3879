namespace VslamEval.Files;

/// <summary>Recognises a full disk. On Unix, the <c>HResult</c> of an I/O error is the system's error number.</summary>
internal static class Disk
{
    /// <summary>ENOSPC.</summary>
    private const int NoSpaceLeft = 28;

    /// <summary>EDQUOT on Linux.</summary>
    private const int QuotaExceededOnLinux = 122;

    /// <summary>EDQUOT on macOS.</summary>
    private const int QuotaExceededOnMacOS = 69;

    public static bool IsFull(IOException e) =>
        e.HResult is NoSpaceLeft or QuotaExceededOnLinux or QuotaExceededOnMacOS;
}
