namespace VslamEval.Files;

/// <summary>
/// The limit for what is held in memory as a whole, such as a decoded image. It is a share of the memory that the
/// process may use, so a larger machine takes larger files, and a small one refuses them instead of crashing.
/// </summary>
internal static class MemoryLimit
{
    private const long Mebibyte = 1 << 20;

    /// <summary>A quarter, which leaves room for a converted copy and for the rest of the program.</summary>
    public static long Bytes { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4;

    /// <summary>Refuses what passes the limit. Call it before allocating.</summary>
    /// <param name="bytes">The memory that is needed.</param>
    /// <param name="place">The file that asks for it.</param>
    /// <param name="what">What it is needed for, such as "the model".</param>
    public static void Require(long bytes, Place place, string what)
    {
        if (bytes > Bytes)
        {
            throw place.Error(
                $"{what} needs more than the limit of {Bytes / Mebibyte} MiB, which is a quarter of the memory that "
                    + "this process may use. Make it smaller, or allow more memory."
            );
        }
    }
}
